"""Real filters in their makers' own quantities: a fibre mat, a packed bed and an array of pillars."""
