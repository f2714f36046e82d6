"""Drives a real kernel process, as a front end does."""

import re
import subprocess
import time
from queue import Empty

import psutil
from jupyter_client.manager import start_new_kernel

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
PATIENCE = 60


class Outcome:
    def __init__(self, reply, messages, prompts=(), widgets=()):
        self.reply, self.messages, self.prompts = reply, messages, prompts
        self.widgets = dict(widgets)

    def of(self, kind):
        return [message["content"] for message in self.messages if message["msg_type"] == kind]

    @property
    def ok(self):
        return self.reply["status"] == "ok"

    @property
    def stdout(self):
        return "".join(content["text"] for content in self.of("stream"))

    @property
    def displays(self):
        return [content["data"] for content in self.of("display_data")]

    @property
    def text(self):
        return "\n".join(data["text/plain"] for data in self.displays)

    @property
    def error(self):
        return "\n".join(self.reply["traceback"])

    @property
    def values(self):
        """The last table's values, top first."""
        return re.findall(
            r"^ +(?:top → )?\d+  (\S+)", self.displays[-1]["text/plain"], re.MULTILINE
        )

    def widget(self, **state):
        """The id of the newest widget that had this state when the cell ended."""
        return next(
            id for id, has in reversed(self.widgets.items()) if state.items() <= has.items()
        )

    @property
    def new_html(self):
        updates = [content["data"].get("state", {}) for content in self.of("comm_msg")]
        return [state["value"] for state in updates if isinstance(state.get("value"), str)][-1]


class Kernel:
    def __init__(self, name, **options):
        self.manager, self.client = start_new_kernel(
            kernel_name=name, stderr=subprocess.DEVNULL, **options
        )
        self.process = psutil.Process(self.manager.provisioner.pid)
        self.widgets = {}

    def close(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)

    def send(self, kind, content, metadata=None):
        message = self.client.session.msg(kind, content, metadata=metadata)
        self.client.shell_channel.send(message)
        return message["header"]["msg_id"]

    def start(self, code, cell_id=None, **options):
        content = {"code": code, "silent": False, "allow_stdin": True, "stop_on_error": False}
        return self.send("execute_request", content | options, {"cellId": cell_id})

    def run(self, code, answers=(), **options):
        request, prompts = self.start(code, **options), []
        for answer in answers:
            prompts.append(self.prompt())
            self.client.input(answer)
        return self.finish(request, prompts)

    def prompt(self):
        return self.client.get_stdin_msg(timeout=PATIENCE)["content"]["prompt"]

    def until(self, wanted):
        messages = [self.client.get_iopub_msg(timeout=PATIENCE)]
        while not wanted(messages[-1]):
            messages.append(self.client.get_iopub_msg(timeout=PATIENCE))
        for message in messages:
            self._follow_widgets(message["msg_type"], message["content"])
        return messages

    def _follow_widgets(self, kind, content):
        if kind == "comm_close":
            self.widgets.pop(content["comm_id"], None)
        elif kind in ("comm_open", "comm_msg"):
            id = content["comm_id"]
            self.widgets[id] = self.widgets.get(id, {}) | content["data"].get("state", {})

    def until_idle(self, request):
        def is_ours(message):
            return message["parent_header"].get("msg_id") == request

        messages = self.until(
            lambda m: is_ours(m) and m["content"].get("execution_state") == "idle"
        )
        return list(filter(is_ours, messages))

    def finish(self, request, prompts=()):
        messages = self.until_idle(request)
        while True:
            reply = self.client.get_shell_msg(timeout=PATIENCE)
            if reply["parent_header"]["msg_id"] == request:
                return Outcome(reply["content"], messages, prompts, self.widgets)

    def request(self, kind, **content):
        return self.finish(self.send(f"{kind}_request", content)).reply

    def stack_at(self, code, cursor):
        """The last line of an inspection. A busy machine can use up its time, so ask again."""
        for _ in range(5):
            text = self.request("inspect", code=code, cursor_pos=cursor)["data"]["text/plain"]
            if "takes too long" not in text:
                break
        return text.splitlines()[-1]

    def interrupt_while(self, code, after=0.2):
        request = self.start(code)
        self.until(lambda message: message["msg_type"] == "execute_input")
        time.sleep(after)
        self.manager.interrupt_kernel()
        return self.finish(request)

    def tell_widget(self, widget, **data):
        return Outcome(
            None, self.until_idle(self.send("comm_msg", {"comm_id": widget, "data": data}))
        )

    def click(self, widget):
        return self.tell_widget(widget, method="custom", content={"event": "click"})

    def debug(self, command, **arguments):
        content = {"seq": 1, "type": "request", "command": command, "arguments": arguments}
        self.client.control_channel.send(self.client.session.msg("debug_request", content))
        return self.client.get_control_msg(timeout=PATIENCE)["content"]

    def has_prompt(self):
        try:
            return bool(self.client.get_stdin_msg(timeout=0))
        except Empty:
            return False
