"""`python app.py` serves the dashboard. `app:server` is the WSGI entry."""

from homog_app.dashboard import server
from homog_app.serving import serve

if __name__ == "__main__":
    serve(server)
