"""Meshes of a periodic cell, its Stokes and diffusion problems, and their fields.

`mesh` and `torus` use periodic Delaunay refinement, which sizes the elements by the local gap. `corners`
adds narrow triangles in geometric layers, as many as a corner's singularity needs. `problems` and `systems`
solve on curved quartic elements with cubic pressure, and eliminate the unknowns inside each element first.

There is no native mesher, and every loop has a bound, so a solve is safe in a server's threads.
"""
