"""How long the stack at the cursor takes, for code that would run on or fill the memory."""

from functools import partial

from measuring import seconds, show

from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.assistance import inspection, preview_on
from esokernel.workbench.bench import Workbench

ALLOWED_SECONDS = 0.05
# For each language: a cell that has run, and the code that is being typed.
HARD_CASES = {
    "staxromana": [("", "I{}"), ("", "I{d}"), ("", "I{dr}"), ("", "I{" * 40), ("", "I." * 2_400)],
    "milkyway": [
        *(("", code) for code in ("&{}", "9999999K", "99999E", "9999E", "390l 7+i", "2&{:*}")),
        *(("", code) for code in ("9999K&{Q}", "999O", "7KN", "?{_" * 40, "1 " * 1_000_000)),
        *(("4000000K=", code) for code in ("1+", "J", "&{<}")),
        ("4000000K", "G"),
    ],
    "cartinatext": [
        ("", "a:\npush 1\neqJump a\n"),
        ("", "arr x\na:\narr.append x y\npush 1\neqJump a\n"),
    ],
    "gillian": [("", '"p$"p$'), ("", "1MMM{}"), ("", "9MR9M{A}"), ("", "99Rp*"), ("1MMRA", "p+")],
}


def previewing() -> None:
    for name, cases in HARD_CASES.items():
        times = []
        for earlier, code in cases:
            bench = Workbench(find_language(name))
            bench.run(earlier, Console(len))
            answer = partial(
                inspection, bench.session, code, len(code), partial(preview_on, bench, None)
            )
            times.append(min(seconds(answer) for _ in range(3)))
        show(f"{name}: slowest preview", max(times), ALLOWED_SECONDS)
