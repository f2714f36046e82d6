"""Gives ipywidgets its way to the page."""

from typing import Any

import comm
import ipywidgets

from esokernel.browser.port import Json, Port


def connect_widgets(port: Port) -> None:
    class PageComm(comm.base_comm.BaseComm):
        def publish_msg(
            self,
            msg_type: str,
            data: Json | None = None,
            metadata: Json | None = None,
            buffers: list[bytes] | None = None,
            **keys: Any,
        ) -> None:
            port.send(msg_type, {"comm_id": self.comm_id, "data": data or {}, **keys}, metadata)

    comm.create_comm = PageComm
    ipywidgets.register_comm_target()


def comm_info(request: Json) -> Json:
    wanted = request.get("target_name")
    comms = {
        key: {"target_name": each.target_name}
        for key, each in comm.get_comm_manager().comms.items()
        if wanted in (None, each.target_name)
    }
    return {"status": "ok", "comms": comms}
