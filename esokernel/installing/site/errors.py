"""Why a site could not be built."""

from typing import Any

# How to run a tool, so that `last_line` can tell why it failed.
CAPTURED: dict[str, Any] = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}


class CannotBuild(Exception):
    """Its text is one line that names the cause."""


def last_line(output: str) -> str:
    return (output.strip().splitlines() or ["it gave no reason"])[-1].strip()
