"""Builds the static web site: JupyterLite, Pyodide, our extension, and a front page."""
