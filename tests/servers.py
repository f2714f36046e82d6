"""Starts a server on a free local port, for one test or module."""

import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.request import ProxyHandler, build_opener

local = build_opener(ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command, port, **options):
    """Yields the address once the server answers."""
    process, address = subprocess.Popen(command, **options), f"http://127.0.0.1:{port}"
    try:
        while process.poll() is None:
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        assert process.poll() is None, "the server did not start"
        yield address
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):  # Jupyter's server does not always stop
            process.wait(20)
        process.kill()
        process.wait()


@contextmanager
def notebook_server(folder):
    """Serves both Notebook and JupyterLab. Yields the address and the token."""
    port, token = free_port(), secrets.token_hex()
    command = [
        *(sys.executable, "-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *(f"--port={port}", "--port-retries=0", f"--IdentityProvider.token={token}"),
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.expose_app_in_browser=True",
        # Nothing may reach beyond this machine.
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with serving(command, port, cwd=folder, stderr=subprocess.DEVNULL) as address:
        yield address, token


class _StrictFiles(SimpleHTTPRequestHandler):
    def send_head(self):
        self.directory = str(self.server.folder)
        del self.headers["If-Modified-Since"]  # a later folder may have been built first
        if Path(self.translate_path(self.path)).is_dir():
            return self.send_error(404)
        return super().send_head()

    def send_response(self, code, message=None):
        super().send_response(code, message)
        if code == 200:
            self.send_header("Cache-Control", "max-age=600")

    def log_message(self, *arguments):
        """A visit makes a hundred requests."""


class StrictHost(ThreadingHTTPServer):
    """Has its files cached for ten minutes, and knows no index.html. Set `folder` to publish."""

    request_queue_size = 64

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _StrictFiles)
        self.folder, self.address = folder, f"http://127.0.0.1:{self.server_port}/"
        Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, request, client_address):
        """A browser that leaves a page drops its downloads."""

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()
