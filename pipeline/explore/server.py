"""Listening on 127.0.0.1, until the user stops it."""

import socket
import sys
import threading
import webbrowser
from contextlib import suppress

import uvicorn

from pipeline.common.errors import RunlifeError
from pipeline.common.workspace import Workspace
from pipeline.explore.app import create_app

_HOST = "127.0.0.1"
# The same for everyone, so that an address opens on a colleague's computer too.
_USUAL_PORT = 8050


def serve(workspace: Workspace, port: int | None, *, opens_browser: bool) -> None:
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        app, address = create_app(workspace, port), f"http://{_HOST}:{port}/"
        print(address, flush=True)
        print("Press Ctrl-C to stop.", file=sys.stderr)
        if opens_browser:
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(app, log_level="warning", lifespan="off", server_header=False)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        advice = "Choose another with --port, or leave it out"
        raise RunlifeError(f"Port {port} cannot be used: {error.strerror}. {advice}.") from error
