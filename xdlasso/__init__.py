"""Does this series predict that one, once hundreds of others are held fixed?"""

from xdlasso._version import __version__
from xdlasso.errors import XDlassoError

__all__ = ["XDlassoError", "__version__"]
