"""The Learn page: why ordinary tests fail, one idea at a time."""
