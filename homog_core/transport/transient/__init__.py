"""Start-up of a clean filter, with or without saturation.

The medium enters only through integrals, in the coordinate that `column` defines. Along it are continuous
spectral elements of order 8, on Gauss–Lobatto nodes, with edges at steps. The first mesh is sized for the
fronts, and is refined until each element's last Legendre coefficients are small. The very last is damped.
Fronts too thin for that get up to 4,096 linear upwind cells, whose error is estimated from a run with half
as many.

Time is stepped by Radau IIA collocation with 10 stages, restarted at each row of the feed. A long mesh is
solved only where it is changing. The free share of the walls, 1 − θ, falls as the exponential of ∫C dt, so
θ needs no unknowns of its own. Where a film limits the sink, C and θ are solved together by Newton's
method.
"""

from .result import TransientSolution
from .solve import solve_transient

__all__ = ["TransientSolution", "solve_transient"]
