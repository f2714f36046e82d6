"""Looks inside programs, in any language. Each module gives plain data for `views` to show."""
