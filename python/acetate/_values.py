"""Python's values as the native module takes them."""

import numbers
import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self, TypeAlias, TypeGuard, TypeVar

from ._errors import UsageError

FilePath: TypeAlias = str | os.PathLike[str]
Size: TypeAlias = int | Sequence[int]
Vector: TypeAlias = Sequence[float]
Names: TypeAlias = str | int | Iterable[str | int]
Color: TypeAlias = str | Sequence[float]
Value: TypeAlias = bool | float | FilePath | Sequence[float] | Sequence[str]

T = TypeVar("T")

LARGEST_COUNT = 2**32 - 1


@dataclass
class Options:
    """A function's keyword arguments, as the fields of a subclass."""

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        known = [field.name for field in fields(cls)]
        for name in options:
            if name not in known:
                raise TypeError(f"unknown option {name!r}; choose from {', '.join(known)}")
        return cls(**options)


def of_type(name: str, value: T, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be an acetate.{kind.__name__}, not {value!r}")
    return value


def is_many(value: object) -> TypeGuard[Iterable[Any]]:
    """A text is one value, and so is a NumPy array of no dimensions."""
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def optional_number(name: str, value: float | None) -> float | None:
    if value is not None and not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return value


def name_or_index(value: str | int | None) -> str | None:
    return None if value is None else str(value)


def count(name: str, value: int) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        whole = -1
    if not 0 <= whole <= LARGEST_COUNT:
        raise UsageError(f"{name} must be a whole number from 0 to {LARGEST_COUNT}, not {value!r}")
    return whole


def pair(name: str, value: Size) -> tuple[int, int]:
    """One number stands for both."""
    sides: list[Any] = list(value) if is_many(value) else [value, value]
    if len(sides) != 2:
        raise UsageError(f"{name} must be one number or two, not {value!r}")
    return count(name, sides[0]), count(name, sides[1])


def vector(name: str, value: Vector) -> tuple[float, float, float]:
    try:
        x, y, z = map(float, value if is_many(value) else [])
    except (TypeError, ValueError):
        raise UsageError(f"{name} must be three numbers, not {value!r}") from None
    return x, y, z


def names(value: Names) -> list[str]:
    return [str(name) for name in value] if is_many(value) else [str(value)]


def setting_text(value: Value) -> str:
    """As it would be written after `--set KEY=`."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if is_many(value):
        return ",".join(map(setting_text, value)) or "none"
    return str(value).lower()
