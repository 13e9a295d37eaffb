"""Adds to Line Art's references the visible intersections that brute force finds, with no code of Acetate's.

usage: exact_intersections.py SHARED OUT NAME...

Each edge is tried against each triangle, and a ray from the eye decides whether a place shows.
It reads .gltf files whose nodes are only translated.
"""

import json
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SIZE = 1024
STEP_PIXELS = 2
# As shares of an edge and of a ray. Faces that only touch do not cross, and a face does not hide its own points.
EDGE_MARGIN = 1e-4
RAY_MARGIN = 1e-6
COMPONENT_TYPES = {5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC3": 3}


def read_triangles(path: Path) -> Floats:
    document = json.loads(path.read_text())
    data = (path.parent / document["buffers"][0]["uri"]).read_bytes()

    def read(index: int) -> NDArray[Any]:
        accessor = document["accessors"][index]
        view = document["bufferViews"][accessor["bufferView"]]
        width = WIDTHS[accessor["type"]]
        offset = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        values = np.frombuffer(data, COMPONENT_TYPES[accessor["componentType"]], accessor["count"] * width, offset)
        return values.reshape(-1, width)

    triangles = []
    waiting = [(index, np.zeros(3)) for index in document["scenes"][0]["nodes"]]
    while waiting:
        index, parent_place = waiting.pop()
        node = document["nodes"][index]
        if {"rotation", "scale", "matrix"} & node.keys():
            sys.exit(f"{path.name}: a node is more than translated")
        place = parent_place + node.get("translation", 0)
        waiting += [(child, place) for child in node.get("children", [])]
        if "mesh" in node:
            for primitive in document["meshes"][node["mesh"]]["primitives"]:
                positions = read(primitive["attributes"]["POSITION"]) + place
                triangles.append(positions[read(primitive["indices"]).reshape(-1, 3)])
    return np.concatenate(triangles)


def hits(origin: Floats, direction: Floats, triangles: Floats) -> Floats:
    """How far along a ray each triangle lies, by Möller and Trumbore; infinity for a miss."""
    first = triangles[:, 1] - triangles[:, 0]
    second = triangles[:, 2] - triangles[:, 0]
    offset = origin - triangles[:, 0]
    across_second = np.cross(direction, second)
    across_first = np.cross(offset, first)
    determinant = (first * across_second).sum(1)
    is_facing = abs(determinant) > 1e-12
    determinant[~is_facing] = 1

    u = (offset * across_second).sum(1) / determinant
    v = across_first @ direction / determinant
    distance = (across_first * second).sum(1) / determinant
    return np.where(is_facing & (u >= 0) & (v >= 0) & (u + v <= 1), distance, np.inf)


def crossings(triangles: Floats) -> list[list[Floats]]:
    """Two triangles cross between the two places where an edge of one pierces the other."""
    lows = triangles.min(1)
    highs = triangles.max(1)
    piercings = defaultdict(list)
    for own, corners in enumerate(triangles):
        near = np.flatnonzero(((lows <= highs[own]) & (highs >= lows[own])).all(1))
        for start, end in zip(corners, np.roll(corners, -1, 0)):
            shares = hits(start, end - start, triangles[near])
            is_pierced = (shares > EDGE_MARGIN) & (shares < 1 - EDGE_MARGIN)
            for other, share in zip(near[is_pierced], shares[is_pierced]):
                piercings[frozenset((own, other))].append(start + (end - start) * share)
    return [places for places in piercings.values() if len(places) == 2]


class Camera:
    def __init__(self, arguments: list[str]) -> None:
        flags = dict(zip(arguments[::2], arguments[1::2]))
        self.eye = np.array(flags["--camera-position"].split(","), float)
        forward = np.array(flags["--camera-target"].split(","), float) - self.eye
        right = np.cross(forward, [0, 1, 0])
        axes = np.array([right, np.cross(forward, right), forward])
        self.axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)
        self.focal_length = SIZE / 2 / np.tan(np.radians(float(flags["--fov"]) / 2))

    def pixel(self, place: Floats) -> list[float]:
        x, y, distance = self.axes @ (place - self.eye)
        return [SIZE / 2 + self.focal_length * x / distance, SIZE / 2 + self.focal_length * y / distance]


def visible_lines(triangles: Floats, camera: Camera) -> list[list[list[float]]]:
    lines = []
    for start, end in crossings(triangles):
        pixels = np.linalg.norm(np.subtract(camera.pixel(start), camera.pixel(end)))
        places = np.linspace(start, end, int(pixels / STEP_PIXELS) + 2)
        for before, after in pairwise(places):
            if hits(camera.eye, (before + after) / 2 - camera.eye, triangles).min() > 1 - RAY_MARGIN:
                lines.append([camera.pixel(before), camera.pixel(after)])
    return lines


def main() -> None:
    shared = Path(sys.argv[1])
    out = Path(sys.argv[2])
    out.mkdir(parents=True)
    for name in sys.argv[3:]:
        case = json.loads((shared / "reference-lines" / f"{name}.json").read_text())
        case["intersections"] += visible_lines(
            read_triangles(shared / "models" / case["model"]), Camera(case["arguments"])
        )
        (out / f"{name}.json").write_text(json.dumps(case))


if __name__ == "__main__":
    main()
