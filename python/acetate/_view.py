"""Where a picture is seen and lit from. Angles are in degrees, and +Y is up."""

import numbers
from dataclasses import dataclass, fields

from ._errors import UsageError
from ._options import CameraOptions, LightOptions
from ._values import name_or_index, vector


@dataclass(frozen=True, kw_only=True)
class Camera(CameraOptions):
    """By default it frames the model tightly, from a little to the right and above."""

    def __post_init__(self) -> None:
        angles = self.azimuth if self.elevation is None else self.elevation
        if sum(way is not None for way in [self.view, angles, self.position, self.from_file]) > 1:
            raise UsageError(
                "a camera is placed by view, by azimuth and elevation, by position or by from_file, not by two"
            )
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type in (float, float | None) and not isinstance(value, numbers.Real | None):
                raise TypeError(f"{field.name} must be a number, not {value!r}")
        _check_vectors(self, "position", "target")
        object.__setattr__(self, "from_file", name_or_index(self.from_file))


@dataclass(frozen=True, kw_only=True)
class Light(LightOptions):
    """The key light. By default it follows the camera, at the style's `light.azimuth` and `light.elevation`."""

    def __post_init__(self) -> None:
        if self.direction is not None and self.position is not None:
            raise UsageError("a light has a direction or a position, not both")
        _check_vectors(self, "direction", "position")


def _check_vectors(frozen: object, *names: str) -> None:
    for field in names:
        value = getattr(frozen, field)
        if value is not None:
            object.__setattr__(frozen, field, vector(field, value))
