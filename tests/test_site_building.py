"""What needs no browser. tests/browser/site/ visits a built site."""

import json
import re
import threading

import pytest

import esokernel
from esokernel.cli import main
from esokernel.installing.site import pyodide
from esokernel.installing.site.contents import gather_contents
from esokernel.installing.site.errors import CannotBuild
from esokernel.installing.site.folder import check_folder, move_into
from esokernel.installing.site.freshness import stamp_pages
from esokernel.installing.site.serving import server_for
from tests.servers import free_port, local
from tools.generate import ROOT

INTRODUCTIONS = json.loads((ROOT / "frontend/site/introductions.json").read_bytes())


def folder_of(path, files):
    for name, text in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text(text)
    return path


def files_in(folder):
    files = filter(lambda file: file.is_file(), folder.rglob("[!.]*"))
    return {file.relative_to(folder).as_posix(): file.read_text() for file in files}


def refusal(capsys, *arguments):
    assert main(["site", *map(str, arguments)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


def test_someones_folder_or_file_is_left_alone(tmp_path, capsys):
    folder_of(tmp_path, {"index.html": "mine"})
    assert "is not an esokernel site" in refusal(capsys, tmp_path)
    assert "is a file" in refusal(capsys, tmp_path / "index.html")
    assert files_in(tmp_path) == {"index.html": "mine"}


def test_building_again_replaces_only_what_was_built(tmp_path):
    site = tmp_path / "site"
    move_into(site, folder_of(tmp_path / "first", {"index.html": "1", "old/a.js": "1"}))
    folder_of(site, {"CNAME": "mine", "files/notes": "mine"})
    check_folder(site)
    move_into(site, folder_of(tmp_path / "second", {"index.html": "2", "files/b": "2"}))
    after = {"index.html": "2", "files/b": "2", "CNAME": "mine", "files/notes": "mine"}
    assert files_in(site) == after
    assert not (site / "old").exists()
    with pytest.raises(CannotBuild, match="notes is not from an earlier build"):
        move_into(site, folder_of(tmp_path / "third", {"files/notes": "3"}))
    assert files_in(site) == after


def test_a_failure_to_get_pyodide_is_one_line(tmp_path, capsys, monkeypatch):
    site = tmp_path / "site"
    assert "it has no pyodide.mjs" in refusal(capsys, site, "--pyodide", tmp_path)
    copy = folder_of(tmp_path / "copy", dict.fromkeys(pyodide.FILES, "not Pyodide"))
    assert "Pyodide did not run" in refusal(capsys, site, "--pyodide", copy)
    monkeypatch.setenv("npm_config_offline", "true")
    monkeypatch.setenv("npm_config_cache", str(tmp_path / "empty cache"))
    assert f"could not get Pyodide {pyodide.VERSION}" in refusal(capsys, site)
    assert not site.exists()


def test_missing_contents_are_named(tmp_path, capsys):
    assert "no folder lessons" in refusal(capsys, tmp_path, "--contents", "lessons")
    (tmp_path / "broken").symlink_to("nowhere")
    assert "broken" in refusal(capsys, tmp_path / "site", "--contents", tmp_path)


@pytest.mark.parametrize("file", ["pyodide.mjs", "package.json"])
def test_another_version_of_pyodide_is_refused(tmp_path, capsys, file):
    copy = dict.fromkeys(pyodide.FILES, f'"{pyodide.VERSION}"') | {file: '{"version": "0.29.3"}'}
    line = refusal(capsys, tmp_path / "site", "--pyodide", folder_of(tmp_path / "copy", copy))
    assert f"is Pyodide 0.29.3, but a site needs {pyodide.VERSION}" in line


def test_contents_leave_out_junk_and_links_to_what_is_not_theirs(tmp_path):
    wanted = {"a.sr": "I", "week/#1 50%?.sr": "V"}
    junk = ["a.sr~", "week/__pycache__/a.txt", "node_modules/a/b.js", ".env", "env/pyvenv.cfg"]
    lessons = folder_of(tmp_path / "lessons", wanted | dict.fromkeys(junk, "junk"))
    folder_of(tmp_path / "private", {"answers.sr": "X"})
    left_out = {"key.sr": "../private/answers.sr", "all": "../private", "secret": ".env"}
    left_out |= {"week/up": "..", "module.js": "node_modules/a/b.js", "chain.sr": "key.sr"}
    for name, target in (left_out | {"week/same.sr": "../a.sr"}).items():
        (lessons / name).symlink_to(target)
    said = []
    assert gather_contents([lessons], tmp_path / "files", said.append) == 3
    assert files_in(tmp_path / "files") == wanted | {"week/same.sr": "I"}
    assert {line.split(" is left out")[0] for line in said} == {str(lessons / n) for n in left_out}


@pytest.mark.parametrize("character", ["\n", "\\"])
def test_a_name_that_no_host_can_serve_is_refused(tmp_path, capsys, character):
    lessons = folder_of(tmp_path / "lessons", {f"a{character}b.sr": "I"})
    assert f"has {character!r} in it" in refusal(capsys, tmp_path / "site", "--contents", lessons)


def test_a_change_to_one_script_renames_them_all(tmp_path):
    def addresses(name, script):
        files = {
            "tree/index.html": '<head><script src="../a.js"></script></head>',
            "jupyter-lite.json": '{"jupyter-config-data": {"federated_extensions": []}}',
            "a.js": "",
            "extensions/esokernel/b.js": script,
        }
        stamp_pages(site := folder_of(tmp_path / name, files))
        return set(re.findall(r'\w\.js\?[^"]+', (site / "tree/index.html").read_text()))

    first = addresses("first", "1")
    assert len(first) == 2 and first == addresses("again", "1")
    assert first.isdisjoint(addresses("changed", "2"))


def test_serving_gives_the_files_and_names_a_port_that_is_taken(tmp_path):
    port = free_port()
    with server_for(folder_of(tmp_path, {"a.wasm": "code"}), port) as server:
        threading.Thread(target=server.handle_request).start()
        with local.open(f"http://127.0.0.1:{port}/a.wasm") as reply:
            assert (reply.read(), reply.headers["Content-Type"]) == (b"code", "application/wasm")
        with pytest.raises(CannotBuild, match=f"cannot serve on port {port}"):
            server_for(tmp_path, port)


def test_the_front_pages_program_runs_in_either_dialect(language):
    code = INTRODUCTIONS[language]["code"]
    manual, original = (esokernel.run(language, code, dialect=d) for d in ("manual", "original"))
    assert manual.error is None
    assert manual == original
