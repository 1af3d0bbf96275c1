"""`/lifetime`: start-up, breakthrough and clogging."""
