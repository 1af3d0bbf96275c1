"""`/`: the steady filter, live."""
