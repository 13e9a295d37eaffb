"""Stills, line drawings and animations."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TypedDict, Unpack

from . import _native
from ._errors import ModelWarning
from ._image import Drawing, Image, PassTiming, Timings
from ._renderer import Renderer, native_renderer
from ._scene import SceneLike, native_scene
from ._style import StyleLike, native_style
from ._values import Color, FilePath, Options, Size, Value, count, of_type, optional_number, pair
from ._view import Camera, Light


class PictureOptions(TypedDict, total=False):
    style: StyleLike
    settings: Mapping[str, Value] | None
    size: Size
    background: Color | None
    lines_only: bool
    camera: Camera | None
    light: Light | None
    renderer: Renderer | None


class AnimationOptions(PictureOptions, total=False):
    animation: str | int | None
    turntable: bool
    orbit_light: bool
    frames: int | None
    fps: float | None
    once: bool
    in_place: bool


@dataclass
class _Picture(Options):
    style: StyleLike = None
    settings: Mapping[str, Value] | None = None
    size: Size = 1024
    background: Color | None = None
    lines_only: bool = False
    camera: Camera | None = None
    light: Light | None = None
    renderer: Renderer | None = None

    def native_style(self) -> _native.Style:
        settings: dict[str, Value] = {"ink.only": True, "background": "transparent"} if self.lines_only else {}
        settings.update(self.settings or {})
        if self.background is not None:
            settings["background"] = self.background
        return native_style(self.style, settings)

    def view(self) -> object:
        return SimpleNamespace(
            size=pair("size", self.size),
            camera=of_type("camera", self.camera or Camera(), Camera),
            light=of_type("light", self.light or Light(), Light),
        )


@dataclass
class _Animation(_Picture):
    animation: str | int | None = None
    turntable: bool = False
    orbit_light: bool = False
    frames: int | None = None
    fps: float | None = None
    once: bool = False
    in_place: bool = False

    def posed(self, scene: SceneLike) -> _native.Scene:
        native = native_scene(scene)
        return native if self.animation is None else native.set_animation(str(self.animation))

    def motion(self) -> object:
        turns = self.turntable or self.orbit_light
        return SimpleNamespace(
            play=self.animation is not None or not turns,
            turntable=bool(self.turntable),
            orbit_light=bool(self.orbit_light),
            frames=None if self.frames is None else count("frames", self.frames),
            fps=optional_number("fps", self.fps),
            once=bool(self.once),
            in_place=bool(self.in_place),
        )


def render(scene: SceneLike, **options: Unpack[PictureOptions]) -> Image:
    """Draws one picture of a scene, or of the model at a path."""
    asked = _Picture.of(options)
    renderer = native_renderer(asked.renderer)
    pixels, (record_ms, triangles, passes) = renderer.render(native_scene(scene), asked.native_style(), asked.view())
    return Image(pixels, Timings(record_ms, triangles, [PassTiming(*each) for each in passes]))


def render_svg(scene: SceneLike, **options: Unpack[PictureOptions]) -> Drawing:
    """Draws one picture, and keeps its ink as strokes."""
    asked = _Picture.of(options)
    drawing = native_renderer(asked.renderer).render_drawing(native_scene(scene), asked.native_style(), asked.view())
    for warning in drawing.warnings():
        warnings.warn(warning, ModelWarning, stacklevel=2)
    return Drawing(drawing)


def frames(scene: SceneLike, **options: Unpack[AnimationOptions]) -> Iterator[Image]:
    """Yields each frame under one framing. It plays `animation`; without that or a turn, the scene's own clip."""
    asked = _Animation.of(options)
    renderer = native_renderer(asked.renderer)
    drawn = renderer.render_frames(asked.posed(scene), asked.native_style(), asked.view(), asked.motion())
    return map(Image, iter(drawn.next, None))


def save_animation(scene: SceneLike, path: FilePath, **options: Unpack[AnimationOptions]) -> None:
    """Writes those frames as a GIF, APNG, MP4 or WebM, or as pictures whose name holds `{frame}`."""
    asked = _Animation.of(options)
    renderer = native_renderer(asked.renderer)
    renderer.save_frames(asked.posed(scene), asked.native_style(), asked.view(), asked.motion(), path)
