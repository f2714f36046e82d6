"""Marks students' notebooks against a teacher's key, with no kernel."""
