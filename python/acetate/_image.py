"""What is drawn: images, line drawings and their timings."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._errors import UsageError
from ._values import FilePath

if TYPE_CHECKING:
    import PIL.Image

Pixels: TypeAlias = tuple[int, int, bytes, list[Path]]
"""The width, the height, RGBA bytes, and the files that they were drawn from."""
OPAQUE = 255


@dataclass(frozen=True)
class PassTiming:
    name: str
    start_ms: float
    gpu_ms: float


@dataclass(frozen=True)
class Timings:
    """What one picture cost. `passes` is empty on a device without timestamps."""

    record_ms: float
    triangles: int
    passes: list[PassTiming]


class Image:
    """sRGB pixels with straight alpha. `numpy.asarray(image)` is height x width x 4, uint8."""

    # An image that was pickled by release 0.1 has neither.
    _sources: Sequence[Path] = ()
    _dpi: int | None = None

    def __init__(self, pixels: Pixels, timings: Timings | None = None, dpi: int | None = None) -> None:
        self._pixels = pixels[:3]
        self._sources = pixels[3]
        self._dpi = dpi
        self.timings = timings
        """Those of a picture from `render`."""

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self._pixels[:2]

    def save(self, path: FilePath) -> None:
        """Writes a PNG, JPEG, WebP or GIF, by the extension, but never over a file that the picture was drawn from."""
        _native.save_image((*self._pixels, list(self._sources)), path, self._dpi)

    def to_png(self) -> bytes:
        return _native.encode_png((*self._pixels, []))

    def to_pillow(self) -> "PIL.Image.Image":
        """Needs Pillow."""
        import PIL.Image

        return PIL.Image.frombytes("RGBA", self.size, self._pixels[2])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        width, height, rgba = self._pixels
        shared = numpy.frombuffer(rgba, numpy.uint8).reshape(height, width, 4)
        # A copy can be written to, as callers expect.
        return shared.astype(dtype or numpy.uint8, copy=copy is not False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Image) and self._pixels == other._pixels

    def __hash__(self) -> int:
        return hash(self._pixels)

    def __repr__(self) -> str:
        width, height = self.size
        return f"Image({width}x{height})"

    def _repr_png_(self) -> bytes:
        return self.to_png()


class Drawing:
    """A picture whose ink is strokes."""

    def __init__(self, drawing: _native.Drawing) -> None:
        self._drawing = drawing

    def to_svg(self) -> str:
        return self._drawing.to_svg()

    def save(self, path: FilePath) -> None:
        if Path(path).suffix.lower() != ".svg":
            raise UsageError(f"{path}: a drawing is saved as .svg; `render` gives a picture for other formats")
        self._drawing.save(path)

    def _repr_svg_(self) -> str:
        return self.to_svg()


def pixels_of(image: ArrayLike) -> Pixels:
    """Of an `Image`, a Pillow image, or an array of height x width x 3 or 4."""
    if hasattr(image, "convert"):
        image = image.convert("RGBA")
    array = color_bytes("an image", image)
    if array.ndim != 3 or array.shape[2] not in (3, 4):
        raise UsageError(f"an image must be height x width x 3 or 4, not of shape {array.shape}")

    height, width, channels = array.shape
    rgba = numpy.full((height, width, 4), OPAQUE, numpy.uint8)
    rgba[..., :channels] = array
    return width, height, rgba.tobytes(), []


def color_bytes(name: str, values: ArrayLike) -> NDArray[numpy.uint8]:
    """Whole numbers run to 255, and floats to 1."""
    array = number_array(name, values)
    greatest = 1 if array.dtype.kind == "f" else OPAQUE
    if not numpy.all((array >= 0) & (array <= greatest)):
        raise UsageError(f"{name} of {array.dtype} must be from 0 to {greatest}")
    return numpy.asarray(numpy.round(array * (OPAQUE / greatest)), numpy.uint8)


def number_array(name: str, values: ArrayLike) -> NDArray[Any]:
    try:
        array = numpy.asarray(values)
    except ValueError:
        raise UsageError(f"the rows of {name} must all be of one length") from None
    if array.dtype.kind not in "iuf":
        raise UsageError(f"{name} must hold numbers, not {array.dtype}")
    return array
