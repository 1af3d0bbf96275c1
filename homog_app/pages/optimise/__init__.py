"""`/optimise`: a map of designs, the best design under limits, and the trade-off curve."""
