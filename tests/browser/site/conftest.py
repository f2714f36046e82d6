import os
import subprocess
import sys

import nbformat
import pytest

from tests.browser.site.visitor import Visitor
from tests.servers import free_port, serving
from tests.tally import lay_out_tally, search_path_with

SUB_PATH = "teacher/stack course"
# Safari, for one, cannot suspend WebAssembly.
WITHOUT_SUSPENDING = "delete WebAssembly.Suspending; delete WebAssembly.promising;\n"


def own_contents(folder):
    (folder / "week 1").mkdir(parents=True)
    (folder / "sum.sr").write_text("X V +\n")
    (folder / "week 1/größe 100%.sr").write_text("C `é`", "utf-16")
    cells = [nbformat.v4.new_code_cell(f"%load {name}") for name in ("größe 100%.sr", "../sum.sr")]
    kernel = {"name": "staxromana", "display_name": "StaxRomana", "language": "staxromana"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "week 1/lesson.ipynb")
    return folder


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of a site with a fifth language and a teacher's files, on a plain server."""
    root, scratch = tmp_path_factory.mktemp("host"), tmp_path_factory.mktemp("teacher")
    lay_out_tally(scratch)
    with (scratch / "tally.py").open("a") as module:
        module.write("from esokernel.views.lexers import lexer_for\nLexer = lexer_for(LANGUAGE)\n")
    build = [sys.executable, "-m", "esokernel", "site", root / SUB_PATH]
    build += ["--contents", own_contents(scratch / "course")]
    subprocess.run(build, check=True, env=os.environ | {"PYTHONPATH": search_path_with(scratch)})
    port = free_port()
    server = [sys.executable, "-m", "http.server", "--bind=127.0.0.1", str(port)]
    with serving(server, port, cwd=root, stderr=subprocess.DEVNULL) as address:
        yield f"{address}/{SUB_PATH.replace(' ', '%20')}/"


@pytest.fixture
def can_suspend():
    return True


@pytest.fixture
def visitor(browser, site, can_suspend):
    """The browser resolves no host's name, and a request beyond the site fails the test."""
    with browser.new_context(viewport={"width": 1300, "height": 1000}) as context:
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        if not can_suspend:
            context.route(
                "**/worker.js",
                lambda route: route.fulfill(
                    response=(original := route.fetch()), body=WITHOUT_SUSPENDING + original.text()
                ),
            )
        tab = Visitor(context.new_page(), site)
        yield tab
    assert [url for url in asked if not url.startswith((site, "blob:", "data:"))] == []
    assert tab.our_errors == []
