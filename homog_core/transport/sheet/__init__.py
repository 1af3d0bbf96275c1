"""Darcy flow and transport in two dimensions, between two ports.

The elements are biquadratic. The mesh is graded towards the ports' ends, the largest steps and the inlet's
layer of uptake, in proportions that follow the anisotropy. The flow is also solved at half the resolution,
and the mesh is refined if that puts the error of the pressure drop above about 5e-4.

The solute has third-order damping where flow outruns diffusion. Where a front that is thinner than the mesh
still rings by over 1e-3, the field C is upwinded locally. The numbers come from the solution before that,
which conserves solute to rounding.
"""

from .ports import Port
from .solve import SheetSolution, solve_sheet

__all__ = ["Port", "SheetSolution", "solve_sheet"]
