"""The best filter under limits, and the trade-off between two objectives."""
