"""Where a picture is seen and lit from. Angles are in degrees, and +Y is up."""

from dataclasses import dataclass
from typing import Literal

from ._errors import UsageError
from ._values import Vector, name_or_index, optional_number, vector


@dataclass(frozen=True, kw_only=True)
class Camera:
    """By default it frames the model tightly, from a little to the right and above."""

    azimuth: float | None = None
    """0 looks from +Z, and 90 from +X."""
    elevation: float | None = None
    """90 looks straight down."""
    zoom: float = 1.0
    fov: float | None = None
    """The vertical field of view."""
    orthographic: bool = False
    position: Vector | None = None
    """In place of the azimuth, the elevation and the framing."""
    target: Vector | None = None
    from_file: str | int | None = None
    """A camera in the model's file, by name or index."""
    framing: Literal["whole", "portrait"] = "whole"

    def __post_init__(self) -> None:
        is_orbited = self.azimuth is not None or self.elevation is not None
        if [is_orbited, self.position is not None, self.from_file is not None].count(True) > 1:
            raise UsageError("a camera is placed by azimuth and elevation, by position or by from_file, not by two")
        for field in ["azimuth", "elevation", "zoom", "fov"]:
            optional_number(field, getattr(self, field))
        _check_vectors(self, "position", "target")
        object.__setattr__(self, "orthographic", bool(self.orthographic))
        object.__setattr__(self, "from_file", name_or_index(self.from_file))


@dataclass(frozen=True, kw_only=True)
class Light:
    """The key light. By default it follows the camera, at the style's `light.azimuth` and `light.elevation`."""

    direction: Vector | None = None
    """Towards a distant light."""
    position: Vector | None = None
    """Of a point light."""

    def __post_init__(self) -> None:
        if self.direction is not None and self.position is not None:
            raise UsageError("a light has a direction or a position, not both")
        _check_vectors(self, "direction", "position")


def _check_vectors(frozen: object, *fields: str) -> None:
    for field in fields:
        value = getattr(frozen, field)
        if value is not None:
            object.__setattr__(frozen, field, vector(field, value))
