"""Obstacles that grow with what they capture, until the filter chokes."""

from .solve import CloggingSolution, solve_clogging

__all__ = ["CloggingSolution", "solve_clogging"]
