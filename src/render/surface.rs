//! Materials as draws: what all styles share, and the order in which surfaces are drawn.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};

use super::geometry::{Needs, Part, STREAMS};
use super::globals::UnitShot;
use super::pose::Posed;
use super::styles::{self, Context, Shade};
use super::textures::{Textures, UvTransform};
use super::{Job, ground};
use crate::asset::material::{Alpha, Material};
use crate::color::to_display;
use crate::geometry::mesh::Topology;
use crate::gpu::{
    Binding, BindingSet, Blend, BufferSlice, Count, Cull, Draw, Frame, Pipeline, PrimitiveTopology, PushConstants,
    Shader, shader_struct,
};
use crate::raster::mips::Encoding;
use crate::shaders::*;
use crate::style::Settings;
use crate::style::settings::Shading;
use crate::{Color, Result};

shader_struct! {
    pub(super) struct Surface {
        base_color: Vec4,
        display_color: Vec4,
        base_uv: UvTransform,
        glow_color: Vec3,
        glow_exponent: f32,
        glow_rejection: f32,
        cutoff: f32,
        padding: Vec2,
    }
}

/// A material in one style, for one frame.
pub(super) struct Look<'a> {
    pub material: &'a Material,
    pub settings: Cow<'a, Settings>,
    pub shade: Shade,
    /// The first three: `Surface`, the style's parameters and the base texture.
    pub bindings: Vec<Binding>,
    pub set: BindingSet,
    /// For lines and points, where they take the ink's colour.
    inked_set: Option<BindingSet>,
    least_alpha: f32,
}

/// By material index.
pub(super) type Looks<'a> = HashMap<usize, Look<'a>>;

/// Where a blended surface is at least this opaque, it also writes depth, so that it hides what is behind it.
const SOLID_ALPHA: f32 = 0.9;

impl<'a> Look<'a> {
    pub fn new(frame: &mut Frame, textures: &mut Textures, job: &Job<'a>, material: &'a Material) -> Result<Self> {
        let settings = job.style.resolve(material);
        let mut shade = styles::shade(&mut Context { frame, textures, material, settings: &settings, job })?;
        let glows = settings.glow.strength > 0.0;
        let textured = when(material.base_texture.is_some(), HAS_BASE_TEXTURE | HAS_UVS);
        shade.features |= textured
            | when(settings.samples > 1, IS_SMOOTHED)
            | when(glows, HAS_GLOW)
            | when(material.double_sided, IS_DOUBLE_SIDED);

        let base_color = material.base_color * settings.color.linear().extend(settings.color.alpha());
        let surface = frame.uniform(&Surface {
            base_color,
            display_color: base_color.truncate().map(to_display).extend(base_color.w),
            base_uv: UvTransform::of(material.base_texture),
            glow_color: settings.glow.color.display() * settings.glow.strength,
            glow_exponent: settings.glow.exponent,
            glow_rejection: settings.glow.rejection,
            cutoff: if let Alpha::Mask { cutoff } = material.alpha { cutoff } else { SOLID_ALPHA },
            padding: Vec2::ZERO,
        })?;
        let parameters = shade.parameters.take().unwrap_or_else(|| surface.clone());
        let bindings = vec![surface, parameters, textures.bind(frame, material.base_texture, Encoding::Color)?];
        let set = frame.bind([&bindings[..], &shade.textures].concat())?;
        let texture_alpha =
            if material.alpha == Alpha::Opaque { 1.0 } else { textures.least_alpha(material.base_texture) };
        Ok(Self {
            material,
            settings,
            shade,
            bindings,
            set,
            inked_set: None,
            least_alpha: base_color.w * texture_alpha,
        })
    }

    /// Lines and points that have no colour of their own, or whose style paints over it, would vanish; so they are ink.
    pub fn prepare_for_lines(&mut self, frame: &mut Frame, has_colors: bool) -> Result<()> {
        let (settings, material) = (&self.settings, self.material);
        let is_plain = !has_colors
            && material.base_texture.is_none()
            && material.base_color == Vec4::ONE
            && settings.color == Color::WHITE;
        if self.inked_set.is_none() && settings.shading == Shading::Toon && (is_plain || settings.toon.albedo < 0.5) {
            let surface = frame
                .uniform(&Surface { display_color: settings.ink.color.display().extend(1.0), ..Surface::default() })?;
            self.inked_set = Some(frame.bind([&[surface], &self.bindings[1..]].concat())?);
        }
        Ok(())
    }

    pub fn needs(&self) -> Needs {
        Needs { uvs: self.shade.features & HAS_UVS != 0, tangents: self.shade.features & HAS_TANGENTS != 0 }
    }

    /// `unlit` and `mtoon` blend exactly as their specifications say, artefacts and all.
    fn blends_as_specified(&self) -> bool {
        matches!(self.settings.shading, Shading::Unlit | Shading::MToon)
    }

