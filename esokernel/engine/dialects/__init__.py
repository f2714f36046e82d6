"""Compares the dialects of a language, and words where they part."""
