"""`python app.py` serves the dashboard. `app:server` is the WSGI entry."""

from homog_app.server.serving import load_server, serve

server = load_server()

if __name__ == "__main__":
    serve(server)
