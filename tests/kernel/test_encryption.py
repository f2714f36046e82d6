import subprocess
import sys

import pytest
import zmq
from jupyter_client.kernelspec import KernelSpecManager, get_kernel_spec
from jupyter_client.manager import KernelManager
from zmq.utils.monitor import recv_monitor_message

from tests.kernels import PATIENCE
from tools.generate import ROOT

POLICIES = ["required", "auto", "disabled"]
PEERS = {
    "shell": zmq.DEALER,
    "control": zmq.DEALER,
    "stdin": zmq.DEALER,
    "iopub": zmq.SUB,
    "hb": zmq.REQ,
}
needs_a_client_that_encrypts = pytest.mark.skipif(
    not hasattr(KernelManager, "transport_encryption"), reason="jupyter_client cannot encrypt"
)


def test_a_registered_kernel_declares_encryption(language):
    assert get_kernel_spec(language).metadata["supported_encryption"] == ["curve"]


def accepts(manager, channel, encrypted):
    """Whether a handshake with one of the kernel's sockets succeeds, however long that takes."""
    ends = (
        zmq.EVENT_HANDSHAKE_SUCCEEDED
        | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
        | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
    )
    with (
        zmq.Context() as context,
        context.socket(PEERS[channel]) as socket,
        socket.get_monitor_socket(ends) as monitor,
    ):
        socket.linger, monitor.rcvtimeo = 0, PATIENCE * 1000
        if encrypted:
            socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()
            socket.curve_serverkey = manager.curve_publickey
        socket.connect(f"tcp://127.0.0.1:{getattr(manager, f'{channel}_port')}")
        event = recv_monitor_message(monitor)["event"]
        socket.disable_monitor()
    return event == zmq.EVENT_HANDSHAKE_SUCCEEDED


def assert_follows(policy, kernels):
    specs = KernelSpecManager(kernel_dirs=[str(kernels)])
    manager = KernelManager(
        kernel_name="staxromana", kernel_spec_manager=specs, transport_encryption=policy
    )
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client, messages = manager.client(), []
    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE)
        client.execute_interactive("X V + #", output_hook=messages.append, timeout=PATIENCE)
        assert "XV\n" in [message["content"].get("text") for message in messages]
        for channel in PEERS:
            assert accepts(manager, channel, encrypted=False) == (policy == "disabled"), channel
            assert policy == "disabled" or accepts(manager, channel, encrypted=True), channel
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@needs_a_client_that_encrypts
@pytest.mark.parametrize("policy", POLICIES)
def test_the_wheels_kernel_follows_the_policy(policy):
    assert_follows(policy, ROOT / "kernelspecs")


@needs_a_client_that_encrypts
@pytest.mark.installs
@pytest.mark.timeout(1200)
def test_a_kernel_registered_from_an_old_ipykernel_follows_the_policy(tmp_path):
    """The server is this process, so its jupyter_client may be newer than the kernel's."""
    subprocess.run([sys.executable, "-m", "venv", tmp_path], check=True)
    for client in ("jupyter_client>=8.10", "jupyter_client==8.6.0"):
        install = [tmp_path / "bin/pip", "install", "--quiet", ROOT, "ipykernel==6.29.5", client]
        subprocess.run(install, check=True)
        subprocess.run([tmp_path / "bin/esokernel", "install"], check=True)
        for policy in POLICIES:
            assert_follows(policy, tmp_path / "share/jupyter/kernels")
