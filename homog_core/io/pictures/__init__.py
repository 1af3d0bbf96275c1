"""Reading pictures and stacks, and writing what was solved on them."""
