"""Monte Carlo experiments, live: histograms, Q-Q plots, size and length, power, and one sample."""

from xdlasso.dashboard import shell
from xdlasso.dashboard.lab import bench, choices

with shell.page():
    bench.arrive()
    choices.sidebar()
    bench.title()
    bench.bench()
