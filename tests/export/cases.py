"""Small data and studies, with names that are markup somewhere."""

import io

import numpy as np
import pandas as pd

import xdlasso
from xdlasso import Aggregate, Controls, Derive, Join, Period, Recode, Settings, Study, Variable

HOSTILE = (
    '<img src=x onerror="window.hacked=1"><b>b</b>',
    "**m** [l](http://127.0.0.1:9/x) :red[r] :smile: `c` a|b",
    "$x^2$ 5% a_b & {c} #1 ~ &amp;",
    '\\input{none} \\\\ \'q\' "d" """ %{x}',
    "=1+1",
    "two\nlines </script><!-- -- ->",
    "[Δπ] é ß 中",
)


def frame(names, rows=120, seed=0, start="2000-01", freq="M"):
    values = np.random.default_rng(seed).normal(size=(rows, len(names))).round(6)
    values[1:, 0] += 0.6 * values[:-1, -1]
    return pd.DataFrame(values, pd.period_range(start, periods=rows, freq=freq), list(names))


def csv_bytes(data, **options):
    return data.to_csv(index_label="date", **options).encode()


def small_panel(seed=0, name="mine.csv"):
    return xdlasso.read_panel(io.BytesIO(csv_bytes(frame("ywvzx", seed=seed))), name=name)


def hostile_case():
    """Each name is the outcome, a tested predictor or a period."""
    panel = xdlasso.Panel(frame([*HOSTILE, "plain"]), source="<i>f</i> $a$ _b_.csv")
    periods = [Period(label=HOSTILE[4]), Period("2001", label=HOSTILE[6]), Period("2002", label=HOSTILE[0])]
    return panel, Study(HOSTILE[0], HOSTILE[1:], periods=periods)


def extra_panel():
    data = frame(["oil"], seed=5)
    data.iloc[0] = np.nan
    return xdlasso.Panel(data, codes={"oil": 1}, titles={"oil": "Oil price"}, source="oil.csv")


def every_choice():
    """A study of `small_panel` that leaves no choice at its default."""
    return Study(
        Variable("y", "diff", 100, "the outcome"),
        [Variable("x", scale=-1), Variable("gap", label="a ~ 5%7E gap")],
        controls=Controls(
            form="levels",
            groups=["Real", "Joined"],
            names=["w", "z"],
            exclude=["z"],
            exclude_groups=["Derived"],
            outcome_lags=2,
            i2="test",
        ),
        periods=[Period(), Period("2001", "2009Q2", label="Later")],
        leave_out=[Period("2003-01", "2003-03")],
        settings=Settings(
            tau=0.6,
            c_zeta=2.5,
            tuning="1se",
            folds=4,
            lam=0.1 + 0.2,
            mu=0.05,
            intercept="center",
            se="robust",
            level=0.9,
            null=[0.5, -1],
        ),
        steps=[
            Derive("gap", "difference", "w", "z"),
            Join.of(extra_panel(), onto=small_panel()),
            Recode(codes={"w": 2, "z": None}, groups={"v": "Real", "z": None}),
            Aggregate("quarterly", "last"),
        ],
    )
