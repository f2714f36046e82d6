"""Writes a site's front page, with the publisher's notebooks and a card for each language."""

import json
import re
import shutil
from collections.abc import Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from string import Template
from urllib.parse import quote

from esokernel.engine.language import Language
from esokernel.insight.links import fragment_for, link_facts
from esokernel.installing.registration import shipped
from esokernel.installing.site.reference_pages import reference_path


def write_front_page(site: Path, languages: Sequence[Language], contents: Sequence[Path]) -> None:
    source = shipped("frontend/site")
    shutil.copytree(source / "front", site / "front")
    introductions = json.loads((source / "introductions.json").read_bytes())
    tutorials = {
        language.name: _address(Path(file.name))
        for language in languages
        for file in sorted(site.glob(f"files/[0-9]*-{language.name}.ipynb"))[:1]
    }
    cards = [
        _card(site, language, introductions.get(language.name), tutorials.get(language.name))
        for language in languages
    ]
    page = Template((source / "index.html").read_text("utf-8")).substitute(
        site=json.dumps(link_facts(languages, tutorials)).replace("<", "\\u003c"),
        notebooks=_own_notebooks(site / "files", contents),
        languages="".join(cards),
    )
    (site / "index.html").write_text(page, "utf-8")


def _own_notebooks(published: Path, contents: Sequence[Path]) -> str:
    """Links to the published notebooks that came from the `contents` folders, by folder."""
    paths = [file.relative_to(published) for file in published.rglob("*.ipynb") if file.is_file()]
    own = [path for path in paths if any((folder / path).exists() for folder in contents)]
    own.sort(key=lambda path: list(map(_natural_order, (path.parent.parts, [path.stem]))))
    lists = ""
    for folder, notebooks in groupby(own, lambda path: path.parent):
        heading = f"<h3>{escape(folder.as_posix())}</h3>" if folder.parts else ""
        items = (
            f'<li><a href="{_address(path)}">{escape(path.stem)}</a></li>' for path in notebooks
        )
        lists += f"{heading}<ul>{''.join(items)}</ul>"
    return lists and f'<section id="notebooks"><h2>Notebooks</h2>{lists}</section>'


def _natural_order(names: Sequence[str]) -> list[tuple[str, str]]:
    """Week 2 comes before week 10."""
    return [(re.sub("[0-9]+", lambda n: n[0].zfill(20), name.casefold()), name) for name in names]


def _address(notebook: Path) -> str:
    return f"notebooks/index.html?path={quote(notebook.as_posix())}"


def _card(
    site: Path, language: Language, introduction: dict[str, str] | None, tutorial: str | None
) -> str:
    logo = f"kernelspecs/{language.name}/logo-svg.svg"
    logo = logo if (site / logo).exists() else "front/icon.svg"
    links = {tutorial: "Tutorial"} if tutorial else {}
    links[f"#new-{language.name}"] = "Blank notebook"
    links[reference_path(language)] = "Reference"
    credit = language.author and f"<small>by {escape(language.author)}</small>"
    body = f"<p>{escape(introduction['summary'])}</p>" if introduction else ""
    if code := introduction["code"] if introduction else _an_example(language):
        one_line = escape(code).replace("\n", " <span>↵</span> ")
        body += f"<pre>{one_line}</pre>"
        links = {fragment_for(language.name, code): "Run this", **links}
    anchors = "".join(f'<a href="{escape(url)}">{text}</a>' for url, text in links.items())
    heading = f'<h2><img src="{escape(logo)}" alt="">{escape(language.title)}{credit}</h2>'
    return f"<article>{heading}{body}<p class='links'>{anchors}</p></article>\n"


def _an_example(language: Language) -> str:
    examples = [instruction.example.code for instruction in language.dialects["manual"].values()]
    return max(examples, key=len, default="")
