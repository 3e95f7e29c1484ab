"""Access to the reference files that are kept beside the checkout, never in it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def shared_file(relative):
    """A file under ../shared; the test is skipped where that folder is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent: it belongs to its publisher and is not distributed")
    return path
