"""Which value goes where, worked out from the definitions of the instructions.

A value's origin is the step that made it. Copying, moving and storing do not count.
"""
