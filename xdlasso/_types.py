"""Type aliases shared by every layer."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Called with (done, total) as long work advances. An exception raised in it stops the work.
Progress = Callable[[int, int], None]
