"""Runs our commands, as a shell would in the plainest locale."""

import os
import subprocess
import sys
from pathlib import Path

COMMANDS = Path(sys.executable).parent
PLAIN_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def call(command, *arguments, stdin=""):
    done = subprocess.run(
        [COMMANDS / command, *arguments],
        input=stdin.encode(),
        capture_output=True,
        env=os.environ | PLAIN_LOCALE,
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()
