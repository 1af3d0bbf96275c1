"""Three-dimensional cell solves, and the tables built from them. Lengths are in cell heights."""
