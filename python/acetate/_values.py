"""Python's values as the native module takes them."""

import numbers
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeGuard, TypeVar

from ._errors import UsageError

FilePath: TypeAlias = str | os.PathLike[str]
Size: TypeAlias = int | Sequence[int]
Vector: TypeAlias = Sequence[float]
Names: TypeAlias = str | int | Iterable[str | int]
Color: TypeAlias = str | Sequence[float]
Value: TypeAlias = bool | float | FilePath | Sequence[float] | Sequence[str]
Keywords: TypeAlias = list[tuple[str, list[str]]]

T = TypeVar("T")


def native_keywords(options: Mapping[str, Any], known: Collection[str]) -> Keywords:
    """Each option with its texts, as they would follow its flag. `None` stands for an option's default."""
    keywords = []
    for key, value in options.items():
        if key not in known:
            raise TypeError(f"unknown option {key!r}; choose from {', '.join(known)}")
        if isinstance(value, Mapping):
            keywords.append((key, [f"{name}={value_text(item)}" for name, item in value.items()]))
        elif is_many(value):
            keywords.append((key, [value_text(item) for item in value]))
        elif value is not None:
            keywords.append((key, [value_text(value)]))
    return keywords


def of_type(name: str, value: T, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be an acetate.{kind.__name__}, not {value!r}")
    return value


def is_many(value: object) -> TypeGuard[Iterable[Any]]:
    """A text is one value, and so is a NumPy array of no dimensions."""
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def name_or_index(value: str | int | None) -> str | None:
    return None if value is None else str(value)


def vector(name: str, value: Vector) -> tuple[float, float, float]:
    try:
        x, y, z = map(float, value if is_many(value) else [])
    except (TypeError, ValueError):
        raise UsageError(f"{name} must be three numbers, not {value!r}") from None
    return x, y, z


def value_text(value: Value) -> str:
    """As it would be written after a flag, or after `--set KEY=`."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if is_many(value):
        return ",".join(map(value_text, value)) or "none"
    if isinstance(value, numbers.Rational) and value.denominator != 1:
        return str(float(value))
    return str(value).lower()
