"""docs/compiler.md shows what the compiler really makes of its loop."""

import re
from pathlib import Path

from esokernel import Session
from esokernel.engine.bytecode.lowering import jump_target, lower

PAGE = (Path(__file__).parents[3] / "docs/compiler.md").read_text("utf-8")


def blocks(kind):
    return re.findall(rf"^```{kind}\n(.*?)\n```", PAGE, re.S | re.M)


def listing(code):
    lines = []
    for position, step in enumerate(lower(Session("milkyway").parse(code))):
        name, target = type(step).__name__, jump_target(step)
        name = "Apply" if name.startswith("_") else name
        jump = "" if target is None else f"to {target}"
        lines.append(f"{position:2}  {name:10} {step.span.of(code):6} {jump}".rstrip())
    return "\n".join(lines)


def test_the_steps():
    assert blocks("steps") == [listing(*blocks("milkyway"))]


def test_the_python_before_and_after_a_guard_fails(compiled_sources):
    Session("milkyway").run(*blocks("milkyway"))
    first, second = compiled_sources
    changed = [line.strip() for line in second.splitlines() if line not in first.splitlines()]
    assert blocks("compiled") == [first, *changed]
