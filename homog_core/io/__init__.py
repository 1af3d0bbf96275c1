"""Files and links: designs, tables of numbers, and exports."""
