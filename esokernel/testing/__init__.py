"""Checks that a language's definitions are true. It needs no test library."""

from collections.abc import Iterable, Iterator

from esokernel.engine.language import Language
from esokernel.engine.values import Value
from esokernel.languages import find_language
from esokernel.testing.declarations import false_declarations
from esokernel.testing.examples import Survey
from esokernel.testing.forms import form_faults
from esokernel.testing.operands import Operands

__all__ = ["check_language"]


def check_language(language: Language | str, values: Iterable[Value] = (), seed: int = 0) -> None:
    """Raises AssertionError, with a line for each fault in the language's definitions.

    It runs each example, compares each fast form with its function, and tries what each definition
    declares. The operands are what the examples make, what the instructions make of that, and
    `values`. The same `seed` gives the same operands.
    """
    language = find_language(language) if isinstance(language, str) else language
    if faults := list(dict.fromkeys(_faults(language, list(values), seed))):
        raise AssertionError(
            "\n  ".join([f"{language.title}'s definitions are at fault:", *faults])
        )


def _faults(language: Language, values: list[Value], seed: int) -> Iterator[str]:
    survey = Survey(language)
    yield from survey.faults
    operands = Operands(survey, values, seed)
    yield from operands.faults
    compared = set()
    for use in survey.uses:
        faults, it = list(false_declarations(use, operands)), use.step.instruction
        if (it.function, id(it.fast)) not in compared:  # dialects may share them
            compared.add((it.function, id(it.fast)))
            faults += form_faults(use, operands)
        yield from (f"{use.title}: {fault}" for fault in faults)
