"""`/cell`: one cell of the lattice, its numbers and its fields."""
