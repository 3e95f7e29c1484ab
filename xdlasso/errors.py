"""The exception behind every refusal."""


class XDlassoError(ValueError):
    """The request cannot be answered. The message names the cause and the fix, in plain text."""
