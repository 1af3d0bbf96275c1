"""The loop between the page and the server. `docs/dashboard.md` explains it."""
