"""A visit downloads only the standard modules that esokernel uses. This fetches any other."""

import json
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

# The names of those modules, and whether each is a package.
LISTING = Path(__file__).with_name("library.json")


class _Fetcher:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._is_package: dict[str, bool] = json.loads(LISTING.read_bytes())

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in self._is_package:
            return None
        return ModuleSpec(name, self, is_package=self._is_package[name])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual kind will do."""

    def exec_module(self, module: ModuleType) -> None:
        from js import XMLHttpRequest

        request = XMLHttpRequest.new()
        request.open("GET", f"{self._folder}library/{module.__name__}.txt", False)
        request.send()
        if request.status != 200:
            raise ImportError(f"the site has no module {module.__name__}")
        exec(compile(request.responseText, module.__name__, "exec"), vars(module))


def fetch_missing_modules_from(folder: str) -> None:
    sys.meta_path.append(_Fetcher(folder))
