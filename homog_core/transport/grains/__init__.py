"""Beds of porous grains, with film, pore and surface diffusion. `docs/theory/sorption.md` has the model.

The method is ours. Along the bed are discontinuous Galerkin elements of degree 6, which end at each layer and
are finer towards the outlet. In a grain the concentration is a polynomial in r², with 4 to 48 nodes. RODAS
steps them in time. Ahead of a front a polynomial dips below 0 by about its error, and results give 0 there.

The first resolution follows from the bed's transfer units. A run is accepted if the highest modes of its
polynomials stay small. Otherwise it is refined until two runs agree within 2e-3 of the feed, and within 1 %
in the time of breakthrough. Lead and lag is solved as one bed of two vessels, each with its own age, until
the time between change-outs repeats within 0.2 %.
"""
