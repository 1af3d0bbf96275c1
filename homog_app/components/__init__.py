"""Pieces of layout that two or more pages use."""
