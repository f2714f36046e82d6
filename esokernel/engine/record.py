"""A frozen record whose fields can be declared in groups, as base classes.

A NamedTuple cannot inherit fields, and importing `dataclasses` would add a fifth to the time that
the command line takes to start.
"""

from typing import Any, ClassVar, NoReturn, Self, dataclass_transform


@dataclass_transform(kw_only_default=True)
class Record:
    """Subclasses annotate their fields, as in a dataclass. Two records are equal only if one."""

    _fields: ClassVar[tuple[str, ...]] = ()
    _field_defaults: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        inherited = (name for base in cls.__bases__ for name in getattr(base, "_fields", ()))
        cls._fields = (*inherited, *cls.__annotations__)
        cls._field_defaults = {n: getattr(cls, n) for n in cls._fields if hasattr(cls, n)}

    def __init__(self, *values: Any, **named: Any) -> None:
        fields = vars(self)
        fields.update(
            self._field_defaults, **dict(zip(self._fields, values, strict=False)), **named
        )
        for name in fields.keys() ^ self._fields:
            fault = "has no field called" if name in fields else "needs the field"
            raise TypeError(f"{type(self).__name__} {fault} {name}")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed: use _replace({name}=…)")

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{name: getattr(self, name) for name in self._fields} | changes)
