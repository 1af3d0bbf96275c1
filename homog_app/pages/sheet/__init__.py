"""`/sheet`: flow and transport in two dimensions."""
