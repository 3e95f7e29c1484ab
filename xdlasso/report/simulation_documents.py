"""A Monte Carlo run, or a set of power curves, as a document for export."""

from collections.abc import Sequence

import pandas as pd

from xdlasso._words import listed
from xdlasso.report import simulation_figures as figures
from xdlasso.report import simulation_tables as tables
from xdlasso.report.document import Document, Section
from xdlasso.simulation import Experiment, PowerCurve, Results
from xdlasso.simulation.experiment import HYPOTHESES

HISTOGRAM_NOTE = (
    "Under a true null, a valid test's bars follow the grey line: N(0, 1) for t-statistics, flat for "
    "p-values. The test rejects in the shaded regions."
)
QQ_NOTE = (
    "Under a true null, a valid test's points lie on the line. A shift is bias; a tilt is a wrong spread."
)


def run_document(results: Results, command: str) -> Document:
    e = results.experiment
    note = f"{tables.TABLE_NOTE} {tables.PUBLISHED_NOTE}" if tables.is_published(e) else tables.TABLE_NOTE
    pictures = [
        Section(
            HYPOTHESES[each],
            f"{HISTOGRAM_NOTE} {QQ_NOTE}",
            (figures.histogram_figure(results, each), figures.qq_figure(results, each)),
        )
        for each in e.hypotheses
    ]
    return Document(
        name="simulation",
        title="Monte Carlo size and interval length",
        summary=(tables.design_sentence(e), *(tables.finding(results, each) for each in e.hypotheses)),
        warnings=_warnings(e),
        sections=(Section("Size and length", note, table=tables.size_table(results)), *pictures),
        facts=_facts(e, results.reps, command),
        script=(
            f"{_experiment(e)}\nrun = xdlasso.Run(experiment)\nrun.extend({results.reps})\n"
            "table = run.results().summary()\n"
        ),
    )


def power_summary(curves: Sequence[PowerCurve], reps: int) -> pd.DataFrame:
    return pd.concat([curve.summary(reps) for curve in curves], ignore_index=True)


def power_document(e: Experiment, curves: Sequence[PowerCurve], reps: int, command: str) -> Document:
    summary = power_summary(curves, reps)
    pictures = tuple(figures.power_figure(summary, e.level, adjusted=each) for each in (False, True))
    which = [(curve.coefficient, curve.experiment.n) for curve in curves]
    return Document(
        name="power",
        title="Monte Carlo power curves",
        summary=(
            tables.design_sentence(e, listed([f"{n:,}" for n in summary["n"].unique()])),
            *(tables.power_finding(summary, adjusted=each) for each in (False, True)),
        ),
        warnings=_warnings(e),
        sections=(Section("Power", tables.POWER_NOTE, pictures, tables.power_table(summary)),),
        facts=_facts(e, reps, command),
        script=(
            f"import pandas as pd\n\n{_experiment(e)}\nvalues = {list(curves[0].values)!r}\n"
            f"parts = []\nfor coefficient, n in {which!r}:\n"
            "    curve = xdlasso.PowerCurve(experiment.replace(n=n), coefficient, values)\n"
            f"    curve.extend({reps})\n    parts.append(curve.summary())\n"
            "table = pd.concat(parts, ignore_index=True)\n"
        ),
    )


def _experiment(e: Experiment) -> str:
    settings = "".join(f"    {name}={value!r},\n" for name, value in e.to_dict().items())
    return f"experiment = xdlasso.Experiment(\n{settings})"


def _facts(e: Experiment, reps: int, command: str) -> tuple[tuple[str, str], ...]:
    return ("Replications", f"{reps:,}"), ("Seed", str(e.seed)), ("Command", command)


def _warnings(e: Experiment) -> tuple[str, ...]:
    return (tables.EXTENSION_NOTE,) if e.tuning == "adaptive" else ()
