"""The steps of a build. All happens in a scratch folder, so a failure leaves the old site whole."""

import json
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from jupyter_core.paths import jupyter_path

from esokernel.engine.language import Language
from esokernel.installing.description import browser_description
from esokernel.installing.registration import shipped
from esokernel.installing.site import pyodide
from esokernel.installing.site.contents import gather_contents, mark_editions
from esokernel.installing.site.errors import CannotBuild
from esokernel.installing.site.folder import check_folder, move_into
from esokernel.installing.site.freshness import stamp_pages
from esokernel.installing.site.front_page import write_front_page
from esokernel.installing.site.licences import write_licences
from esokernel.installing.site.lite import remove_leftovers, run_jupyterlite
from esokernel.installing.site.packages import gather_packages
from esokernel.installing.site.reference_pages import write_reference_pages
from esokernel.languages import find_language, language_names

PLUG_INS = (
    *("kernels.js", "new-notebook.js", "help-menu.js"),
    *("drive.js", "addresses.js", "saving.js", "newer-version.js"),
)
REPLACED_PLUG_INS = ("@jupyterlite/services-extension:default-drive",)
WIDGET_MANAGER = "@jupyter-widgets/jupyterlab-manager"
START_PYTHON = """<link rel="icon" href="../front/icon.svg">
<script type="module">
  import { startEarly } from "../extensions/esokernel/plugins/python.js";
  startEarly();
</script>"""


def build_site(
    folder: Path,
    contents: Sequence[Path] = (),
    pyodide_copy: Path | None = None,
    say: Callable[[str], object] = print,
) -> None:
    """Raises CannotBuild, or OSError."""
    check_folder(folder)
    if pyodide_copy:
        pyodide.check_copy(pyodide_copy)
    with TemporaryDirectory(prefix="esokernel-site-") as temporary:
        scratch = Path(temporary)
        site = scratch / "site"
        count = gather_contents([shipped("notebooks"), *contents], scratch / "files", say)
        say(f"[1/4] Gathering files: {count}")
        say(f"[2/4] Getting Pyodide from {pyodide_copy or 'npm'}")
        pyodide_copy = pyodide_copy or pyodide.download(scratch / "pyodide")
        say("[3/4] Compiling the kernels")
        gather_packages(scratch / "packages")
        failures = pyodide.make_python_folder(
            pyodide_copy, scratch / "packages", scratch / "python"
        )
        for name, cause in failures.items():
            say(f"      {name} is left out, since it does not load in a browser: {cause}")
        languages = [find_language(name) for name in language_names() if name not in failures]
        say("[4/4] Building JupyterLite")
        _write_extension(scratch / "extension", languages)
        run_jupyterlite(scratch, [scratch / "extension", _widget_manager()], languages[0].name)
        shutil.move(scratch / "python", site)
        _finish(site, languages, contents)
        remove_leftovers(site)
        write_licences(site, scratch / "packages")
        mark_editions(site)
        stamp_pages(site)
        move_into(folder, site)
    say(f"The site is in {folder}, with {', '.join(language.title for language in languages)}.")


def _write_extension(target: Path, languages: Sequence[Language]) -> None:
    """The desktop's extension, with the site's plug-ins added."""
    shutil.copytree(shipped("frontend/extension"), target)
    shutil.copytree(shipped("frontend/site") / "static", target / "plugins", dirs_exist_ok=True)
    common = target / "plugins/common.json"
    additions = {"morePlugIns": PLUG_INS, "kernelSpecs": list(map(_kernel_spec, languages))}
    common.write_text(json.dumps(json.loads(common.read_bytes()) | additions), "utf-8")
    package = json.loads((target / "package.json").read_bytes())
    package["jupyterlab"]["disabledExtensions"] = REPLACED_PLUG_INS
    (target / "package.json").write_text(json.dumps(package), "utf-8")


def _kernel_spec(language: Language) -> dict[str, object]:
    logos = (shipped("kernelspecs") / language.name).glob("logo-*")
    return {
        "name": language.name,
        "display_name": language.title,
        "language": language.name,
        "argv": [],
        "resources": {logo.stem: f"kernelspecs/{language.name}/{logo.name}" for logo in logos},
        "metadata": {"esokernel": browser_description(language)},
    }


def _widget_manager() -> Path:
    for folder in map(Path, jupyter_path("labextensions")):
        if (folder / WIDGET_MANAGER / "package.json").exists():
            return folder / WIDGET_MANAGER
    raise CannotBuild("the package jupyterlab_widgets is not installed")


def _finish(site: Path, languages: Sequence[Language], contents: Sequence[Path]) -> None:
    shutil.copytree(
        shipped("kernelspecs"), site / "kernelspecs", ignore=shutil.ignore_patterns("*.json")
    )
    write_front_page(site, languages, contents)
    write_reference_pages(site, languages)
    page = site / "notebooks/index.html"
    page.write_text(page.read_text("utf-8").replace("</head>", f"{START_PYTHON}</head>"), "utf-8")
    (site / ".nojekyll").touch()  # or GitHub Pages leaves out each file that starts with _
