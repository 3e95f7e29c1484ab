"""Does this series predict that one, once hundreds of others are held fixed?

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

from xdlasso._version import __version__
from xdlasso.data.panel import Panel
from xdlasso.data.reading import read_panel
from xdlasso.data.snapshot import load_snapshot
from xdlasso.data.steps import Aggregate, Derive, Join, Recode
from xdlasso.errors import XDlassoError
from xdlasso.inference.fit import fit
from xdlasso.inference.result import Fit
from xdlasso.inference.settings import Settings
from xdlasso.study.parts import Controls, Period, Variable
from xdlasso.study.presets import preset
from xdlasso.study.result import StudyResult
from xdlasso.study.study import Study

__all__ = [
    "Aggregate",
    "Controls",
    "Derive",
    "Fit",
    "Join",
    "Panel",
    "Period",
    "Recode",
    "Settings",
    "Study",
    "StudyResult",
    "Variable",
    "XDlassoError",
    "__version__",
    "fit",
    "load_snapshot",
    "preset",
    "read_panel",
]
