import json
import random
import re
import zlib
from base64 import b32decode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from esokernel.insight.links import MOST_BYTES, link_to

SITE = "https://example.org/stacks/"


def fields_of(link, version=1):
    """As docs/links.md says to read one."""
    packed = re.search(rf"/#v{version}-([a-z2-7]+)", link)[1].upper()
    return json.loads(zlib.decompress(b32decode(packed + "=" * (-len(packed) % 8))).decode())


@settings(derandomize=True, max_examples=50)
@given(st.text(st.characters()), st.text())
def test_any_text_travels_as_letters_and_digits(code, input):
    code = f"1{code} \udc80"
    link = link_to(SITE, "milkyway", code, input, "original")
    assert fields_of(link) == json.loads(json.dumps(["milkyway", code, input, "original"]))


@pytest.mark.parametrize(
    ("given", "address"),
    [
        ("https://example.org", "https://example.org/"),
        (" http://localhost:8000/a \n", "http://localhost:8000/a/"),
        ("http://[::1]:8000/a/index.html?x=1#v1-old", "http://[::1]:8000/a/index.html"),
        ("https://x.org/a/notebooks/index.html?path=b/c.ipynb#top", "https://x.org/a/index.html"),
        ("https://x.org/edit/index.html?x=1&path=lab/?path=a.sr", "https://x.org/index.html"),
        ("https://x.org/lab/notebooks/?path=a.ipynb", "https://x.org/lab/"),
        ("https://x.org/lab/notebooks/index.html?path=", "https://x.org/lab/index.html"),
        ("https://x.org/a/tree/index.html", "https://x.org/a/index.html"),
        ("https://x.org/a/lab/index.html?mode=single-document", "https://x.org/a/index.html"),
        ("https://x.org/a/reference/gillian.html#lists", "https://x.org/a/index.html"),
        ("https://x.org/notebooks/", "https://x.org/notebooks/"),
        ("https://x.org/notebooks/index.html", "https://x.org/notebooks/index.html"),
        (
            "https://example.org/my (old) *site*/",
            "https://example.org/my%20%28old%29%20%2Asite%2A/",
        ),
        ('https://example.org/a%20b/"><é', "https://example.org/a%20b/%22%3E%3C%C3%A9/"),
    ],
)
def test_the_address_is_the_front_pages_and_safe_in_markdown(given, address):
    assert link_to(given, "gillian", "1").partition("#")[0] == address


@pytest.mark.parametrize(
    "site",
    [
        "",
        "example.org",
        "javascript:alert(1)",
        "file:///site",
        "https://",
        "https://a b/",
        "https://me:secret@example.org/",
        "https://example.org/a\nb",
        "http://localhost:8888/notebooks/a.ipynb",
    ],
)
def test_what_is_not_a_web_address_is_refused(site):
    with pytest.raises(ValueError, match="is not the address of a site"):
        link_to(site, "gillian", "1")


@pytest.mark.parametrize(
    "code", ["%load a", " \r\x1c%limit memory 9999\n1", "` a\r%load a", "%test => 1\n%save a\n1"]
)
def test_a_magic_is_refused(code):
    with pytest.raises(ValueError, match="no magics"):
        link_to(SITE, "milkyway", code)


def test_cases_make_a_link_of_version_2():
    text = "` Double it.\n%check 2 => 4\n"
    assert fields_of(link_to(SITE, "milkyway", text), 2) == ["milkyway", text, "", None]


def test_a_program_too_long_to_unpack_or_to_post_is_refused():
    assert fields_of(link_to(SITE, "gillian", "1" * (MOST_BYTES - 100)))[0] == "gillian"
    for code in ("1" * MOST_BYTES, random.Random(0).randbytes(40_000).hex()):
        with pytest.raises(ValueError, match="too long for a link"):
            link_to(SITE, "gillian", code)
