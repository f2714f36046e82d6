"""The host that runs on Pyodide, in a web worker. frontend/site/static/ is its other half."""

import sys
from types import ModuleType

FOR_WIDGETS = ("comm", "traitlets", "ipywidgets")

# IPython is as large as all the rest of a visit. ipywidgets imports these names from it, and uses
# them only to learn that there is no shell, or in widgets that we do not have.
_STAND_INS: dict[str, dict[str, object]] = {
    "IPython": {"get_ipython": lambda: None},
    "IPython.core": {},
    "IPython.core.interactiveshell": {"InteractiveShell": None},
    "IPython.display": {"display": None, "clear_output": None},
}

if sys.platform == "emscripten":
    for name, members in _STAND_INS.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(members)
