"""Sprite sheets."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Literal

from . import _native
from ._image import Image
from ._renderer import Renderer, native_renderer
from ._scene import SceneLike, native_scene
from ._style import StyleLike, native_style
from ._values import Color, FilePath, Names, Size, Value, count, names, of_type, optional_number, pair, setting_text
from ._view import Light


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
        cell_size, pivot, pixels_per_unit = sheet.layout()
        self.cell_size = pair("cell_size", cell_size)
        self.pivot = pair("pivot", pivot)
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


def sprites(
    scene: SceneLike,
    *,
    animations: Names = (),
    once: bool | Names = False,
    time: float | None = None,
    frames: int | None = None,
    fps: float | None = None,
    in_place: bool = False,
    size: Size | None = None,
    pixels_per_unit: float | None = None,
    pivot: Sequence[int] | None = None,
    directions: int = 8,
    view: Literal["three-quarter", "side", "top-down", "isometric", "2:1"] = "three-quarter",
    azimuth: float | None = None,
    elevation: float | None = None,
    trim: bool = False,
    padding: int | None = None,
    max_size: Size = 4096,
    normals: bool = False,
    depth: bool = False,
    godot: bool = False,
    layers: Mapping[str, Names] | None = None,
    shadow_layer: bool = False,
    bones: Names = (),
    style: StyleLike = None,
    settings: Mapping[str, Value] | None = None,
    background: Color | None = None,
    light: Light | None = None,
    renderer: Renderer | None = None,
) -> SpriteSheet:
    """Draws clips from several directions. The options mean what the flags of `acetate sprites` do."""
    settings = settings or {}
    if isinstance(once, bool):
        once = ["all"] if once else []
    options = SimpleNamespace(
        animations=names(animations),
        once=names(once),
        time=optional_number("time", time),
        frames=None if frames is None else count("frames", frames),
        fps=optional_number("fps", fps),
        in_place=bool(in_place),
        size=None if size is None else pair("size", size),
        pixels_per_unit=optional_number("pixels_per_unit", pixels_per_unit),
        pivot=None if pivot is None else pair("pivot", pivot),
        directions=count("directions", directions),
        view=view,
        azimuth=optional_number("azimuth", azimuth),
        elevation=optional_number("elevation", elevation),
        trim=bool(trim),
        padding=None if padding is None else count("padding", padding),
        max_size=pair("max_size", max_size),
        normals=bool(normals),
        depth=bool(depth),
        godot=bool(godot),
        layers=[f"{name}={','.join(names(patterns))}" for name, patterns in (layers or {}).items()],
        shadow_layer=bool(shadow_layer),
        bones=names(bones),
        background=setting_text(settings.get("background", "transparent") if background is None else background),
        light=of_type("light", light or Light(), Light),
    )
    look = native_style(style, settings)
    return SpriteSheet(native_renderer(renderer).render_sprites(native_scene(scene), look, options))
