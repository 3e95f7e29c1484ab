"""Does this series predict that one, once hundreds of others are held fixed?

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

from xdlasso._version import __version__
from xdlasso.data.fred.cache import load_cached
from xdlasso.data.panel import Panel
from xdlasso.data.reading import read_panel
from xdlasso.data.snapshot import load_snapshot
from xdlasso.data.steps import Aggregate, Derive, Join, Recode
from xdlasso.errors import XDlassoError
from xdlasso.inference.fit import fit
from xdlasso.inference.result import Fit
from xdlasso.inference.settings import Settings
from xdlasso.simulation import Experiment, PowerCurve, Run
from xdlasso.study.paper import paper_table
from xdlasso.study import robustness
from xdlasso.study.files import load_study, save_study
from xdlasso.study.parts import Controls, Period, Variable
from xdlasso.study.presets import preset
from xdlasso.study.result import StudyResult
from xdlasso.study.screen import screen
from xdlasso.study.study import Study

__all__ = [
    "Aggregate",
    "Controls",
    "Derive",
    "Experiment",
    "Fit",
    "Join",
    "Panel",
    "Period",
    "PowerCurve",
    "Recode",
    "Run",
    "Settings",
    "Study",
    "StudyResult",
    "Variable",
    "XDlassoError",
    "__version__",
    "fit",
    "load_cached",
    "load_snapshot",
    "load_study",
    "paper_table",
    "preset",
    "read_panel",
    "save_study",
    "robustness",
    "screen",
]
