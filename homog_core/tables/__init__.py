"""Building, storing and interpolating K and D."""
