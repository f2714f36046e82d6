"""Symbolic execution: the stack after each instruction, as formulas over what the code needs."""
