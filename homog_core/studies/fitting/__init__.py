"""A uniform column fitted to a measured curve, and what the fit predicts of another column."""
