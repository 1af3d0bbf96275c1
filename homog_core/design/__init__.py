"""The `Design`, its edits and presets."""
