"""Profiles, lattices, and the other sources of coefficients along a filter."""
