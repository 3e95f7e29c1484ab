"""Tests on single series and panels: persistence, serial correlation and order of integration.

Everything here takes NumPy arrays, oldest row first, and imports no other layer.
"""
