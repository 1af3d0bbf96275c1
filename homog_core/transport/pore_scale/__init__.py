"""The filter with every obstacle resolved, against which the homogenised answer is checked."""

from .solve import PoreScaleSolution, solve_pore_scale

__all__ = ["PoreScaleSolution", "solve_pore_scale"]
