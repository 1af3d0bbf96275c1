"""Many solves at once: sweeps and optimisation."""
