"""The stack at the cursor."""
