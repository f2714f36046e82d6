import subprocess

import pytest
import zmq
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.kernelspec import KernelSpecManager, get_kernel_spec
from jupyter_client.manager import KernelManager

from tools.generate import ROOT


def test_a_registered_kernel_declares_what_ipykernel_does(language):
    ours, pythons = get_kernel_spec(language).metadata, get_kernel_dict()["metadata"]
    assert ours.get("supported_encryption") == pythons.get("supported_encryption")


def answers_in_plain(port):
    with zmq.Context() as context, context.socket(zmq.REQ) as socket:
        socket.linger = 0
        socket.connect(f"tcp://127.0.0.1:{port}")
        socket.send(b"ping")
        return bool(socket.poll(500))


@pytest.mark.skipif(
    not hasattr(KernelManager, "transport_encryption"), reason="jupyter_client cannot encrypt"
)
@pytest.mark.parametrize("policy", ["required", "auto", "disabled"])
def test_the_wheels_kernel_follows_the_policy(policy):
    specs = KernelSpecManager(kernel_dirs=[str(ROOT / "kernelspecs")])
    manager = KernelManager(
        kernel_name="staxromana", kernel_spec_manager=specs, transport_encryption=policy
    )
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client, messages = manager.client(), []
    try:
        client.start_channels()
        client.wait_for_ready(60)
        client.execute_interactive("X V + #", output_hook=messages.append, timeout=60)
        assert "XV\n" in [message["content"].get("text") for message in messages]
        assert client.hb_channel.is_beating()
        assert answers_in_plain(manager.hb_port) == (policy == "disabled")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
