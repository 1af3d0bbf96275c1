"""Puts the pages together, and serves them."""
