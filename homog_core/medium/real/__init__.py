"""Random media, whose coefficients come from published correlations. All is in SI."""
