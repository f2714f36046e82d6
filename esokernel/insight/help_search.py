"""Searches the help, by its own words and by those that a beginner would try."""

import re
from collections.abc import Sequence
from typing import NamedTuple

# Any of these also finds the names that have another of its line.
RELATED_WORDS = (
    "loop repeat while for each iterate map jump goto",
    "if else then branch condition conditional jump",
    "number numeral integer digit zero nulla negative literal",
    "text string character literal",
    "list array sequence range",
    "copy copies duplicate dup clone",
    "delete drop remove pop discard clear erase",
    "clear reset restart empty starting initial",
    "swap exchange switch",
    "input read stdin ask",
    "output print write show stdout",
    "end halt stop exit quit",
    "compare comparison equal less greater",
    "add plus sum",
    "subtract minus",
    "multiply times product",
    "modulo mod remainder",
    "trace debug step",
)
SHORT_WORD = 3  # one such as "if" is in too many sentences to be looked for there first


class Searchable(NamedTuple):
    name: str
    text: str  # with its group's title


def matches(entries: Sequence[Searchable], query: str) -> list[bool]:
    """For each entry, whether it has every word of the query. Failing that, any piece will do."""
    found = [_with_word(entries, word) for word in _words(query)]
    by_words = [all(column) for column in zip(*found, strict=True)]
    if any(by_words):
        return by_words
    return [query.lower() in " ".join(entry).lower() for entry in entries]


def _with_word(entries: Sequence[Searchable], word: str) -> list[bool]:
    related = {word}.union(*(words for words in map(_words, RELATED_WORDS) if word in words))
    by_name = [not related.isdisjoint(_words(entry.name)) for entry in entries]
    if len(word) <= SHORT_WORD and any(by_name):
        return by_name
    by_start = (any(w.startswith(word) for w in _words(" ".join(entry))) for entry in entries)
    return [a or b for a, b in zip(by_name, by_start, strict=True)]


def _words(text: str) -> list[str]:
    """In lower case, and without the s of a plural."""
    return [re.sub(r"(?<=...)s$", "", word) for word in re.findall(r"[^\W_]+", text.lower())]
