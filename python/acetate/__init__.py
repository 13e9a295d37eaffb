"""A toon renderer: cel-shaded pictures, animations and sprite sheets from 3D models, with or without a GPU."""

from ._errors import DeviceError, Error, ForkError, InputError, ModelWarning, OutputError, UsageError
from ._image import Drawing, Image, PassTiming, Timings
from ._native import VERSION
from ._render import frames, render, render_passes, render_svg, save_animation, save_picture
from ._renderer import Renderer
from ._scene import Scene
from ._sprites import SpritePage, SpriteSheet, sprites
from ._style import Style
from ._view import Camera, Light

__version__ = VERSION
__all__ = [
    "Camera",
    "DeviceError",
    "Drawing",
    "Error",
    "ForkError",
    "Image",
    "InputError",
    "Light",
    "ModelWarning",
    "OutputError",
    "PassTiming",
    "Renderer",
    "Scene",
    "SpritePage",
    "SpriteSheet",
    "Style",
    "Timings",
    "UsageError",
    "frames",
    "render",
    "render_passes",
    "render_svg",
    "save_animation",
    "save_picture",
    "sprites",
]
