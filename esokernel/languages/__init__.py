"""Finds languages: the built-in ones, and any in the entry point group `esokernel.languages`."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

from esokernel.engine.errors import did_you_mean
from esokernel.engine.language import Language

if TYPE_CHECKING:
    from importlib.metadata import EntryPoints

# Reading entry points takes longer than a short program runs, so these are found without.
BUILT_IN = ("staxromana", "milkyway", "cartinatext", "gillian")


def _entry_points() -> "EntryPoints":
    from importlib.metadata import entry_points

    return entry_points(group="esokernel.languages")


def language_names() -> list[str]:
    return [*BUILT_IN, *sorted(_entry_points().names - set(BUILT_IN))]


def find_language(name: str) -> Language:
    """Raises ValueError."""
    if name in BUILT_IN:
        return cast(Language, import_module(f"{__name__}.{name}").LANGUAGE)
    for entry_point in _entry_points().select(name=name):
        return cast(Language, entry_point.load())
    names = language_names()
    hint = did_you_mean(name, names, f"The languages are {', '.join(names)}.")
    raise ValueError(f"there is no language called {name!r}. {hint}")


def language_for_extension(extension: str) -> Language | None:
    for names in (lambda: BUILT_IN, language_names):
        for language in map(find_language, names()):
            if language.extension == extension.lower():
                return language
    return None
