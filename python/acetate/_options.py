"""Every option, as the library declares it. `ACETATE_BLESS=1 cargo test --lib request` writes this file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict

from ._style import StyleLike
from ._values import Color, FilePath, Names, Size, Value, Vector


class ModelOptions(TypedDict, total=False):
    up: str | None
    """The model's axis that becomes +Y. By default +Z for STL, 3MF and VOX, what an FBX file states, else +Y."""
    scene: str | int | None
    """The glTF scene to show, in place of the file's default."""
    variant: str | int | None
    """The glTF material variant to show."""
    texture_dirs: FilePath | Sequence[FilePath]
    """Also look for textures in and below these folders."""
    smooth_normals: bool
    """Smooth a glTF mesh that has no normals, as other formats' are."""
    crease_angle: float | None
    """Where normals must be made, keep the edges that bend by more than this many degrees hard; 40 by default."""
    asset_root: FilePath | None
    """Read no file outside this folder."""
    strict: bool
    """Make each warning, such as a missing texture, an error."""
    attachments: Mapping[str, FilePath] | None
    """Make another model's origin follow a node, by its name or its humanoid name."""
    clips: FilePath | Sequence[FilePath]
    """Add the clips of a glTF, FBX, BVH or VRMA file, or of a folder, retargeted if need be."""
    only: Names
    """Show only the nodes whose names match, with * and ?."""
    show: Names
    """Show the nodes whose names match, though their author or a scene file hid them."""
    hide: Names
    """Hide the nodes whose names match."""
    textures: FilePath | Mapping[str, FilePath] | None
    """Give the materials that match, or all, another colour texture."""
    morphs: Mapping[str, float] | None
    """Set a morph target."""
    expressions: Mapping[str, float] | None
    """Set a VRM expression, such as happy or blink=0.5."""
    relaxed: bool
    """Lower a humanoid's arms from the T-pose."""
    springs: bool | None
    """Turning the springs off leaves a VRM avatar's hair and clothes as they were modelled."""
    look_at: Literal["camera"] | Vector | None
    """Turn a character's eyes, or else its head, to the camera or to a point."""


class StyleOptions(TypedDict, total=False):
    style: StyleLike
    """A style or preset that `acetate styles` lists, or a style file. By default toon, with mtoon where a material
    declares it."""
    samples: int | None
    """Samples for each pixel; 4 by default. With 1 there is no anti-aliasing."""
    settings: Mapping[str, Value] | None
    """Change a setting, as in cel.shades=3. `acetate styles` lists them."""
    background: Color | None
    """#rrggbb, a CSS name, r,g,b in 0..1, or transparent. By default the style's, or transparent on a sprite sheet."""
    lines_only: bool
    """Draw only the ink, on a transparent ground unless a background is given. Surfaces still hide lines."""
    supersample: int | None
    """Draw N by N pixels for each one, and take their mean; 1 by default."""
    detail: Literal["full", "auto"] | None
    """Whether triangles and texels too small to see may be merged. By default auto, but full in bench, blueprint and
    the classic styles."""


class OutputOptions(TypedDict, total=False):
    size: Size
    """The picture's size in pixels; 1024x1024 by default."""
    dpi: int | None
    """Pixels an inch, for print. It is written into a PNG, JPEG, WebP, SVG, PSD or ORA."""


class PartsOptions(TypedDict, total=False):
    passes: str | Sequence[str]
    """Write this pass: color, flats, shade, shadow, light, tone, lines, normal, depth, object or material. Several need
    {pass} in the output's name, which alone asks for all."""
    layers: Mapping[str, Names] | None
    """In a .psd or .ora, put the nodes that match in a group of their own, with the set whole behind it."""


class PoseOptions(TypedDict, total=False):
    animation: str | int | None
    """The clip that poses the model, a file of clips, or all of its clips at once. By default the rest pose, or the
    first clip if there is a time."""
    time: float | None
    """The time in the clip, on its file's clock."""


