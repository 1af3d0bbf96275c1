"""Units, fluids, scales, and the model's assumptions."""
