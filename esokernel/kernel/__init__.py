"""The Jupyter side: the kernel, its magics and debugger, and registering it."""
