"""The commits that were released, oldest first, and a way to read them."""

import io
import subprocess
import zipfile

import pytest

from tools.generate import ROOT

RELEASES = ["65b8c44", "8c16d89", "0ebcea1"]


def unpack(release, folder):
    command = ["git", "archive", "--format=zip", release]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"this clone lacks the history to read the release {release}")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder
