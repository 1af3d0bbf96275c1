"""A uniform column fitted to a measured curve, and what the fit predicts of another column.

The fit is by unweighted least squares, with SciPy's `least_squares`. The standard errors come from the
residuals' variance and (JᵀJ)⁻¹, and `diagnostics` and `rivals` widen them where that is too hopeful. The
search covers column Péclet numbers from 0.001 to 1e7, and sL/V from 0.001 to 3,000, for the sink s, the
length L and the Darcy velocity V.
"""
