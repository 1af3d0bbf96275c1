"""The few routines of SciPy that tables, steady solves and maps need.

They are SciPy's own where it is installed. A browser has none, and gets `stand_ins`, which need only NumPy.
"""

from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from ..types import Array, Mask

HAS_SCIPY = find_spec("scipy") is not None

if HAS_SCIPY or TYPE_CHECKING:
    from scipy.interpolate import BSpline, NdBSpline, RBFInterpolator, make_interp_spline
    from scipy.linalg.blas import dtbsv
else:
    from .stand_ins import BSpline, NdBSpline, RBFInterpolator, dtbsv, make_interp_spline

__all__ = [
    "HAS_SCIPY",
    "BSpline",
    "NdBSpline",
    "RBFInterpolator",
    "dtbsv",
    "make_interp_spline",
    "nearest_clear",
]


def nearest_clear(mask: Mask) -> tuple[Array, tuple[np.ndarray, ...]]:
    """Return each pixel's distance from the nearest pixel that is False, and that pixel's indices."""
    if HAS_SCIPY:
        from scipy.ndimage import distance_transform_edt
    else:
        from .stand_ins import distance_transform_edt

    distances, indices = distance_transform_edt(mask, return_indices=True)
    return distances, tuple(indices)
