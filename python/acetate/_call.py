"""The keywords of the functions that draw, and their form for the native module."""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from . import _native
from ._options import MotionOptions, OutputOptions, PartsOptions, PoseOptions, SheetOptions, StyleOptions
from ._renderer import Renderer, native_renderer
from ._scene import SceneLike, native_scene
from ._style import native_style
from ._values import Keywords, native_keywords, of_type
from ._view import Camera, Light

Call: TypeAlias = tuple[_native.Scene, _native.Style, Keywords, Keywords, Keywords]


class CommonOptions(StyleOptions, total=False):
    light: Light | None
    renderer: Renderer | None


class PictureOptions(CommonOptions, OutputOptions, PoseOptions, total=False):
    camera: Camera | None


class AnimationOptions(PictureOptions, MotionOptions, total=False):
    pass


class PictureFileOptions(PictureOptions, PartsOptions, total=False):
    pass


class AnimationFileOptions(AnimationOptions, PartsOptions, total=False):
    pass


class SpriteOptions(CommonOptions, SheetOptions, total=False):
    pass


def native_call(scene: SceneLike, options: Mapping[str, Any], known: Collection[str]) -> tuple[_native.Renderer, Call]:
    """Parts the options that hold objects from those that are passed on as text."""
    objects = {key: options.get(key) for key in ["style", "camera", "light", "renderer"] if key in known}
    keywords = native_keywords({key: value for key, value in options.items() if key not in objects}, known)
    camera = vars(of_type("camera", objects.get("camera") or Camera(), Camera))
    light = vars(of_type("light", objects["light"] or Light(), Light))

    style = native_style(objects["style"])
    call = native_scene(scene), style, keywords, native_keywords(camera, camera), native_keywords(light, light)
    return native_renderer(objects["renderer"]), call
