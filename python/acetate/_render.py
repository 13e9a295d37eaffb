"""Stills, line drawings and animations."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Unpack

from ._call import AnimationOptions, PictureOptions, native_call
from ._errors import ModelWarning
from ._image import Drawing, Image, PassTiming, Timings
from ._scene import SceneLike
from ._values import FilePath


def render(scene: SceneLike, **options: Unpack[PictureOptions]) -> Image:
    """Draws one picture of a scene, or of the model at a path."""
    renderer, call = native_call(scene, options, PictureOptions.__annotations__)
    pixels, (record_ms, triangles, passes) = renderer.render(call)
    timings = Timings(record_ms, triangles, [PassTiming(*each) for each in passes])
    return Image(pixels, timings, options.get("dpi"))


def render_svg(scene: SceneLike, **options: Unpack[PictureOptions]) -> Drawing:
    """Draws one picture, and keeps its ink as strokes."""
    renderer, call = native_call(scene, options, PictureOptions.__annotations__)
    drawing = renderer.render_drawing(call)
    for warning in drawing.warnings():
        warnings.warn(warning, ModelWarning, stacklevel=2)
    return Drawing(drawing)


def frames(scene: SceneLike, **options: Unpack[AnimationOptions]) -> Iterator[Image]:
    """Yields each frame under one framing. It plays `animation`; without that or a turn, the scene's own clip."""
    renderer, call = native_call(scene, options, AnimationOptions.__annotations__)
    drawn = renderer.render_frames(call)
    return map(partial(Image, dpi=options.get("dpi")), iter(drawn.next, None))


def save_animation(scene: SceneLike, path: FilePath, **options: Unpack[AnimationOptions]) -> None:
    """Writes those frames as a GIF, APNG, MP4 or WebM, or as pictures whose name holds `{frame}`."""
    renderer, call = native_call(scene, options, AnimationOptions.__annotations__)
    renderer.save_frames(call, path)
