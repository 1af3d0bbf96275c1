"""`/image`: from a micrograph or a stack to its coefficients, and to a filter."""
