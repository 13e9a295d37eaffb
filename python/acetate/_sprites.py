"""Sprite sheets."""

import json
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._call import SpriteOptions, native_call
from ._image import Image
from ._scene import SceneLike
from ._values import FilePath


@dataclass(frozen=True)
class SpritePage:
    image: Image
    data: dict[str, Any]
    """Where each frame is, in Aseprite's format."""
    others: dict[str, Image]
    """By what their files' names add to the sheet's: `normal`, `depth`, `shadow`, a layer's name."""


class SpriteSheet:
    def __init__(self, sheet: _native.SpriteSheet) -> None:
        self._sheet = sheet
        (width, height), (x, y), pixels_per_unit = sheet.layout()
        self.cell_size = width, height
        self.pivot = x, y
        """Where the model stands, in pixels from a cell's top left corner."""
        self.pixels_per_unit = pixels_per_unit

    @cached_property
    def pages(self) -> list[SpritePage]:
        """Their data names the files as `save("sheet.png")` would."""
        pages = []
        for text, planes in self._sheet.pages("sheet.png"):
            images = {name: Image(pixels) for name, pixels in planes}
            pages.append(SpritePage(images.pop(""), json.loads(text), images))
        return pages

    def save(self, path: FilePath) -> list[Path]:
        """Writes a PNG or WebP with Aseprite's JSON and the other images beside it. Returns all the files."""
        files, note = self._sheet.save(path)
        if note is not None:
            warnings.warn(note, stacklevel=2)
        return files

    def _repr_png_(self) -> bytes:
        return self.pages[0].image.to_png()


def sprites(scene: SceneLike, **options: Unpack[SpriteOptions]) -> SpriteSheet:
    """Draws clips from several directions. The options mean what the flags of `acetate sprites` do."""
    if isinstance(options.get("once"), bool):
        options["once"] = ["all"] if options["once"] else []
    renderer, call = native_call(scene, options, SpriteOptions.__annotations__)
    return SpriteSheet(renderer.render_sprites(call))
