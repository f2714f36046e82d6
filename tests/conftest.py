import os
import shutil
import signal
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from esokernel.engine.compiler import code
from esokernel.installing import registration
from esokernel.languages import BUILT_IN
from tests.kernels import Kernel

settings.register_profile("quick", derandomize=True, database=None, deadline=None, max_examples=150)
settings.load_profile("quick")


def pytest_configure(config):
    """Give Jupyter a home of its own, with this checkout's kernels and extension in it."""
    # A shell's background job ignores Ctrl-C, and so would every process that a test starts.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    home = Path(tempfile.mkdtemp(prefix="esokernel-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        os.environ[name] = str(home / name.lower())
    os.environ["JUPYTER_PATH"] = str(home / "registered")
    os.environ.pop("JUPYTER_CONFIG_PATH", None)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of hundreds of processes compiles us
    registration.install(home / "registered")


@pytest.fixture(scope="session")
def running_kernels():
    kernels = {}
    yield kernels
    for kernel in kernels.values():
        kernel.close()


@pytest.fixture
def kernel_named(running_kernels):
    """Gives a running kernel that other tests share, with its stack and settings put back."""

    def get(name):
        if name not in running_kernels:
            running_kernels[name] = Kernel(name)
        kernel = running_kernels[name]
        assert kernel.run("%reset\n%stack on\n%replay off\n%dialect manual").ok
        return kernel

    return get


@pytest.fixture(params=BUILT_IN)
def language(request):
    return request.param


@pytest.fixture
def kernel(kernel_named, language):
    return kernel_named(language)


@pytest.fixture
def fresh_kernel():
    """Starts kernels for this test alone."""
    kernels = []

    def start(name, **options):
        kernels.append(Kernel(name, **options))
        return kernels[-1]

    yield start
    for kernel in kernels:
        kernel.close()


@pytest.fixture
def compiled_sources(monkeypatch):
    """The Python source of each loop that gets compiled."""
    seen = []

    def recording(source, *rest):
        seen.append(source)
        return compile(source, *rest)

    monkeypatch.setattr(code, "compile", recording, raising=False)
    return seen
