"""Obstacles: their shapes, outlines and contacts, and the walls that they make in a periodic cell."""