    /// The material's alpha mode, or opaque where it makes no difference: exporters set modes that they do not need.
    pub fn alpha(&self, part: &Part) -> Alpha {
        match self.material.alpha {
            _ if part.has_vertex_alpha => self.material.alpha,
            Alpha::Mask { cutoff } if self.least_alpha >= cutoff => Alpha::Opaque,
            Alpha::Blend if self.least_alpha >= 1.0 && !self.blends_as_specified() => Alpha::Opaque,
            alpha => alpha,
        }
    }

    /// Whether some of the part is solid, and some cut away at `Surface::cutoff`.
    pub fn is_cut_out(&self, part: &Part) -> bool {
        match self.alpha(part) {
            Alpha::Opaque => false,
            Alpha::Mask { .. } => true,
            Alpha::Blend => self.material.base_color.w >= SOLID_ALPHA && !self.blends_as_specified(),
        }
    }

    /// The features that `base_color` in the shaders needs.
    pub fn color_features(&self, part: &Part) -> u32 {
        let has_colors = part.has_colors && self.settings.shading != Shading::MToon;
        when(self.material.base_texture.is_some(), HAS_BASE_TEXTURE | HAS_UVS) | when(has_colors, HAS_VERTEX_COLORS)
    }
}

/// One part of one object, with its look.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub posed: &'a Posed<'a>,
    pub part: &'a Part,
    pub look: &'a Look<'a>,
    /// It is seen from outside the stage.
    pub is_outside: bool,
    /// Where from, in unit space, if what faces away from there may be left out.
    pub viewer: Option<Vec4>,
}

pub(super) fn pieces<'a>(posed: &'a [Posed<'a>], looks: &'a Looks<'a>, unit: &UnitShot) -> Vec<Piece<'a>> {
    let (is_outside, viewer) = (unit.viewpoint.sees(unit.stage).max.z < 0.0, Some(unit.eye().as_vec4()));
    posed
        .iter()
        .flat_map(|posed| {
            posed.mesh.parts.iter().map(move |part| Piece {
                posed,
                part,
                look: &looks[&part.material],
                is_outside,
                viewer,
            })
        })
        .collect()
}

impl Piece<'_> {
    /// Depth-writing draws: one round of the placements for the solids, if they can be culled, and one for the rest.
    pub fn draws(
        self,
        shaders: (Shader, Option<Shader>),
        features: u32,
        sets: [&BindingSet; 2],
    ) -> impl Iterator<Item = Draw> {
        let Self { posed, part, look, .. } = self;
        let pipeline = Pipeline {
            vertex: shaders.0,
            fragment: shaders.1,
            features: features | when(part.topology == Topology::Points, IS_POINTS),
            streams: &STREAMS[..STREAMS.len() - 1],
            topology: match part.topology {
                Topology::Triangles => PrimitiveTopology::TRIANGLE_LIST,
                Topology::Lines => PrimitiveTopology::LINE_LIST,
                Topology::Points => PrimitiveTopology::POINT_LIST,
            },
            blend: Blend::Replace,
        };
        // A stream that the mesh lacks is not read, but something as long must be bound.
        let optional = [&posed.mesh.uvs, &posed.mesh.colors, &posed.tangents]
            .map(|stream| stream.as_ref().unwrap_or(&posed.vertices));
        let template = Draw {
            vertices: [&posed.vertices].into_iter().chain(optional).cloned().collect(),
            cull: if look.material.double_sided { Cull::Nothing } else { Cull::Back },
            writes_depth: true,
            ..Draw::new(pipeline, sets.map(BindingSet::clone).into(), Count::Indices(part.indices.clone()))
        };
        let solid_bytes = if self.hides_own_back() { 12 * part.solid_triangles as u64 } else { 0 };
        let mut solids =
            Draw { cull: Cull::Back, count: Count::Indices(part.indices.slice(0, solid_bytes)), ..template.clone() };
        // Without the back faces a shader has less to do, which on a large mesh is worth another pipeline.
        solids.pipeline.features &=
            !when(solid_bytes == part.indices.size && part.solid_triangles > 10_000, IS_DOUBLE_SIDED);
        let rest = Draw { count: Count::Indices(part.indices.after(solid_bytes)), ..template };
        let templates = [(solid_bytes > 0).then_some(solids), (solid_bytes < part.indices.size).then_some(rest)];
        let place = move |template: Draw| {
            posed.placements.iter().map(move |placement| {
                let is_clustered = template.cull == Cull::Back && posed.object.deformation.is_none();
                let facing = |viewer| part.clusters.facing(placement.undo(viewer), posed.placements.len());
                let ranges = self.viewer.filter(|_| is_clustered).and_then(facing);
                Draw {
                    push: PushConstants::of(placement),
                    mirrored: placement.is_mirrored() != posed.is_reflected,
                    count: ranges
                        .map_or(template.count.clone(), |ranges| Count::IndexRanges(part.indices.clone(), ranges)),
                    ..template.clone()
                }
            })
        };
        templates.into_iter().flatten().flat_map(place)
    }

    /// Whether the part's solids are opaque and seen from outside, so that their back faces cannot show.
    pub fn hides_own_back(&self) -> bool {
        let mut joints = self.posed.object.deformation.iter().flat_map(|deformation| &deformation.joints);
        self.is_outside
            && self.look.alpha(self.part) == Alpha::Opaque
            && joints.all(|joint| (joint.determinant() < 0.0) == self.posed.is_reflected)
    }

    /// The piece in its style. `strips` holds the strip coordinates of each placement.
    fn shaded(self, extra: u32, globals: &BindingSet, strips: &[BufferSlice]) -> Vec<Draw> {
        let Self { part, look, .. } = self;
        let (color, sets) = (look.color_features(part) | extra, [globals, &look.set]);
        if part.topology != Topology::Triangles {
            if let Some(inked) = look.inked_set.as_ref().filter(|_| !part.has_colors || look.settings.toon.albedo < 0.5)
            {
                return self.draws((PLAIN_VERT, Some(UNLIT_FRAG)), extra, [globals, inked]).collect();
            }
            return self
                .draws((PLAIN_VERT, Some(UNLIT_FRAG)), color | look.shade.features & IS_SMOOTHED, sets)
                .collect();
        }
        let shaders = (look.shade.vertex, Some(look.shade.fragment));
        let mut draws: Vec<Draw> = self.draws(shaders, look.shade.features | color, sets).collect();
        if look.settings.shading == Shading::Strip {
            for (draw, coordinates) in draws.iter_mut().zip(strips.iter().cycle()) {
                draw.pipeline.streams = &STREAMS;
                draw.vertices.push(coordinates.clone());
            }
        }
        if let Some(hull) = look.shade.hull {
            let features = (look.shade.features | color | hull) & !IS_DOUBLE_SIDED;
            draws.extend(
                Self { viewer: None, ..self }
                    .draws(shaders, features, sets)
                    .map(|draw| Draw { cull: Cull::Front, ..draw }),
            );
        }
        draws
    }
}

