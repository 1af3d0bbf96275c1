"""Ratings, curves, sweeps and optimisation of real filters, in physical units."""
