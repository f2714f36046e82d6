import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.version import Version

from esokernel import __version__
from esokernel.cli import main
from esokernel.languages import BUILT_IN
from tests.releases import RELEASES, unpack
from tests.servers import free_port, local, serving

ROOT = Path(__file__).parents[1]
TITLES = {"StaxRomana", "Milky Way", "CartinaText", "Gillian"}
TUTORIALS = sorted(file.name for file in (ROOT / "notebooks").glob("*.ipynb"))


def test_registering_twice_and_then_removing_only_our_own(tmp_path):
    kernels = tmp_path / "share/jupyter/kernels"
    for _ in range(2):
        assert main(["install", "--prefix", str(tmp_path)]) == 0
    for name in BUILT_IN:
        assert json.loads((kernels / name / "kernel.json").read_text())["argv"][0] == sys.executable
        assert (kernels / name / "logo-64x64.png").read_bytes().startswith(b"\x89PNG")
    (kernels / "gillian/kernel.json").write_text('{"argv": ["another"]}')
    assert main(["uninstall", "--prefix", str(tmp_path)]) == 0
    assert [folder.name for folder in kernels.iterdir()] == ["gillian"]


def test_copying_the_tutorials_keeps_someones_work(tmp_path):
    (tmp_path / TUTORIALS[0]).write_text("mine")
    assert main(["tutorials", str(tmp_path), "--no-open"]) == 0
    assert sorted(file.name for file in tmp_path.iterdir()) == TUTORIALS
    assert (tmp_path / TUTORIALS[0]).read_text() == "mine"


@pytest.mark.parametrize("release", RELEASES)
def test_changed_code_has_a_higher_version_than_a_release(release, tmp_path):
    """Or pip would keep the release, and call it up to date."""
    script = "import esokernel; print(esokernel.__version__)"
    released = run(sys.executable, "-c", script, cwd=unpack(release, tmp_path))
    shipped = ["esokernel", "frontend", "kernelspecs", "notebooks", "pyproject.toml"]
    changed = run("git", "diff", "--name-only", release, "--", *shipped, cwd=ROOT)
    assert not changed or Version(__version__) > Version(released)


def run(*command, **options):
    return subprocess.check_output(command, encoding="utf-8", **options)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the project, for a user with no environment and no kernels."""
    copy = tmp_path / "a checkout"
    listed = run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines()
    for name in filter(lambda name: (ROOT / name).exists(), listed):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    for name in ("JUPYTER_PATH", "VIRTUAL_ENV", "PYTHONPATH"):
        monkeypatch.delenv(name, raising=False)
    folders = os.environ["PATH"].split(os.pathsep)
    monkeypatch.setenv("PATH", os.pathsep.join(f for f in folders if not f.startswith(sys.prefix)))
    monkeypatch.chdir(tmp_path)
    return copy


def titles_in(environment):
    listing = json.loads(run(environment / "bin/jupyter", "kernelspec", "list", "--json"))
    return {kernel["spec"]["display_name"] for kernel in listing["kernelspecs"].values()}


@pytest.mark.installs
@pytest.mark.timeout(1200)
@pytest.mark.parametrize("source", ["wheel", "git URL"])
def test_pip_alone_makes_the_kernels_appear(source, checkout, tmp_path):
    environment = tmp_path / "clean"
    run(sys.executable, "-m", "venv", environment)
    pip = environment / "bin/pip"
    if source == "wheel":
        run(pip, "wheel", "--no-deps", checkout)
        (target,) = tmp_path.glob("esokernel-*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
            run(*git, *arguments, cwd=checkout)
        target = f"git+{checkout.as_uri()}"
    run(pip, "install", target)
    shutil.rmtree(checkout)
    assert titles_in(environment) >= TITLES
    assert (environment / "share/jupyter/labextensions/esokernel/plugins/container.js").exists()
    Path("sum.sr").write_text("X V + #")
    assert run(environment / "bin/jupyter", "run", "--kernel=staxromana", "sum.sr")[:3] == "XV\n"
    run(environment / "bin/esokernel", "tutorials", "--no-open")
    assert sorted(file.name for file in Path("esokernel-tutorials").iterdir()) == TUTORIALS


@pytest.mark.installs
@pytest.mark.timeout(1200)
def test_the_wheel_builds_and_serves_a_site_with_no_node_installed(checkout, tmp_path):
    scripts = tmp_path / "clean/bin"
    run(sys.executable, "-m", "venv", scripts.parent)
    run(scripts / "pip", "install", f"{checkout}[site]")
    shutil.rmtree(checkout)
    port = free_port()
    command = [scripts / "esokernel", "site", "public", "--serve", f"--port={port}"]
    with serving(command, port, env=os.environ | {"PATH": str(scripts)}) as address:
        front = local.open(address).read().decode()
        reference = local.open(f"{address}/reference/gillian.html").read().decode()
        files = json.load(local.open(f"{address}/api/contents/all.json"))["content"]
        assert local.open(f"{address}/python/pyodide.asm.wasm").read(4) == b"\0asm"
    assert all(title in front for title in TITLES)
    assert 'id="dialects"' in reference, "the manual's own text is missing"
    assert sorted(file["name"] for file in files) == TUTORIALS


@pytest.mark.installs
@pytest.mark.timeout(1200)
def test_the_installer_goes_from_nothing_to_the_tutorials(checkout):
    install = [Path(sys.base_prefix, "bin/python3"), checkout / "install.py"]
    port = free_port()
    for_jupyter = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token=t"]
    with serving([*install, "--open", *for_jupyter], port) as address:
        kernels = json.load(local.open(f"{address}/api/kernelspecs?token=t"))["kernelspecs"]
        files = json.load(local.open(f"{address}/api/contents?token=t"))["content"]
    assert {kernel["spec"]["display_name"] for kernel in kernels.values()} >= TITLES
    assert sorted(file["name"] for file in files) == TUTORIALS
    assert "installed already" in run(*install)
    run(*install, "--uninstall")
    assert not titles_in(checkout / ".venv") & TITLES
    (checkout / "frontend/extension/plugins/keyboard.css").write_text("/* newer */")
    run(*install)
    assert "newer" in next(checkout.glob(".venv/share/**/keyboard.css")).read_text()
    assert titles_in(checkout / ".venv") >= TITLES
