"""Drives Jupyter Notebook and JupyterLab in Chromium, as a user does."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

import nbformat
from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
STAY_LOCAL = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PANEL = "jupyterapp.shell.currentWidget"
PATIENCE = 120_000  # milliseconds. Only a failure waits that long, even on a busy machine.
expect.set_options(timeout=PATIENCE)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=STAY_LOCAL)


def assert_coloured_apart(editor, texts):
    tokens = [editor.locator("span").get_by_text(text, exact=True).first for text in texts]
    colours = {token.evaluate("node => getComputedStyle(node).color") for token in tokens}
    assert len(colours) == len(texts)


class Server(NamedTuple):
    address: str
    token: str
    folder: Path


class Jupyter:
    """One browser tab. `front_end` is "notebook" or "lab"."""

    def __init__(self, page, server, front_end):
        self.page, self.server, self.front_end = page, server, front_end
        self.errors = []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.errors.append(f"{error.message}\n{error.stack}"))
        page.on("console", self._note_message)

    def _note_message(self, message):
        is_about_speed = message.text.endswith("ms to activate.")
        if message.type in ("error", "warning") and not is_about_speed:
            self.errors.append(f"{message.text}\n{message.location['url']}")

    @property
    def our_errors(self):
        return [text for text in self.errors if "esokernel" in text.replace("esokernel-tests", "")]

    def api(self, method, path):
        headers = {"Authorization": f"token {self.server.token}"}
        return self.page.request.fetch(
            f"{self.server.address}/api/{path}", method=method, headers=headers
        )

    def stop_kernels(self):
        for session in self.api("GET", "sessions").json():
            self.api("DELETE", f"sessions/{session['id']}")

    def open(self, name):
        route = "notebooks" if name.endswith(".ipynb") else "edit"
        if self.front_end == "lab":
            route = f"lab/workspaces/{uuid4().hex}/tree"
        self.page.goto(f"{self.server.address}/{route}/{name}?token={self.server.token}")
        expect(self.page.locator(".cm-content:visible, .jp-MarkdownOutput").first).to_be_visible()
        if name.endswith(".ipynb"):
            self.wait_until_idle()

    def wait_until_idle(self):
        self.page.wait_for_function(
            """() => {
              const panel = window.jupyterapp?.shell.currentWidget;
              const kernel = panel?.sessionContext?.session?.kernel;
              return kernel?.connectionStatus === "connected" && kernel.status === "idle";
            }"""
        )

    def new_notebook(self, kernel, *sources, name=None):
        name = name or f"{kernel}-{uuid4().hex[:6]}.ipynb"
        language = "python" if kernel == "python3" else kernel
        notebook = nbformat.v4.new_notebook(
            cells=list(map(nbformat.v4.new_code_cell, sources)),
            metadata={"kernelspec": {"name": kernel, "display_name": kernel, "language": language}},
        )
        nbformat.write(notebook, self.server.folder / name)
        self.open(name)
        return name

    def command(self, name, arguments=None):
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }"
        self.page.evaluate(script, [name, arguments or {}])

    def cell(self, index):
        return self.page.locator(".jp-Notebook .jp-CodeCell").nth(index)

    def editor(self, index):
        return self.cell(index).locator(".cm-content")

    def start(self, index):
        self.editor(index).click()
        self.page.keyboard.press("Control+Enter")
        return self.cell(index)

    def run(self, index):
        expect(self.start(index).locator(".jp-InputPrompt")).to_have_text(re.compile(r"\d"))
        return self.cell(index)

    def values(self, index):
        """The values in a cell's stack table, top first."""
        return self.cell(index).locator(".eso table").first.locator("td:nth-child(2) code")

    def use_theme(self, theme):
        self.command("apputils:change-theme", {"theme": f"JupyterLab {theme}"})
        expect(self.page.locator("body")).to_have_attribute(
            "data-jp-theme-name", f"JupyterLab {theme}"
        )
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)
