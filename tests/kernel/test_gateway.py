import json
import secrets
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Lock
from urllib.request import Request

import pytest
from jupyter_client.session import Session
from websocket import create_connection

from tests.samples import SAMPLES
from tests.servers import free_port, local, serving

STUDENTS = 16
TOKEN = secrets.token_hex()
HEADERS = {"Authorization": f"token {TOKEN}"}


def post(url, **body):
    with local.open(Request(url, json.dumps(body).encode(), HEADERS), timeout=120) as response:
        return json.loads(response.read() or "{}")


class Student:
    def __init__(self, address, language):
        self.url = f"{address}/api/kernels/{post(f'{address}/api/kernels', name=language)['id']}"
        self.session = Session()
        channels = f"ws{self.url[4:]}/channels"
        self.socket = create_connection(channels, 120, header=HEADERS, http_no_proxy=["127.0.0.1"])

    def send(self, channel, kind, content):
        message = self.session.msg(kind, content) | {"channel": channel}
        self.socket.send(json.dumps(message, default=lambda date: date.isoformat()))

    def run(self, code, answer=None, interrupt=False):
        """Returns all that the cell showed."""
        self.send(
            "shell", "execute_request", {"code": code, "allow_stdin": True, "stop_on_error": False}
        )
        shown = ""
        while True:
            message = json.loads(self.socket.recv())
            kind, content = message["msg_type"], message["content"]
            if kind == "input_request":
                self.send("stdin", "input_reply", {"value": answer})
            elif kind == "execute_input" and interrupt:
                post(f"{self.url}/interrupt")
            elif kind in ("stream", "error", "display_data"):
                shown += (
                    content.get("text") or content.get("ename") or content["data"]["text/plain"]
                )
            elif shown and content.get("execution_state") == "idle":
                return shown


@pytest.mark.slow
def test_a_class_of_students_each_has_a_stack_input_and_interrupt():
    all_started, starting = Barrier(STUDENTS, timeout=200), Lock()

    def work(address, number):
        language = list(SAMPLES)[number % 4]
        # Jupyter picks a kernel's ports before it starts, so two that start together can collide.
        with starting:
            sample, student = SAMPLES[language], Student(address, language)
            student.run("%stack")
        all_started.wait()
        if sample.reads:
            assert student.run(sample.reads, answer=f"pupil{number}").startswith(f"pupil{number}")
        student.run("%reset\n" + f"{sample.ten}\n" * (number + 2))
        assert (
            student.run(f"{sample.five}\n{sample.endless}", interrupt=True) == "KeyboardInterrupt"
        )
        depth = number + 2 + 2 * (language == "milkyway")
        assert student.run("%stack").startswith(f"Stack: {depth} values")
        student.socket.close()

    port = free_port()
    settings = {"ip": "127.0.0.1", "port": port, "port_retries": 0, "auth_token": TOKEN}
    options = [f"--KernelGatewayApp.{name}={value}" for name, value in settings.items()]
    command = [sys.executable, "-m", "kernel_gateway", *options]
    with serving(command, port) as address, ThreadPoolExecutor(STUDENTS) as pool:
        list(pool.map(work, [address] * STUDENTS, range(STUDENTS)))
