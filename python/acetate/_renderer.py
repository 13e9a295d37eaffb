"""Vulkan devices."""

import atexit
from typing import Self

from . import _native
from ._values import name_or_index, of_type


class Renderer:
    """A Vulkan device, opened when it is first used. Calls that are given none share one."""

    def __init__(self, device: int | str | None = None, *, validate: bool = False) -> None:
        """`device` is an index or part of a name, as `acetate devices` lists them."""
        self._renderer = _native.Renderer(name_or_index(device), validate)

    @property
    def device_name(self) -> str:
        return self._renderer.device_name()

    def close(self) -> None:
        """Frees the device and the models on it. Another call opens it again."""
        self._renderer.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


_shared = Renderer()
atexit.register(_native.stop_drawing)


def native_renderer(renderer: Renderer | None) -> _native.Renderer:
    return of_type("renderer", renderer or _shared, Renderer)._renderer
