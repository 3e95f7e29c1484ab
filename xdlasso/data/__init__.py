"""Panels of time series: reading, transforming, combining and fetching them."""
