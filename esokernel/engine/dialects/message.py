"""Words the difference between what an instruction does in two dialects."""

from collections.abc import Sequence, Sized

from esokernel.engine.bytecode.steps import CallStep, Test
from esokernel.engine.dialects.dry_run import End, Outcome
from esokernel.engine.language import Language
from esokernel.engine.printing import shortened
from esokernel.engine.source import printable
from esokernel.engine.values import Value, size_of

CHARACTERS_COMPARED = 2_000
CHARACTERS_SHOWN = 40
VALUES_SHOWN = 4


def contrast(language: Language, step: CallStep, ours: Outcome, theirs: Outcome) -> str | None:
    """Such as "gave 1, and the author's interpreter gives 0". None if no difference is known."""
    if ours.end is End.FAILED and not ours.ran_string:
        return None  # the error itself says so
    if step.instruction.runs:
        words = _of_strings(language, step, ours, theirs)
    else:
        words = _of_outcomes(language, step, ours, theirs)
    return f"{words[0]}, and the author's interpreter {words[1]}" if words else None


def _of_strings(
    language: Language, step: CallStep, ours: Outcome, theirs: Outcome
) -> tuple[str, str] | None:
    if not language.dialects["original"][step.instruction.glyph].runs:
        return "ran its string as code", f"gives {_listed(language, theirs.stack[-1:])}"
    if ours.end is End.DONE and theirs.end in (End.DONE, End.FAILED):
        return _of_outcomes(language, step, ours, theirs)
    if ours.end is theirs.end and not any(_unshared(language, ours.stack, theirs.stack)):
        return None
    return "let its string use the values beneath it", "gives the string a stack of its own"


def _of_outcomes(
    language: Language, step: CallStep, ours: Outcome, theirs: Outcome
) -> tuple[str, str] | None:
    if End.UNFINISHED in (ours.end, theirs.end):
        return None
    mine, other = _unshared(language, ours.stack, theirs.stack)
    gave = f"gave {_listed(language, mine)}"
    if theirs.end in (End.FAILED, End.TOO_LARGE):
        # Its stack still holds the operands, one of which may equal our result.
        gave = f"gave {_listed(language, mine or ours.stack[-1:] * step.instruction.results)}"
        failed = theirs.end is End.FAILED
        return (
            gave,
            "stops with an error" if failed else "gives a result too large to work out here",
        )
    if ours.end is not theirs.end:
        return ("halted", "goes on") if ours.end is End.HALTED else ("went on", "halts")
    if ours.printed != theirs.printed:
        return f"printed {_quoted(ours.printed)}", f"prints {_quoted(theirs.printed)}"
    if mine or other:
        return gave, f"gives {_listed(language, other)}"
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
    shared = 0
    for a, b in zip(ours, theirs, strict=False):
        if a is not b and _fingerprint(language, a) != _fingerprint(language, b):
            break
        shared += 1
    return ours[shared:], theirs[shared:]


def _fingerprint(language: Language, value: Value) -> tuple[str, int]:
    text = language.show(value, CHARACTERS_COMPARED)
    return text, size_of(value) if len(text) == CHARACTERS_COMPARED else 0


def _listed(language: Language, values: Sequence[Value]) -> str:
    texts = [_shown(language, value) for value in values[:VALUES_SHOWN]]
    return " then ".join(texts + ["more"] * (len(values) > VALUES_SHOWN)) or "nothing"


def _shown(language: Language, value: Value) -> str:
    text = printable(language.show(value, CHARACTERS_SHOWN))
    if text.endswith("…") and isinstance(value, Sized):
        return f"{text} ({language.type_name(value)} of {len(value):,})"
    return text


def _quoted(value: Value) -> str:
    return shortened([repr(value)], CHARACTERS_SHOWN)
