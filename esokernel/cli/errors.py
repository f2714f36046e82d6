"""The error for a command that was called wrongly."""


class WrongCall(Exception):
    """The command cannot start. Its text is one line."""
