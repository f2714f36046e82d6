import os

import pytest

from tests.browser.driver import CHROMIUM, Jupyter, Server, chromium
from tests.servers import notebook_server


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        excuse = pytest.fail if os.environ.get("ESOKERNEL_NEEDS_BROWSER") else pytest.skip
        excuse("no Chromium on PATH or in $CHROMIUM, so the browser tests cannot run")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    with notebook_server(folder) as (address, token):
        yield Server(address, token, folder)


@pytest.fixture
def front_end():
    return "notebook"


@pytest.fixture
def jupyter(browser, server, front_end):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    tab = Jupyter(page, server, front_end)
    yield tab
    errors = tab.our_errors
    tab.stop_kernels()
    page.close()
    assert errors == []
