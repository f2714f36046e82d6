"""Sets of workloads: programs, each with the same algorithm as a Python programmer writes it."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

Baseline: TypeAlias = Callable[[], str]  # gives what the program prints

NUMBERS = "".join([f"{n}\n" for n in range(100_000)])
PROSE = "".join([f"line {n} of a text\n" for n in range(30_000)])


class Workload(NamedTuple):
    language: str
    code: str
    baseline: Baseline
    input: str = ""


class Suite(dict[str, Workload]):
    """Workloads by name. Calling it gives the decorator that adds a baseline's workload."""

    def __call__(self, language: str, code: str, input: str = "") -> Callable[[Baseline], Baseline]:
        def add(baseline: Baseline) -> Baseline:
            self[baseline.__name__] = Workload(language, code, baseline, input)
            return baseline

        return add


def cartina(commands: str) -> str:
    """CartinaText, from commands with semicolons between them."""
    return "\n".join(command.strip() for command in commands.split(";")) + "\n"


def counted_down(count: int, body: str) -> str:
    """A CartinaText loop, with n from `count` down to 1."""
    step = "pushVar n\npush 1\nsub\ndupe\nsetVar n\npush 0\n>\neqJump again"
    return f"arr a\npush {count}\npush 0\nadd\nsetVar n\nagain:\n{body}\n{step}\n"
