"""`/fit`: a measured column curve, the fitted model and its residuals."""
