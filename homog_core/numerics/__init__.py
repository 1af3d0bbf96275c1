"""The few routines of SciPy that tables, maps, and solves along one axis need.

Each is SciPy's own where that is installed, and is imported when first asked for. A browser has no SciPy, and
gets the stand-in of the same name, which needs only NumPy.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

HAS_SCIPY = find_spec("scipy") is not None
SCIPY_MODULES = {
    "BSpline": "interpolate",
    "NdBSpline": "interpolate",
    "RBFInterpolator": "interpolate",
    "make_interp_spline": "interpolate",
    "dtbsv": "linalg.blas",
    "idamax": "linalg.blas",
    "dgbtrf": "linalg.lapack",
    "dgbtrs": "linalg.lapack",
    "zgbtrf": "linalg.lapack",
    "zgbtrs": "linalg.lapack",
    "distance_transform_edt": "ndimage",
    "brentq": "optimize",
    "csr_array": "sparse",
    "ndtr": "special",
    "roots_jacobi": "special",
}


def __getattr__(name: str) -> Any:
    if name not in SCIPY_MODULES:
        raise AttributeError(name)
    if HAS_SCIPY:
        return getattr(import_module(f"scipy.{SCIPY_MODULES[name]}"), name)
    return getattr(import_module(f"{__name__}.stand_ins"), name)
