"""A mesh's arrays as the native module takes them."""

from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from ._errors import UsageError
from ._image import color_bytes, number_array


def mesh_bytes(
    vertices: ArrayLike, faces: ArrayLike, normals: ArrayLike | None, uvs: ArrayLike | None, colors: ArrayLike | None
) -> list[bytes]:
    positions = _rows("vertices", vertices, 3)
    triangles = _rows("faces", faces, 3)
    if triangles.dtype.kind == "f" or not numpy.all((triangles >= 0) & (triangles < len(positions))):
        raise UsageError(f"faces must be whole numbers from 0 to {len(positions) - 1}, the last vertex")

    rgb = b"" if colors is None else color_bytes("colors", _rows("colors", colors, 3, 4))[:, :3].tobytes()
    return [
        positions.astype(numpy.float32).tobytes(),
        triangles.astype(numpy.uint32).tobytes(),
        _float_bytes("normals", normals, 3),
        _float_bytes("uvs", uvs, 2),
        rgb,
    ]


def _float_bytes(name: str, values: ArrayLike | None, width: int) -> bytes:
    return b"" if values is None else _rows(name, values, width).astype(numpy.float32).tobytes()


def _rows(name: str, values: ArrayLike, *widths: int) -> NDArray[Any]:
    array = number_array(name, values)
    if array.ndim != 2 or array.shape[1] not in widths:
        raise UsageError(f"{name} must be N x {' or '.join(map(str, widths))}, not of shape {array.shape}")
    return array
