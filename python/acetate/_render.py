"""Stills, line drawings and animations."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Unpack

import numpy
from numpy.typing import NDArray

from ._call import AnimationFileOptions, AnimationOptions, PictureFileOptions, PictureOptions, native_call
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


def render_passes(
    scene: SceneLike, passes: str | Sequence[str] = (), **options: Unpack[PictureOptions]
) -> dict[str, NDArray[Any]]:
    """Draws one picture, and returns the passes that are named, or else all.

    Each is height x width x 4, uint8. Only `depth` is height x width, float32: the distance along the view in world
    units, and infinite where there is no surface.
    """
    renderer, call = native_call(scene, {**options, "passes": passes}, [*PictureOptions.__annotations__, "passes"])
    arrays: dict[str, NDArray[Any]] = {}
    for name, (width, height, values) in renderer.render_passes(call):
        if name == "depth":
            arrays[name] = numpy.frombuffer(values, numpy.float32).reshape(height, width).copy()
        else:
            arrays[name] = numpy.frombuffer(values, numpy.uint8).reshape(height, width, 4).copy()
    return arrays


def save_picture(scene: SceneLike, path: FilePath, **options: Unpack[PictureFileOptions]) -> None:
    """Writes one picture as `acetate render` does: also as a PSD or ORA of layers, or as a file for each `{pass}`."""
    renderer, call = native_call(scene, options, PictureFileOptions.__annotations__)
    renderer.save_picture(call, path)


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


def save_animation(scene: SceneLike, path: FilePath, **options: Unpack[AnimationFileOptions]) -> None:
    """Writes those frames as a GIF, APNG, MP4 or WebM, or as pictures whose name holds `{frame}`."""
    renderer, call = native_call(scene, options, AnimationFileOptions.__annotations__)
    renderer.save_frames(call, path)
