"""Encrypts the sockets where ipykernel is too old to do so.

The wheel's kernel.json cannot know which ipykernel it will meet, and it promises encryption.
"""

from typing import Any

import zmq
from ipykernel.heartbeat import Heartbeat
from ipykernel.kernelapp import IPKernelApp

CURVE = "curve"


class EncryptingApp(IPKernelApp):
    def _curve_options(self) -> dict[int, Any]:
        # A jupyter_client that knows of keys has read them from the connection file.
        secret = getattr(self, "curve_secretkey", None)
        if not secret or hasattr(self, "_apply_curve_server_options"):
            return {}
        return {zmq.CURVE_SECRETKEY: secret, zmq.CURVE_SERVER: 1}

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
