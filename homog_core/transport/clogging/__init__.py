"""Obstacles that grow with what they capture, until the filter chokes.

Each rate of growth is a steady solve, on panels that resolve the clean, the half-grown and the choked
filter. SciPy's DOP853 steps the radii through time.
"""

from .solve import CloggingSolution, solve_clogging

__all__ = ["CloggingSolution", "solve_clogging"]
