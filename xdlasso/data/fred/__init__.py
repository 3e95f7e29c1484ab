"""FRED-MD, FRED-QD and single FRED series. Only the ``fetch_`` functions use the network."""

from xdlasso.data.fred.cache import DATABASES, CachedVintage, cached_vintages, load_cached
from xdlasso.data.fred.series import fetch_series
from xdlasso.data.fred.vintages import MANUAL_LINK, fetch_vintage

__all__ = [
    "DATABASES",
    "MANUAL_LINK",
    "CachedVintage",
    "cached_vintages",
    "fetch_series",
    "fetch_vintage",
    "load_cached",
]
