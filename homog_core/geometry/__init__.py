"""Obstacles: their shapes, outlines and contacts, and the walls that they make in a periodic cell.

`arcs` turns every curve into short polynomial arcs that match it to rounding. `contacts` and `union` cut
the arcs where they meet, and `walls` links the exposed ones. A wall that winds round the periodic cell
blocks a direction. The tip of a wedge under 65° is a dead end, so `tips` cuts it off at least three widths
in.
"""
