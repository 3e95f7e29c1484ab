"""How small and how large a regression may be. Checked before any work or memory is spent."""

from xdlasso.errors import XDlassoError

MIN_ROWS = 20
MAX_COLUMNS = 5_000  # two p × p Gram matrices take 400 MB
MAX_CELLS = 20_000_000
MAX_WORK = 20_000_000_000  # p·min(n, p)², which the time of a path follows


def check_size(n: int, p: int, folds: int) -> None:
    if n < MIN_ROWS:
        raise XDlassoError(
            f"There are {n} usable observations; at least {MIN_ROWS} are needed. Use a longer period."
        )
    if folds > n - 1:
        raise XDlassoError(f"{n} observations cannot fill {folds} folds. Use at most {n - 1} folds.")
    if p > MAX_COLUMNS:
        raise XDlassoError(f"{p:,} regressors are over the limit of {MAX_COLUMNS:,}. Use fewer controls.")
    if n * p > MAX_CELLS or p * min(n, p) ** 2 > MAX_WORK:
        raise XDlassoError(
            f"{n:,} observations of {p:,} regressors are over the limit: n·p may reach {MAX_CELLS:,} and "
            f"p·min(n, p)² may reach {MAX_WORK:,}. Use fewer controls, a shorter period or a lower frequency."
        )
