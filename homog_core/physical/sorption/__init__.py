"""Solutes, their isotherms, how they compete for a sorbent, and how natural organic matter fouls it."""
