"""The site's front page and reference pages, as files."""

import re
from html import unescape

import pytest

from esokernel.installing.site.front_page import write_front_page
from esokernel.installing.site.reference_pages import write_reference_pages
from esokernel.languages import BUILT_IN, find_language

LANGUAGES = list(map(find_language, BUILT_IN))


def front_page(folder, own):
    for path in [
        "files/0-tour.ipynb",
        *(f"{top}/{name}" for top in ("files", "course") for name in own),
    ]:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).touch()
    write_front_page(folder, LANGUAGES, [folder / "course"])
    return (folder / "index.html").read_text("utf-8")


def test_own_notebooks_are_listed_by_folder_in_natural_order(tmp_path):
    own = ["week 10/a.ipynb", "week 2/b10.ipynb", "week 2/B9.ipynb", "x & $y.ipynb", "a.sr"]
    page = front_page(tmp_path, own)
    assert re.findall(r'path=(.*?)\.ipynb">(.*?)<', page)[:5] == [
        ("x%20%26%20%24y", "x &amp; $y"),
        ("week%202/B9", "B9"),
        ("week%202/b10", "b10"),
        ("week%2010/a", "a"),
        ("0-tour", "Take the tour"),
    ]


def test_without_own_notebooks_there_is_no_list(tmp_path):
    assert 'id="notebooks"' not in front_page(tmp_path, ["a.sr"])


@pytest.mark.parametrize("language", LANGUAGES, ids=BUILT_IN)
def test_a_reference_page_has_each_instruction_as_defined_and_no_dead_link(language, tmp_path):
    write_reference_pages(tmp_path, [language])
    page = (tmp_path / f"reference/{language.name}.html").read_text("utf-8")
    rows = [
        [unescape(re.sub("<.*?>", "", cell)) for cell in re.findall("<td>(.*)</td>", row)[:4]]
        for row in page.split("<tr>")
    ]
    for dialect in language.dialects.values():
        for i in dialect.values():
            assert [i.usage, i.name, i.effect, i.help] in rows
    anchors = re.findall('href="#(.*?)"', page)
    assert "syntax" in anchors and all(f'id="{anchor}"' in page for anchor in anchors)
    assert not re.search(r'href="(?!https:)[^"]*\.md', page) and "generated" not in page
