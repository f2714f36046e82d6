"""The flat steps that a program is lowered to."""
