"""The same small jobs in each language, so that one test can serve all four."""

from typing import NamedTuple


class Sample(NamedTuple):
    ten: str
    five: str
    add: str
    shown: dict  # how the table writes 10, 5 and their sum
    fails: str  # pushes, and then fails at its last character
    endless: str
    loop: str  # three lines or more, with a body that starts on line 3 and runs three times
    unfinished: str
    swap: tuple  # an instruction's name and glyph
    reads: str | None = None  # reads a line, and prints it
    differs: str = ""


SAMPLES = {
    "staxromana": Sample(
        "X", "V", "+", {10: "X", 5: "V", 15: "XV"}, "I I¬/", "I{}", "III\n{\nI -\n}", "I {",
        ("swap", "$"), '_@"', "I I&",
    ),
    "milkyway": Sample(
        "10", "5", "+", {10: "10", 5: "5", 15: "15"}, "1 0/", "&{}", "3\n&{~\n1 -\n}", '"a',
        ("swap", ";"), "¢!", "2 3h",
    ),
    "cartinatext": Sample(
        "push 10", "push 5", "add", {10: "'10'", 5: "'5'", 15: "15.0"}, "push a\npush 1\n<",
        "a:\npush 1\neqJump a", "push 3\nagain:\npush 1\nsub\ndupe\npush 0\n>\neqJump again",
        "push 1\neqJump below", ("swap", "swap"), "read\ntop", "push 1\npush 2\n<",
    ),
    "gillian": Sample(
        "10", "5", "+", {10: "10", 5: "5", 15: "15"}, '1"a"+', "1MMMMM{}", "7 3\n{\n1 +\n}", "3{1",
        ("duplicate", "p"), None, "3R",
    ),
}  # fmt: skip
