"""Styles and their settings."""

import copy
import os
from collections.abc import Mapping
from typing import TypeAlias

from . import _native
from ._values import FilePath, Value, value_text


class Style:
    """A look. Read and change its settings by key, as in `style["ink.width"] = 3`; `acetate styles` lists them."""

    def __init__(self, source: FilePath | None = None, settings: Mapping[str, Value] | None = None) -> None:
        """`source` is a style's name or a style file; by default `toon`, with MToon where a material declares it."""
        if source is None or _is_name(source):
            self._source = source
            self._style = _native.Style.named(None if source is None else str(source))
        else:
            self._source = os.path.abspath(source)
            self._style = _native.Style.load(source)
        self._changes: tuple[tuple[str, str], ...] = ()
        self.update(settings or {})

    def __getitem__(self, key: str) -> str:
        return self._style.get(key)

    def __setitem__(self, key: str, value: Value) -> None:
        text = value_text(value)
        self._style = self._style.set(key, text)
        self._changes += ((key, text),)

    # Without this, Python would iterate by asking for the keys 0, 1, 2 and so on.
    __iter__ = None

    def update(self, settings: Mapping[str, Value]) -> None:
        for key, value in settings.items():
            self[key] = value

    def copy(self) -> "Style":
        return copy.copy(self)

    def __copy__(self) -> "Style":
        twin = object.__new__(Style)
        twin.__dict__.update(self.__dict__)
        return twin

    def __reduce__(self) -> tuple[object, ...]:
        """Unpickling reads the source again, and repeats the changes."""
        return Style, (self._source,), None, None, iter(self._changes)


StyleLike: TypeAlias = Style | FilePath | None


def _is_name(source: FilePath) -> bool:
    """No built-in style has a dot or a slash in its name."""
    return isinstance(source, str) and not any(sign in source for sign in "./\\")


def native_style(style: StyleLike) -> _native.Style:
    return (style if isinstance(style, Style) else Style(style))._style
