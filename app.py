"""`python app.py` serves the dashboard. `app:server` is the WSGI entry."""

from homog_app.server.loading import load_server

server = load_server()

if __name__ == "__main__":
    from homog_app.server.serving import serve

    serve(server)
