"""Does this series predict that one, once hundreds of others are held fixed?

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

from xdlasso._version import __version__
from xdlasso.data.panel import Panel
from xdlasso.errors import XDlassoError
from xdlasso.inference.fit import fit
from xdlasso.inference.result import Fit
from xdlasso.inference.settings import Settings

__all__ = ["Fit", "Panel", "Settings", "XDlassoError", "__version__", "fit"]
