//! What a style answers with. The passes read only this, and know no style by name.

use crate::asset::material::{Material, OutlineWidth, RenderQueue};
use crate::gpu::{BindingSet, Constants, Shader};
use crate::style::settings::Mode;

/// How a style draws one material.
pub(in crate::render) struct Program {
    pub vertex: Shader,
    pub fragment: Shader,
    /// Flags of `constants.glsl`. Those about the base colour, sides, glow and anti-aliasing are added for every style.
    pub features: u32,
    pub constants: Constants,
    /// Set 2: the style's own parameters and textures.
    pub set: Option<BindingSet>,
    pub hull: Option<Hull>,
    pub queue: RenderQueue,
    pub line_color: LineColor,
    pub uses_vertex_colors: bool,
    /// Blending is left exactly as a specification has it, artefacts and all: no depth prepass, and no shortcut.
    pub blends_as_specified: bool,
    /// The vertex shader reads the coordinates that the strip pass writes.
    pub reads_strip_coordinates: bool,
    /// The shaders read what `shading` asks for: a vertex stream, the face's proxy, and the contact volume as set 3.
    pub reads_mesh_shading: bool,
    pub shading: ShadingNeeds,
    /// The shader makes it see-through, whatever the material's alpha mode.
    pub is_glass: bool,
    /// The fragment shader is so long that a depth prepass can save more than it costs.
    pub is_costly: bool,
    /// Its pixels need not be exactly those of multisampling, and it sizes nothing by the target's pixels.
    pub allows_sample_grid: bool,
    /// It lays a halftone or hatching over the colour.
    pub has_tone: bool,
}

/// What must be worked out from a material's meshes.
#[derive(Clone, Copy)]
pub(in crate::render) struct ShadingNeeds {
    /// How much of it is a face, which casts no shadow on itself.
    pub face: Mode,
    pub contact: bool,
    /// The size of the bumps that a scan's normals should not show, as a share of the model's radius.
    pub bump_radius: f32,
}

impl ShadingNeeds {
    pub(super) const NONE: Self = Self { face: Mode::Off, contact: false, bump_radius: 0.0 };
}

/// An inverted hull: the back faces drawn again, pushed out.
#[derive(Clone, Copy)]
pub(in crate::render) struct Hull {
    /// The specialisation constants that replace the program's for the hull.
    pub constants: Constants,
    pub width: OutlineWidth,
}

/// The colour of lines and points, which are never lit.
#[derive(Clone, Copy)]
pub(in crate::render) enum LineColor {
    Own,
    Ink,
    /// The ink's, unless they have vertex colours.
    InkUnlessPainted,
}

impl Program {
    pub(super) fn new(vertex: Shader, fragment: Shader) -> Self {
        Self {
            vertex,
            fragment,
            features: 0,
            constants: Constants::default(),
            set: None,
            hull: None,
            queue: RenderQueue::default(),
            line_color: LineColor::Own,
            uses_vertex_colors: true,
            blends_as_specified: false,
            reads_strip_coordinates: false,
            reads_mesh_shading: false,
            shading: ShadingNeeds::NONE,
            is_glass: false,
            is_costly: false,
            allows_sample_grid: false,
            has_tone: false,
        }
    }

    /// Blends an avatar's unlit material in its queue, as the MToon materials around it are.
    pub(super) fn in_queue_of(self, material: &Material) -> Self {
        match material.render_queue {
            Some(queue) if material.mtoon.is_none() => Self { queue, blends_as_specified: true, ..self },
            _ => self,
        }
    }
}
