"""The large models that the measurements need, written on the spot."""

import io
import json
import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray
from PIL import Image

GRID_SIDE = 70
GRID_SPACING = 3.5
# 150 MiB when decoded.
TEXTURE_SIDES = [2048] * 7 + [1024] * 8 + [512] * 6 + [256] * 2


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


class Glb:
    """The document and the binary chunk of a GLB file, as they are filled."""

    def __init__(self, mesh: Mesh) -> None:
        """Accessors 0, 1 and 2 are the mesh's positions, normals and indices."""
        self.binary = b""
        self.document: dict[str, Any] = {"asset": {"version": "2.0"}, "bufferViews": [], "accessors": []}
        positions = mesh.positions.astype("<f4")
        self.add_accessor(positions, "VEC3", min=positions.min(0).tolist(), max=positions.max(0).tolist())
        self.add_accessor(mesh.normals.astype("<f4"), "VEC3")
        self.add_accessor(mesh.triangles.astype("<u4").ravel(), "SCALAR")

    def add_view(self, data: bytes) -> int:
        views = self.document["bufferViews"]
        views.append({"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)})
        self.binary += data + bytes(-len(data) % 4)
        return len(views) - 1

    def add_accessor(self, array: NDArray[Any], kind: str, **bounds: list[float]) -> int:
        accessors = self.document["accessors"]
        view = self.add_view(array.tobytes())
        component_type = 5126 if array.dtype.kind == "f" else 5125
        accessors.append(
            {"bufferView": view, "componentType": component_type, "type": kind, "count": len(array), **bounds}
        )
        return len(accessors) - 1

    def write(self, path: Path, nodes: list[dict[str, Any]]) -> None:
        scenes = [{"nodes": list(range(len(nodes)))}]
        buffers = [{"byteLength": len(self.binary)}]
        text = json.dumps({**self.document, "buffers": buffers, "nodes": nodes, "scenes": scenes}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I4s", len(text), b"JSON")
            + text
            + struct.pack("<I4s", len(self.binary), b"BIN\0")
            + self.binary
        )
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def write_glb(path: Path, mesh: Mesh, translations: list[list[float]]) -> None:
    """One mesh, shown by a node at each translation."""
    glb = Glb(mesh)
    glb.document["meshes"] = [{"primitives": [{"attributes": {"POSITION": 0, "NORMAL": 1}, "indices": 2}]}]
    glb.write(path, [{"mesh": 0, "translation": translation} for translation in translations])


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


def write_scan(path: Path, side: int) -> None:
    """A bumpy torus of 2 * side * side triangles, as a binary STL."""
    mesh = torus(side, side)
    x, y, z = mesh.positions.T
    heights = 0.03 * numpy.sin(17 * x) * numpy.sin(19 * y) * numpy.sin(23 * z)
    positions = mesh.positions + mesh.normals * heights[:, None]
    z_up = positions[:, [2, 0, 1]].astype("<f4")

    facets = numpy.zeros(len(mesh.triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = z_up[mesh.triangles]
    with path.open("wb") as file:
        file.write(bytes(80) + struct.pack("<I", len(facets)))
        facets.tofile(file)


def checks_as_jpeg(side: int, seed: int) -> bytes:
    """Coloured squares with a grain, so that the file is about as large as a photograph's."""
    random = numpy.random.default_rng(seed)
    squares = random.integers(40, 216, (8, 8, 3), "u1").repeat(side // 8, 0).repeat(side // 8, 1)
    grain = random.integers(0, 24, (side, side, 1), "u1")
    file = io.BytesIO()
    Image.fromarray(squares + grain).save(file, "JPEG", quality=85)
    return file.getvalue()


def write_textured(path: Path) -> None:
    """A torus for each of TEXTURE_SIDES, with a colour texture of that size."""
    columns = 5
    mesh = torus(48, 24)
    glb = Glb(mesh)
    uvs = glb.add_accessor((mesh.positions[:, [0, 2]] / 3 + 0.5).astype("<f4"), "VEC2")
    primitive = {"attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": uvs}, "indices": 2}

    views = [glb.add_view(checks_as_jpeg(side, seed)) for seed, side in enumerate(TEXTURE_SIDES)]
    indices = range(len(views))
    glb.document["images"] = [{"bufferView": view, "mimeType": "image/jpeg"} for view in views]
    glb.document["textures"] = [{"source": index} for index in indices]
    glb.document["materials"] = [
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": index}, "metallicFactor": 0}} for index in indices
    ]
    glb.document["meshes"] = [{"primitives": [{**primitive, "material": index}]} for index in indices]
    places = [[index % columns * GRID_SPACING, 0, index // columns * GRID_SPACING] for index in indices]
    glb.write(path, [{"mesh": index, "translation": place} for index, place in enumerate(places)])
