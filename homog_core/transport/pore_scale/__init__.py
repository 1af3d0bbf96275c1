"""The filter with every obstacle resolved, against which the homogenised answer is checked.

With n cells, the cell height is ε = (∫dx/a)/n. Obstacle k stands where the integral of dx/a from the inlet
is ε(k + ½), and has the radius of that place. The ends cut any obstacle that crosses them, and obstacles
that overlap at a step merge. On the inlet and the outlet the pressure is uniform, and nothing flows across.

Only the strip between two mirror lines is meshed, with the elements of a cell solve.

- The notch between circles that nearly touch is cut off. Its walls are solved as a thin fin, and still
  adsorb.
- From a cell Péclet number of 15 to 50, the elements shrink with the boundary layers. Above that, the walls
  and the mirror lines, which carry the wakes, gain one layer of thin elements, and a second above 1,500.
  The solute is then carried by a stream function.
- Diagonal throats are refined where the walls empty them of solute.
- Where the concentration would underflow, the unknowns are rescaled and solved again.
"""

from .solve import PoreScaleSolution, solve_pore_scale

__all__ = ["PoreScaleSolution", "solve_pore_scale"]
