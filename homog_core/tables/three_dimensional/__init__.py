"""Three-dimensional cell solves, and the tables built from them: see `docs/theory/three-dimensions.md`."""
