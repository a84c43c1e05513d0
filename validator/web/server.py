"""Runs the page on a loopback port until it is told to stop."""

import secrets
import signal
import socket
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn

from validator.config import Config, UsageError, user_folder
from validator.limits import MAX_SECONDS
from validator.web import store
from validator.web.app import create_app
from validator.web.desk import Desk
from validator.web.guard import Guard


def serve(port: int, config: Config, on_ready: Callable[[str], None]) -> None:
    """Port 0 takes any that is free. `on_ready` is given the page's address."""
    settings = config.settings()
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise UsageError(f"port {port} is taken or not allowed. Leave out --port to use any free one.") from error
    port, secret = listener.getsockname()[1], secrets.token_hex(16)

    def stop(*_: object) -> None:
        server.should_exit = True

    with (
        listener,
        store.opened(user_folder() / "reviews") as kept,
        closing(Desk(kept, settings, config.jobs, config.timeout or MAX_SECONDS)) as desk,
        suppress(KeyboardInterrupt),  # The usual way to stop.
    ):
        app = Guard(create_app(desk, secret, stop), port, secret)
        quiet = uvicorn.Config(
            app, lifespan="off", ws="none", proxy_headers=False, log_level="error", timeout_graceful_shutdown=2
        )
        server = uvicorn.Server(quiet)
        for name in ("SIGHUP", "SIGBREAK"):  # The terminal's window is closed.
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), stop)
        on_ready(f"http://127.0.0.1:{port}/{secret}/")
        server.run([listener])
