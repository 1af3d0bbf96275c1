"""Meshes of a periodic cell, its Stokes and diffusion problems, and their fields."""
