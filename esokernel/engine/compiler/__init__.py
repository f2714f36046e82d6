"""Turns a busy loop into a Python function. docs/compiler.md follows one loop through it."""
