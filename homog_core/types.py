"""Type names that the whole core shares."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

Progress = Callable[[int, int], None]
"""Called with (done, total). The core reports through this and never prints."""
