import pytest

from xdlasso.simulation import pilot
from xdlasso.simulation.experiment import PILOT_SHAPE


@pytest.fixture
def small_pilot(monkeypatch):
    """Five pilot draws at n = 80, (8, 12), in place of 500 at n = 400, (100, 150)."""
    monkeypatch.setattr(pilot, "PILOT_REPS", 5)
    for name, value in {"n": 80, "px": 8, "pz": 12}.items():
        monkeypatch.setitem(PILOT_SHAPE, name, value)
