"""`/learn`: lessons, the paper's figures, and exercises. Tests hold each claim made here to the solver."""
