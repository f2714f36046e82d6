"""Keeps a browser's cache from mixing two builds of a site.

A reload asks the host for the page alone. So a page names its scripts and styles with the build's
stamp, and runs frontend/site/fresh-page.js, which sees to the rest.
"""

import json
import re
from hashlib import sha256
from pathlib import Path

from esokernel.installing.registration import shipped

# The names in the first two hold hashes already, and the last is not ours to change.
UNSTAMPED = ("build/", "extensions/@", "files/")
LOCAL_ASSET = re.compile(r'(<(?:link|script)\b[^>]*\b(?:src|href)="[^":?]+\.(?:js|css))"')
# A cached page from before there were stamps asks the host for this, and loads what it names.
UNSTAMPED_PAGES_DATA = "extensions/esokernel/static/common.json"


def stamp_pages(site: Path) -> None:
    names = sorted(file.relative_to(site).as_posix() for file in site.rglob("*") if file.is_file())
    names = [name for name in names if name.endswith((".html", ".js", ".css"))]
    names = [name for name in names if not name.startswith(UNSTAMPED)]
    stamp = sha256(b"".join((site / name).read_bytes() for name in names)).hexdigest()[:12]
    (site / "stamp.txt").write_text(stamp, "utf-8")
    modules = [name for name in names if name.endswith(".js")]
    for name in names:
        if name.endswith(".html"):
            _stamp_page(site / name, "../" * name.count("/") or "./", modules, stamp)
    _stamp_extension(site / "jupyter-lite.json", stamp)
    _reload_unstamped_pages(site / UNSTAMPED_PAGES_DATA)


def _stamp_page(page: Path, root: str, modules: list[str], stamp: str) -> None:
    imports = {"imports": {root + name: f"{root}{name}?v={stamp}" for name in modules}}
    script = (shipped("frontend/site") / "fresh-page.js").read_text("utf-8")
    additions = (
        f'<script type="importmap">{json.dumps(imports)}</script>\n'
        f'<script data-stamp="{stamp}" data-latest="{root}stamp.txt">\n{script}</script>\n'
    )
    text = LOCAL_ASSET.sub(rf'\1?v={stamp}"', page.read_text("utf-8"))
    # Not before the character set, which must come early.
    text = re.sub("(?=<script|<link|</head>)", lambda _: additions, text, count=1)
    page.write_text(text, "utf-8")


def _stamp_extension(file: Path, stamp: str) -> None:
    settings = json.loads(file.read_bytes())
    for extension in settings["jupyter-config-data"]["federated_extensions"]:
        if extension["name"] == "esokernel":
            extension["load"] += f"?v={stamp}"
    file.write_text(json.dumps(settings), "utf-8")


def _reload_unstamped_pages(file: Path) -> None:
    script = (
        "if (performance.getEntriesByType('navigation')[0].type !== 'reload') location.reload();"
        "export default () => new Promise(() => {});"
    )
    file.parent.mkdir(exist_ok=True)
    file.write_text(json.dumps({"morePlugIns": [f"data:text/javascript,{script}"]}), "utf-8")
