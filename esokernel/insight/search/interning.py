"""Interns values: equal ones share one handle, so stacks are quick to hash and compare."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NoReturn, TypeAlias

from esokernel.engine.language import Language
from esokernel.engine.limits import BYTES_AN_ITEM, MEGABYTE
from esokernel.engine.values import Value, size_of

CACHED_BYTES = 60 * MEGABYTE
BYTES_AN_ENTRY = 200
BYTES_A_PLACE = 8  # on a stack


class Unknown:
    """Stands for any value at all. Whatever looks at it fails."""

    __slots__ = ()

    def _refuse(self, *others: object) -> NoReturn:
        raise TypeError("this value is not known")

    __bool__ = __eq__ = __hash__ = _refuse

    def __repr__(self) -> str:
        return f"<{id(self)}>"


class Handle:
    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value


Handles: TypeAlias = tuple[Handle, ...]  # a stack of interned values


class Interner:
    """Hands out handles, and bounds the search's caches: when they are full, it empties them.

    A value may then get a second handle, which only repeats work. A wanted value never does.
    """

    def __init__(self, language: Language, accepts: Callable[[Value], bool]) -> None:
        self.value_bytes = 0  # about what all the values so far have taken
        self.goes_by_equality = language.interchangeable is None
        self._language = language
        self._accepts = accepts
        self._handles: dict[Hashable, Handle | None] = {}
        self._kept: dict[Hashable, Handle | None] = {}
        self._wanted: list[Handle] = []
        self._caches: list[dict[Any, Any]] = [self._handles]
        self._room = CACHED_BYTES

    def keep(self, values: Iterable[Value]) -> Handles:
        """Handles that last, for the stacks that the search starts from and looks for."""
        handles = []
        for value in values:
            handles.append(handle := self.handle(value) or Handle(value))
            self._kept[self._key(value)] = handle
            if handle not in self._wanted:
                self._wanted.append(handle)
        self._handles.update(self._kept)
        return tuple(handles)

    def handle(self, value: Value) -> Handle | None:
        """None for a value that the search does not go on with."""
        key = value if type(value) is int else self._key(value)
        if key in self._handles:
            return self._handles[key]
        size = BYTES_AN_ENTRY + size_of(value) * BYTES_AN_ITEM
        self.value_bytes += size
        self.charge(size)
        handle = self._handles[key] = self._new_handle(value)
        return handle

    def stack(self, values: Iterable[Value]) -> Handles | None:
        handles: tuple[Any, ...] = tuple(map(self.handle, values))
        return None if None in handles else handles

    def new_cache(self) -> dict[Any, Any]:
        self._caches.append({})
        return self._caches[-1]

    def charge(self, size: int) -> None:
        """Call this for each new entry in a cache."""
        self._room -= size
        if self._room < 0:
            for cache in self._caches:
                cache.clear()
            self._handles.update(self._kept)
            self._room = CACHED_BYTES

    def _new_handle(self, value: Value) -> Handle | None:
        if not self._accepts(value):
            return None
        if (is_alike := self._language.interchangeable) and type(value) is not Unknown:
            for handle in self._wanted:
                if type(handle.value) is not Unknown and is_alike(value, handle.value):
                    return handle
        return Handle(value)

    def _key(self, value: Value) -> Hashable:
        """Python's own equality will not do: 1 is not 1.0 here, nor is 0.0 the same as -0.0."""
        kind: Any = type(value)
        if kind is int:
            return int(value)
        if kind is str or (kind is float and value and value == value):
            return kind, value
        if kind.__repr__ is not object.__repr__:
            return kind, repr(value)
        export = self._language.export
        if export and type(plain := export(value)) is not kind:
            return self._key(plain)
        return kind, "".join(self._language.write(value, None))
