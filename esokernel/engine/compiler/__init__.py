"""Turns a busy loop into a Python function.

`hot_loops` decides when. `control` walks the loop's steps, finding its branches with `flow`.
`operations` translates single steps, on the values that a `path` keeps in locals, and `merging`
joins paths again. `code` collects the Python source.
"""
