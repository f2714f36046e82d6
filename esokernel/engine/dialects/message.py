"""Words the difference between what an instruction does in two dialects."""

from collections.abc import Sequence, Sized
from itertools import takewhile

from esokernel.engine.bytecode.steps import CallStep, Test
from esokernel.engine.dialects.dry_run import INCONCLUSIVE, DryRun, End
from esokernel.engine.language import Language
from esokernel.engine.source import clipped, printable
from esokernel.engine.values import Value

CHARACTERS_SHOWN = 40
VALUES_SHOWN = 4
_WITHOUT_A_RESULT = {
    End.FAILED: "stops with an error",
    End.TOO_LARGE: "gives a result too large to work out here",
    End.UNFINISHED: "gives a result that could not be worked out here",
}


def difference_message(
    language: Language, step: CallStep, ours: DryRun, theirs: DryRun
) -> str | None:
    """Such as "gave 1, and in the original dialect it gives 0". None only if the two agree."""
    if ours.end is End.FAILED and not ours.ran_string:
        return None  # the error itself says so
    if step.instruction.runs:
        words = _of_strings(language, step, ours, theirs)
    else:
        words = _of_outcomes(language, step, ours, theirs)
    return f"{words[0]}, and in the original dialect it {words[1]}" if words else None


def _of_strings(
    language: Language, step: CallStep, ours: DryRun, theirs: DryRun
) -> tuple[str, str] | None:
    if not language.dialects["original"][step.instruction.glyph].runs:
        return "ran its string as code", f"gives {_listed(language, theirs.stack[-1:])}"
    if ours.end is End.DONE and theirs.end in (End.DONE, End.FAILED):
        return _of_outcomes(language, step, ours, theirs)
    apart = "gives the string a stack of its own"
    if ours.end is not theirs.end or any(_unshared(language, ours.stack, theirs.stack)):
        return "let its string use the values beneath it", apart
    if ours.end in INCONCLUSIVE:
        return "ran a long string that may have used the values beneath it", apart
    return None


def _of_outcomes(
    language: Language, step: CallStep, ours: DryRun, theirs: DryRun
) -> tuple[str, str] | None:
    mine, other = _unshared(language, ours.stack, theirs.stack)
    if theirs.end in _WITHOUT_A_RESULT:
        # Its stack still holds the operands, one of which may equal our result.
        mine = mine or ours.stack[-1:] * step.instruction.results
        return f"gave {_listed(language, mine)}", _WITHOUT_A_RESULT[theirs.end]
    if ours.end is not theirs.end:
        return ("halted", "goes on") if ours.end is End.HALTED else ("went on", "halts")
    if ours.printed != theirs.printed:
        return f"printed {_quoted(ours.printed)}", f"prints {_quoted(theirs.printed)}"
    if mine or other:
        return f"gave {_listed(language, mine)}", f"gives {_listed(language, other)}"
    if ours.answer != theirs.answer:
        if isinstance(step, Test):
            words = {True: "true", False: "false"}
            return f"found its test {words[ours.answer]}", f"finds it {words[theirs.answer]}"
        return f"took {_quoted(ours.answer)}", f"takes {_quoted(theirs.answer)}"
    if repr(ours.names) != repr(theirs.names):
        return "changed a variable or an array in one way", "changes it in another"
    return None


def _unshared(
    language: Language, ours: Sequence[Value], theirs: Sequence[Value]
) -> tuple[Sequence[Value], Sequence[Value]]:
    """What each stack holds above the part that both have."""
    shared = sum(takewhile(bool, map(language.writes_alike, ours, theirs)))
    return ours[shared:], theirs[shared:]


def _listed(language: Language, values: Sequence[Value]) -> str:
    texts = [_shown(language, value) for value in values[:VALUES_SHOWN]]
    return " then ".join(texts + ["more"] * (len(values) > VALUES_SHOWN)) or "nothing"


def _shown(language: Language, value: Value) -> str:
    text = printable(language.show(value, CHARACTERS_SHOWN))
    if text.endswith("…") and isinstance(value, Sized):
        return f"{text} ({language.type_name(value)} of {len(value):,})"
    return text


def _quoted(value: Value) -> str:
    return clipped(repr(value), CHARACTERS_SHOWN)
