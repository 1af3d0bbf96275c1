"""Start-up of a clean filter, with or without saturation."""

from .result import TransientSolution
from .solve import solve_transient

__all__ = ["TransientSolution", "solve_transient"]
