"""Start-up of a clean filter, with or without saturation."""

from .solve import TransientSolution, solve_transient

__all__ = ["TransientSolution", "solve_transient"]
