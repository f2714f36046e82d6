"""Serves a built site to this machine alone, for a look before publishing."""

from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from esokernel.installing.site.errors import CannotBuild

# A browser keeps its notebooks by address, so the port should stay the same.
USUAL_PORT = 8000


class _Files(SimpleHTTPRequestHandler):
    # Windows takes types from its registry, where .js can be plain text.
    extensions_map = {".js": "text/javascript", ".wasm": "application/wasm"}  # noqa: RUF012

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a new build shows at once
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """A visit makes a hundred requests."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser that leaves a page drops its downloads, which is no fault."""


def server_for(folder: Path, port: int | None = None) -> ThreadingHTTPServer:
    handler = partial(_Files, directory=str(folder))
    if port is None:
        with suppress(OSError):
            return _Server(("127.0.0.1", USUAL_PORT), handler)
    try:
        return _Server(("127.0.0.1", port or 0), handler)
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or "there is no such port"
        raise CannotBuild(f"cannot serve on port {port}: {cause}. Try another --port") from None
