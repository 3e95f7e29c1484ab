"""Monte Carlo experiments: the paper's designs, runs that grow by replications, and their summaries."""

from xdlasso.simulation.cluster import dask_backend
from xdlasso.simulation.draws import Sample, draw_sample
from xdlasso.simulation.experiment import Experiment
from xdlasso.simulation.power import PowerCurve
from xdlasso.simulation.published import beside_published, published_caveats, published_cells
from xdlasso.simulation.results import Results
from xdlasso.simulation.run import Run, extend_runs
from xdlasso.simulation.timing import estimate_seconds

__all__ = [
    "Experiment",
    "PowerCurve",
    "Results",
    "Run",
    "Sample",
    "beside_published",
    "dask_backend",
    "draw_sample",
    "estimate_seconds",
    "extend_runs",
    "published_caveats",
    "published_cells",
]
