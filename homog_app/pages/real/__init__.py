"""`/real`: a fibre mat, a packed bed or a pillar chip, in its maker's own quantities."""
