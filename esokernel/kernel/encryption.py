"""Encrypts the sockets where ipykernel is too old to do so.

A kernel.json cannot know which ipykernel it will meet, and ours promise encryption.
"""

from typing import Any

import zmq
from ipykernel.heartbeat import Heartbeat
from ipykernel.kernelapp import IPKernelApp


class EncryptingApp(IPKernelApp):
    _secret_key = ""

    def load_connection_info(self, info: Any) -> None:
        # The server's jupyter_client may know of keys though the one in this environment does not.
        self._secret_key = info.get("curve_secretkey") or ""
        IPKernelApp.load_connection_info(self, info)

    def _curve_options(self) -> dict[int, Any]:
        if not self._secret_key or hasattr(self, "_apply_curve_server_options"):
            return {}
        return {zmq.CURVE_SECRETKEY: self._secret_key.encode(), zmq.CURVE_SERVER: 1}

    def _bind_socket(self, s: Any, port: int) -> Any:
        for option, value in self._curve_options().items():
            s.setsockopt(option, value)
        return IPKernelApp._bind_socket(self, s, port)

    def init_heartbeat(self) -> None:
        if not (options := self._curve_options()):
            IPKernelApp.init_heartbeat(self)
            return
        context: zmq.Context[Any] = zmq.Context()
        context.sockopts.update(options)
        self.heartbeat = Heartbeat(context, (self.transport, self.ip, self.hb_port))
        self.hb_port = self.heartbeat.port
        self.heartbeat.start()
