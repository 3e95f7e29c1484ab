"""The integer root behind lag and bandwidth rules."""


def cube_root(n: int) -> int:
    """⌊n^(1/3)⌋, exactly: in floating point the cube root of 1,000 falls short of 10."""
    root: int = round(n ** (1 / 3))
    return root - (root**3 > n)
