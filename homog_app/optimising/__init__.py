"""The parts of `/optimise`."""
