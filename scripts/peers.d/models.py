"""The large models that the measurements need, written on the spot."""
import json
import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

GRID_SIDE = 70
GRID_SPACING = 3.5


class Mesh(NamedTuple):
    positions: NDArray[Any]
    normals: NDArray[Any]
    triangles: NDArray[Any]


def torus(around: int, across: int) -> Mesh:
    """Smooth-shaded, with 2 * around * across triangles."""
    u, v = numpy.meshgrid(numpy.arange(around), numpy.arange(across), indexing="ij")
    ring_angle = 2 * numpy.pi * u / around
    tube_angle = 2 * numpy.pi * v / across
    ring = numpy.stack([numpy.sin(ring_angle), numpy.zeros_like(ring_angle), numpy.cos(ring_angle)], -1)
    normals = ring * numpy.cos(tube_angle)[..., None] + numpy.array([0, 1, 0]) * numpy.sin(tube_angle)[..., None]
    positions = ring + 0.4 * normals

    def corner(du: int, dv: int) -> NDArray[Any]:
        return numpy.asarray((u + du) % around * across + (v + dv) % across)

    quads = [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 0), corner(1, 1), corner(0, 1)]
    return Mesh(positions.reshape(-1, 3), normals.reshape(-1, 3), numpy.stack(quads, -1).reshape(-1, 3))


def write_glb(path: Path, mesh: Mesh, translations: list[list[float]]) -> None:
    """One mesh, shown by a node at each translation."""
    arrays = [mesh.positions.astype("<f4"), mesh.normals.astype("<f4"), mesh.triangles.astype("<u4")]
    views = []
    binary = b""
    for array in arrays:
        views.append({"buffer": 0, "byteOffset": len(binary), "byteLength": array.nbytes})
        binary += array.tobytes()
    vectors = {"componentType": 5126, "type": "VEC3", "count": len(mesh.positions)}
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(binary)}],
        "bufferViews": views,
        "accessors": [
            {"bufferView": 0, **vectors, "min": arrays[0].min(0).tolist(), "max": arrays[0].max(0).tolist()},
            {"bufferView": 1, **vectors},
            {"bufferView": 2, "componentType": 5125, "type": "SCALAR", "count": mesh.triangles.size},
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1}, "indices": 2}]}],
        "nodes": [{"mesh": 0, "translation": translation} for translation in translations],
        "scenes": [{"nodes": list(range(len(translations)))}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def write_grid(mesh: Mesh, as_nodes: Path, as_one_mesh: Path) -> None:
    """The same 4,900 copies of a mesh, in two ways."""
    offsets = [[x * GRID_SPACING, 0, z * GRID_SPACING] for z in range(GRID_SIDE) for x in range(GRID_SIDE)]
    write_glb(as_nodes, mesh, offsets)
    merged = Mesh(
        numpy.concatenate([mesh.positions + offset for offset in offsets]),
        numpy.concatenate([mesh.normals] * len(offsets)),
        numpy.concatenate([mesh.triangles + copy * len(mesh.positions) for copy in range(len(offsets))]),
    )
    write_glb(as_one_mesh, merged, [[0, 0, 0]])
