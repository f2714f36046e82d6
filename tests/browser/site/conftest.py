import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.browser.site.teacher import AWKWARD_NAMES, build, write_notebook
from tests.browser.site.visitor import Regular, Visitor
from tests.servers import free_port, serving
from tests.tally import lay_out_tally, search_path_with

SUB_PATH = "teacher/stack course"
# Safari, for one, cannot suspend WebAssembly.
WITHOUT_SUSPENDING = "delete WebAssembly.Suspending; delete WebAssembly.promising;\n"


def pytest_collection_modifyitems(items):
    """The first test waits for the build, and some load Python several times."""
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.timeout(900))


def own_contents(folder):
    (folder / "week 1").mkdir(parents=True)
    (folder / "sum.sr").write_text("X V +\n")
    (folder / "week 1/größe 100%.sr").write_text("C `é`", "utf-16")
    write_notebook(folder / "week 1/lesson.ipynb", "%load größe 100%.sr", "%load ../sum.sr")
    write_notebook(folder / "corrected.ipynb", "II `as corrected`")
    for name in AWKWARD_NAMES:
        write_notebook(folder / name, f"%load {'../' * name.count('/')}sum.sr")
    (folder / "a dot.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="7"/>')
    return folder


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The folder of a site with a fifth language and a teacher's files."""
    folder, scratch = tmp_path_factory.mktemp("host") / SUB_PATH, tmp_path_factory.mktemp("teacher")
    lay_out_tally(scratch)
    with (scratch / "tally.py").open("a") as module:
        module.write("from esokernel.views.lexers import lexer_for\nLexer = lexer_for(LANGUAGE)\n")
    build(folder, own_contents(scratch / "course"), search_path_with(scratch))
    return folder


@pytest.fixture(scope="session")
def site(built):
    """Its address, on a plain server."""
    port = free_port()
    server = [sys.executable, "-m", "http.server", "--bind=127.0.0.1", str(port)]
    with serving(server, port, cwd=built.parents[1], stderr=subprocess.DEVNULL) as address:
        yield f"{address}/{SUB_PATH.replace(' ', '%20')}/"


@pytest.fixture
def can_suspend():
    return True


@contextmanager
def visiting(browser, site, kind, can_suspend=True):
    """The browser resolves no host's name, and a request beyond the site fails the test."""
    with browser.new_context(viewport={"width": 1300, "height": 1000}) as context:
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        if not can_suspend:
            context.route(
                "**/worker.js*",
                lambda route: route.fulfill(
                    response=(original := route.fetch()), body=WITHOUT_SUSPENDING + original.text()
                ),
            )
        tab = kind(context.new_page(), site)
        yield tab
    assert [url for url in asked if not url.startswith((site, "blob:", "data:"))] == []
    assert tab.our_errors == []


@pytest.fixture
def visitor(browser, site, can_suspend):
    with visiting(browser, site, Visitor, can_suspend) as tab:
        yield tab


@pytest.fixture(scope="module")
def kept_tab(browser, site):
    with visiting(browser, site, Regular) as tab:
        yield tab


@pytest.fixture
def regular(kept_tab, request):
    """A visitor whom a module's tests share. After a failure, the page is loaded afresh."""
    failures = request.session.testsfailed
    yield kept_tab
    if request.session.testsfailed > failures:
        kept_tab.language = None
