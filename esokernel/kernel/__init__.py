"""The desktop hosts: ipykernel with its debugger, and IPython's cell magics."""
