"""Models and their poses."""

import copy
import os
import warnings
from typing import Any, Literal, TypeAlias, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._errors import ModelWarning, UsageError
from ._image import pixels_of
from ._mesh import mesh_bytes
from ._options import ModelOptions
from ._values import FilePath, Vector, is_many, native_keywords, vector

Point: TypeAlias = tuple[float, float, float]
ORIGIN = (0.0, 0.0, 0.0)


class Scene:
    """Models and their poses. A pattern takes `*` and `?`, and `MODEL/NAME` means one model's only."""

    def __init__(self, scene: _native.Scene) -> None:
        """Use `load`, `from_bytes` or `from_mesh`."""
        self._scene = scene
        for warning in scene.warnings():
            warnings.warn(warning, ModelWarning, stacklevel=3)

    @classmethod
    def load(cls, path: FilePath, **options: Unpack[ModelOptions]) -> "Scene":
        """Opens a model, a ZIP archive that holds one, a scene file, or a built-in model such as `builtin:teapot`."""
        return cls(_native.Scene.load(path, native_keywords(options, ModelOptions.__annotations__)))

    @classmethod
    def from_bytes(
        cls, data: bytes | bytearray | memoryview, name: str = "model", **options: Unpack[ModelOptions]
    ) -> "Scene":
        """Tells the format by the contents. Textures are looked for only in `asset_root` and `texture_dirs`."""
        return cls(
            _native.Scene.from_bytes(
                bytes(memoryview(data)), name, native_keywords(options, ModelOptions.__annotations__)
            )
        )

    @classmethod
    def from_mesh(
        cls,
        vertices: ArrayLike,
        faces: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
    ) -> "Scene":
        """Triangles over vertices, with +Y up. The other arrays have a row for each vertex; UVs start at the top left."""
        return cls(_native.Scene.from_mesh(mesh_bytes(vertices, faces, normals, uvs, colors)))

    def copy(self) -> "Scene":
        """It shares the geometry, and is posed on its own."""
        return copy.copy(self)

    @property
    def animations(self) -> dict[str, float]:
        """Each clip's length in seconds, by its name."""
        return dict(self._scene.animations())

    @property
    def bounds(self) -> tuple[Point, Point] | None:
        """The least and the greatest corner of the box round all that is visible, as posed."""
        corners = self._scene.bounds()
        return None if corners is None else (vector("bounds", corners[0]), vector("bounds", corners[1]))

    @property
    def skeleton(self) -> dict[str, str]:
        """A humanoid's nodes, by the names of their bones."""
        return dict(self._scene.skeleton())

    def add_clips(self, path: FilePath) -> list[str]:
        """Adds the clips of a glTF, FBX, BVH or VRMA file or of a folder, retargeted if need be. Returns their names."""
        known = len(self._scene.warnings())
        self._scene, added = self._scene.add_clips(path)
        for warning in self._scene.warnings()[known:]:
            warnings.warn(warning, ModelWarning, stacklevel=2)
        return added

    def set_animation(self, clip: str | int) -> None:
        """Chooses a clip by its name or index. "all" plays every clip at once."""
        self._scene = self._scene.set_animation(str(clip))

    def set_time(self, seconds: float) -> None:
        """The time in the clip that was chosen."""
        if self.animations and not self._scene.is_animated():
            raise UsageError("no clip is chosen for the time to be in; call set_animation first")
        self._scene = self._scene.set_time(seconds)

    def add(
        self, other: "SceneLike", *, position: Vector = ORIGIN, rotation: Vector = ORIGIN, scale: float | Vector = 1.0
    ) -> None:
        """Stands another model beside this one. The rotation is in degrees about X, Y and Z."""
        self._scene = self._scene.add(None, native_scene(other), _placement(position, rotation, scale))

    def attach(
        self,
        node: str,
        other: "SceneLike",
        *,
        position: Vector = ORIGIN,
        rotation: Vector = ORIGIN,
        scale: float | Vector = 1.0,
    ) -> None:
        """Makes another model follow a node, by its name or its humanoid name, such as `rightHand`."""
        self._scene = self._scene.add(node, native_scene(other), _placement(position, rotation, scale))

    def transform(self, *, position: Vector = ORIGIN, rotation: Vector = ORIGIN, scale: float | Vector = 1.0) -> None:
        """Scales, then rotates, then moves the whole scene."""
        self._scene = self._scene.transform(_placement(position, rotation, scale))

    def set_name(self, name: str) -> None:
        """What `MODEL/NAME` calls it once it is part of another scene."""
        self._scene = self._scene.set_name(name)

    def hide(self, pattern: str) -> None:
        self._scene = self._scene.hide(pattern)

    def show(self, pattern: str) -> None:
        self._scene = self._scene.show(pattern)

    def show_only(self, *patterns: str) -> None:
        self._scene = self._scene.show_only(list(patterns))

    def set_texture(self, image: FilePath | ArrayLike, materials: str = "*") -> None:
        """Gives materials another colour texture: a file, an `Image`, a Pillow image or an array."""
        if isinstance(image, str | os.PathLike):
            self._scene = self._scene.set_texture_file(materials, image)
        else:
            self._scene = self._scene.set_texture(materials, pixels_of(image))

    def set_morph(self, name: str, weight: float) -> None:
        self._scene = self._scene.set_morph(name, weight)

    def set_expression(self, name: str, weight: float = 1.0) -> None:
        """Sets a VRM expression, such as `happy`."""
        self._scene = self._scene.set_expression(name, weight)

    def set_bone(self, bone: str, node: str | None) -> None:
        """Corrects the skeleton map."""
        self._scene = self._scene.set_bone(bone, node)

    def set_springs(self, are_on: bool) -> None:
        """Whether a VRM avatar's hair and clothes swing."""
        self._scene = self._scene.set_springs(are_on)

    def relax(self) -> None:
        """Lowers a humanoid's arms from the T-pose."""
        self._scene = self._scene.relax()

    def look_at(self, target: Literal["camera"] | Vector) -> None:
        """Turns a character's eyes, or else its head."""
        if isinstance(target, str) and target == "camera":
            self._scene = self._scene.look_at_camera()
        else:
            self._scene = self._scene.look_at_point(vector("the point to look at", target))

    def __repr__(self) -> str:
        return repr(self._scene)

    def __copy__(self) -> "Scene":
        twin = object.__new__(Scene)
        twin._scene = self._scene
        return twin

    def __deepcopy__(self, _memo: object) -> "Scene":
        return self.copy()

    def __reduce__(self) -> str:
        raise TypeError("a Scene cannot be pickled; send a worker the model's path or bytes, and load it there")


SceneLike: TypeAlias = Scene | FilePath


def native_scene(scene: SceneLike) -> _native.Scene:
    return (scene if isinstance(scene, Scene) else Scene.load(scene))._scene


def _placement(position: Vector, rotation: Vector, scale: float | Vector) -> tuple[Point, Point, Point]:
    scales: Any = scale if is_many(scale) else [scale] * 3
    return vector("position", position), vector("rotation", rotation), vector("scale", scales)
