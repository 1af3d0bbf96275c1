"""Beds of porous grains, with film, pore and surface diffusion. `docs/theory/sorption.md` has the model."""
