"""Pictures of porous materials, and the cell problems solved on their pixels."""
