"""The IVX instrument: a predictor's changes, accumulated with a root ρ below one."""

import math

import numpy as np

from xdlasso._compile import compiled
from xdlasso._types import Floats
from xdlasso.errors import XDlassoError


def instrument_root(n: int, tau: float, c_zeta: float) -> float:
    """ρ = 1 − C_ζ/n^τ, refused outside (0, 1) with the τ and C_ζ that this n allows."""
    rho = 1 - c_zeta / n**tau
    if 0 < rho < 1:
        return float(rho)
    fixes = [f"C_ζ between 0 and {math.floor(n**tau * 100) / 100:g} at this τ"]
    if 1 < c_zeta < n:
        fixes.append(f"τ above {math.ceil(1000 * math.log(c_zeta) / math.log(n)) / 1000:g} at this C_ζ")
    raise XDlassoError(
        f"With {n} observations, τ = {tau:g} and C_ζ = {c_zeta:g} give the instrument the root "
        f"ρ = {rho:.3g}, but the theory needs 0 < ρ < 1. Use {', or '.join(fixes)}."
    )


def ivx_instrument(w: Floats, rho: float) -> Floats:
    """ζ₁ = 0 and ζₜ = ρ·ζₜ₋₁ + (wₜ − wₜ₋₁)."""
    return np.asarray(_accumulate(np.array(w, dtype=np.float64), float(rho)))


@compiled
def _accumulate(w: Floats, rho: float) -> Floats:
    """Overwrites ``w``."""
    zeta, before = 0.0, w[0] if len(w) else 0.0
    for t in range(len(w)):
        zeta, before = rho * zeta + (w[t] - before), w[t]
        w[t] = zeta
    return w
