"""A lattice design as a part that can be made: its plan, and the files that workshops take."""
