"""The Lab page: Monte Carlo experiments that fill in as their replications arrive."""
