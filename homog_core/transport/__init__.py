"""Solvers for solute transport through a medium."""