class MotionOptions(TypedDict, total=False):
    turntable: bool
    """Turn the model once about the vertical through its centre, in four seconds."""
    orbit_light: bool
    """Carry the key light once round the model, in four seconds."""
    fps: float | None
    """Frames a second; 25 by default."""
    frames: int | None
    """The number of frames in all. Alone it keeps the speed; with a frame rate, the two set the length."""
    once: bool
    """End on the last pose and stop. Otherwise the frames loop, and the last comes just before the first."""
    in_place: bool
    """Take away the clip's travel over the ground."""


class SheetOptions(TypedDict, total=False):
    animations: Names
    """Clips by name, index, pattern (with * and ?) or file, or all. With none, the sheet plays the clips that a scene
    file gives its models, or else shows the scene's pose."""
    fps: float | None
    """Frames a second; 12 by default."""
    frames: int | None
    """The number of frames in each clip. Alone it keeps each clip's speed."""
    once: bool | Names
    """Clips that end on their last pose and stop, instead of looping."""
    time: float | None
    """Show only this instant of each clip, in seconds."""
    in_place: bool
    """Take away each clip's travel over the ground."""
    size: Size | None
    """One cell's width and height in pixels. By default 128x128, or at a fixed scale, what the model needs."""
    directions: int
    """How many ways the model faces, evenly spaced and clockwise seen from above; 8 by default."""
    view: Literal["three-quarter", "side", "top-down", "isometric", "2:1"]
    """The camera's height, and the first direction; three-quarter by default."""
    azimuth: float | None
    """Where the first direction is seen from, in place of the view's: 0 is from +Z, and 90 from +X."""
    elevation: float | None
    """The camera's height, in place of the view's: 0 is level, and 90 looks straight down."""
    pixels_per_unit: float | None
    """A fixed scale, to match other models. By default, the largest at which every frame fits its cell."""
    pivot: Size | None
    """Where the model stands, in pixels from a cell's top left corner. By default, wherever lets it be largest."""
    trim: bool
    """Cut the transparent edges off each frame, and pack the frames closely."""
    padding: int | None
    """Pixels between frames. By default 0, or 1 between trimmed ones."""
    max_size: Size
    """A page's greatest size; 4096x4096 by default. What does not fit goes on SHEET-2.png and so on."""
    normals: bool
    """Add SHEET_normal.png, of camera-space normals for lighting in 2D."""
    depth: bool
    """Add SHEET_depth.png."""
    godot: bool
    """Add SHEET.tres, a Godot 4 SpriteFrames resource."""
    layers: Mapping[str, Names] | None
    """Move the nodes that match to SHEET_NAME.png, which is laid over the main sheet."""
    shadow_layer: bool
    """Put the shadow on the ground on SHEET_shadow.png, which is laid under the main sheet."""
    bones: Names
    """Nodes, by name or humanoid name, whose pixel position in each frame the JSON gives."""


@dataclass(frozen=True, kw_only=True)
class CameraOptions:
    view: Literal["front", "back", "side", "right", "left", "top", "bottom", "isometric", "iso"] | None = None
    """A technical drawing's view, in parallel projection."""
    azimuth: float | None = None
    """Orbit the automatic framing: 0 looks from +Z, and 90 from +X. By default 30, or 16 for a portrait."""
    elevation: float | None = None
    """90 looks straight down. By default 18, or 4 for a portrait."""
    zoom: float = 1.0
    """Magnify the picture; 1 by default."""
    framing: Literal["whole", "portrait"] = "whole"
    """What the automatic framing takes in: the whole scene by default, or a portrait's head and shoulders."""
    position: Vector | None = None
    """An exact camera, in world units with +Y up."""
    target: Vector | None = None
    """The point at the picture's centre."""
    fov: float | None = None
    """The vertical field of view; 30 by default."""
    orthographic: bool = False
    """Use parallel projection."""
    from_file: str | int | None = None
    """Use a camera in the model's file."""


@dataclass(frozen=True, kw_only=True)
class LightOptions:
    position: Vector | None = None
    """A point light, in world units. By default a distant light follows the camera."""
    direction: Vector | None = None
    """A distant light; the direction is towards it."""
