"""Shapes, meshing, and the Stokes and diffusion cell problems."""
