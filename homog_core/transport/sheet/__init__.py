"""Darcy flow and transport in two dimensions, between two ports."""

from .ports import Port
from .solve import SheetSolution, solve_sheet

__all__ = ["Port", "SheetSolution", "solve_sheet"]
