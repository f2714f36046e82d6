"""Builds the site, and prints what a first visit downloads, how long it takes, and how loops run.

It needs the test extra, and Chromium on the path or in $CHROMIUM.
"""

import gzip
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from threading import Thread
from urllib.parse import unquote, urlsplit

import nbformat
from measuring import best_in_turns, show
from playwright.sync_api import Browser, Page, sync_playwright
from programs import USES_NUMPY
from run import SMALL_CELLS

import esokernel
from esokernel.insight.links import link_to
from esokernel.installing.site import pyodide
from esokernel.installing.site.build import build_site
from esokernel.installing.site.lite import run_jupyterlite
from esokernel.installing.site.serving import server_for
from esokernel.languages import language_for_extension

WORKLOADS = sorted(Path(__file__).with_name("workloads").iterdir())
# As on our page, Python starts first of all, and loads while Jupyter does.
BARE_PYODIDE = """<script>
  new Worker("../worker.js", { type: "module" }).onmessage = () => (window.hasPython = true);
</script></head>"""
BARE_WORKER = """import { loadPyodide } from "./pyodide/pyodide.mjs";
postMessage((await loadPyodide()).runPython("1 + 2"));"""
RUN_CELL = """async (code) => {
  const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
  const { content } = await kernel.requestExecute({ code, silent: true }).done;
  if (content.status !== "ok") throw new Error(content.evalue);
}"""


def build_baseline(project: Path, pyodide_copy: Path) -> None:
    (project / "files").mkdir(parents=True)
    empty = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
    nbformat.write(empty, project / "files/empty.ipynb")
    run_jupyterlite(project, [], "none")
    shutil.copytree(pyodide_copy, project / "site/pyodide")
    (project / "site/worker.js").write_text(BARE_WORKER, "utf-8")
    page = project / "site/notebooks/index.html"
    page.write_text(page.read_text("utf-8").replace("</head>", BARE_PYODIDE), "utf-8")


@contextmanager
def first_table(browser: Browser, root: str, language: str, asked: set[str]) -> Iterator[Page]:
    """Follows a link with an empty cache, until the table's buttons show."""
    with browser.new_context() as context:
        context.on("request", lambda request: asked.add(request.url))
        page = context.new_page()
        page.goto(link_to(f"{root}ours", language, SMALL_CELLS[language]), wait_until="commit")
        page.wait_for_function("document.querySelector('.eso-live button')", timeout=120_000)
        yield page


def first_visit(browser: Browser, root: str, folder: Path) -> None:
    asked: set[str] = set()

    def ours() -> None:
        with first_table(browser, root, "staxromana", asked):
            pass

    def baseline() -> None:
        with browser.new_page() as page:
            page.goto(f"{root}bare/site/notebooks/index.html?path=empty.ipynb", wait_until="commit")
            page.wait_for_function("window.hasPython && document.querySelector('.cm-content')")

    show("time to the first table", *best_in_turns(7, ours, baseline), unit="s", scale=1)
    paths = {folder / unquote(urlsplit(url).path[1:]) for url in asked if url.startswith(root)}
    files = filter(Path.is_file, (path / "index.html" if path.is_dir() else path for path in paths))
    size = sum(len(gzip.compress(file.read_bytes(), 6)) for file in files)
    print(f"{'downloaded, gzipped':34}{size / 1e6:6.2f} MB")


def loops(browser: Browser, root: str) -> None:
    ratios = []
    for file in WORKLOADS:
        language, code = language_for_extension(file.suffix), file.read_text("utf-8")
        assert language is not None
        with first_table(browser, root, language.name, set()) as page:
            on_the_site = partial(page.evaluate, RUN_CELL, f"%reset\n{code}")
            on_the_desktop = partial(esokernel.run, language.name, code)
            ours, baseline = best_in_turns(5, on_the_site, on_the_desktop)
        show(file.stem, ours, baseline)
        ratios += [] if file.stem == USES_NUMPY else [ours / baseline]
    print(f"{'geometric mean, without NumPy':34}{geometric_mean(ratios):6.2f}")


def main(folder: Path) -> None:
    copy = pyodide.download(folder / "pyodide")
    build_site(folder / "ours", pyodide_copy=copy, say=len)
    build_baseline(folder / "bare", copy)
    with server_for(folder, 0) as server, sync_playwright() as playwright:
        Thread(target=server.serve_forever, daemon=True).start()
        root = f"http://127.0.0.1:{server.server_port}/"
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        first_visit(browser, root, folder)
        loops(browser, root)
        server.shutdown()


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
