"""Puts kernelspecs, the extension, the tutorials and the site in place."""
