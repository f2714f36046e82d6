"""A notebook as one program: each cell starts from what the cells above it leave.

`rule` says what that is for each cell, and runs nothing. `runner` runs what the rule asks for.
"""
