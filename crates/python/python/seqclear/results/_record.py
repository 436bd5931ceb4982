"""The objects of a JSON report, as attributes with exact types.

A subclass lists the keys as annotations. Each is converted when it is first read, so a result of
which a loop reads one count costs little more than its search.
"""

import inspect
import itertools
import pickle
import types
import typing
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from seqclear._amounts import fraction, fraction_or_infinity, to_float, whole

_SHOWN_ITEMS = 8
_SHOWN_BITS = 64


def _convert(value: Any, kind: Any) -> Any:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if value is None:
        return None
    if origin in (types.UnionType, typing.Union):
        # The only float is infinity.
        return fraction_or_infinity(value) if float in parts else _convert(value, parts[0])
    if origin is tuple:
        kinds = itertools.repeat(parts[0]) if parts[-1] is Ellipsis else parts
        return tuple(value) if parts[0] is str else tuple(map(_convert, value, kinds))
    if origin is dict:
        return {key: _convert(it, parts[1]) for key, it in value.items()}
    if kind is Fraction:
        return fraction(value)
    if kind is int:
        return whole(value)
    return kind(value) if origin is None and issubclass(kind, Record) else value


def shown(value: Any) -> str:
    """A `repr` that stays short, and does not fail on a number of thousands of digits."""
    if isinstance(value, Fraction) and value.denominator.bit_length() > _SHOWN_BITS:
        return f"~{to_float(value)!r}"
    if isinstance(value, Fraction | int) and value.numerator.bit_length() > _SHOWN_BITS:
        return f"~{Decimal(int(value)):.6e}"
    if isinstance(value, dict | tuple):
        keys = itertools.islice(value, _SHOWN_ITEMS)
        items = [
            shown(it) + (f": {shown(value[it])}" if type(value) is dict else "") for it in keys
        ]
        text = ", ".join(items + ["..."] * (len(value) > _SHOWN_ITEMS))
        return f"{{{text}}}" if isinstance(value, dict) else f"({text}{',' * (len(value) == 1)})"
    return repr(value)


class _Key(property):
    """One attribute, which is converted once."""

    def __init__(self, name: str, kind: Any) -> None:
        super().__init__(self._read, self._refuse, doc=f"The report's `{name.rstrip('_')}`.")
        self.name, self.kind = name, kind

    def _read(self, record: "Record") -> Any:
        if self.name not in vars(record):
            # `from` is a keyword.
            vars(record)[self.name] = record._value(self.name.rstrip("_"), self.kind)
        return vars(record)[self.name]

    def _refuse(self, record: "Record", value: object) -> None:
        raise AttributeError(f"a result cannot be changed, so {self.name!r} cannot be set")


class Record:
    """An object of a JSON report. Its keys are attributes, and one that it lacks is None."""

    _keys: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        own = {name: it for name, it in inspect.get_annotations(cls).items() if name[0] != "_"}
        for name, kind in own.items():
            setattr(cls, name, _Key(name, kind))
        inherited = (key for base in cls.__bases__ for key in getattr(base, "_keys", ()))
        cls._keys = tuple(dict.fromkeys([*inherited, *own]))
        # Pickles name the class by this, so the files here can change.
        cls.__module__ = "seqclear.results"

    def __init__(self, data: dict[str, Any]) -> None:
        self._data = data

    def _value(self, key: str, kind: Any) -> Any:
        return _convert(self._data.get(key), kind)

    def to_dict(self) -> dict[str, Any]:
        """This part of the command's `--json` report, in which exact numbers are strings."""
        # Several times as fast as `copy.deepcopy`, which would take as long as a small search.
        copy: dict[str, Any] = pickle.loads(pickle.dumps(self._data))
        return copy

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, type(self)) else NotImplemented

    def __repr__(self) -> str:
        keys = (key for key in self._keys if key.rstrip("_") in self._data)
        fields = ", ".join(f"{key}={shown(getattr(self, key))}" for key in keys)
        return f"{type(self).__name__}({fields})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._data,)
