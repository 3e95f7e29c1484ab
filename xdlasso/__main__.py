"""``python -m xdlasso`` is the same as ``xdlasso``."""

from xdlasso.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
