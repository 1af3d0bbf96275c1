"""`python -m homog_app` is the `homog` command."""

from .cli import app

if __name__ == "__main__":
    app(prog_name="homog")