/// The ground, opaque surfaces, cut-outs, and then blended surfaces by MToon's queues and from far to near.
pub(super) fn draws(
    globals: &BindingSet,
    job: &Job,
    unit: &UnitShot,
    pieces: &[Piece],
    strips: &styles::strip::Coordinates,
) -> Vec<Draw> {
    let (settings, towards_eye) = (&job.style.settings, unit.viewpoint.view_to_world.z_axis);
    let ground = settings.shadow.ground.then(|| ground::draw(unit, settings, globals)).flatten();
    let (mut opaque, mut holed, mut blended) = (Vec::new(), Vec::new(), Vec::new());
    for &piece in pieces {
        let Piece { posed, part, look, .. } = piece;
        let shaded = |extra| piece.shaded(extra, globals, strips.of(posed));
        if look.is_cut_out(part) {
            let blend = if look.alpha(part) == Alpha::Blend { Blend::Keep } else { Blend::Replace };
            let with_holes =
                |pipeline: Pipeline| Pipeline { fragment: pipeline.fragment.map(cut_out), blend, ..pipeline };
            holed.extend(shaded(0).into_iter().map(|draw| Draw { pipeline: with_holes(draw.pipeline), ..draw }));
        }
        match look.alpha(part) {
            Alpha::Opaque => opaque.extend(shaded(0)),
            Alpha::Mask { .. } => {}
            Alpha::Blend => {
                let mtoon = look.material.mtoon.as_ref().filter(|_| look.settings.shading == Shading::MToon);
                let writes_depth = mtoon.is_some_and(|mtoon| mtoon.transparent_with_z_write);
                let queue = (!writes_depth, mtoon.map_or(0, |mtoon| mtoon.render_queue_offset));
                let root = posed.object.deformation.as_ref().and_then(|deformation| deformation.joints.first());
                let centre = root.map_or(part.centre, |root| root.transform_point3(part.centre));
                for (mut draw, placement) in
                    shaded(IS_BLENDED).into_iter().zip(std::iter::repeat(posed.object.object_to_world))
                {
                    (draw.pipeline.blend, draw.writes_depth) = (Blend::Over, writes_depth);
                    let nearness = placement.transform_point3(centre).dot(towards_eye);
                    // The far wall of a double-sided shell must come before its near wall.
                    if draw.cull == Cull::Nothing && part.topology == Topology::Triangles {
                        blended.push((queue, nearness, Draw { cull: Cull::Front, ..draw.clone() }));
                        draw.cull = Cull::Back;
                    }
                    blended.push((queue, nearness, draw));
                }
            }
        }
    }
    blended.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    ground.into_iter().chain(opaque).chain(holed).chain(blended.into_iter().map(|(.., draw)| draw)).collect()
}
