//! Ink lines, drawn into a layer of their own that the last pass lays over the picture.
//!
//! A compute pass picks the edges that deserve a line, and each becomes a stroke of constant width in pixels.

mod colors;
mod edges;

use std::sync::Arc;

use glam::{Vec3, Vec4};

pub(super) use edges::MeshEdges;

use super::Job;
use super::geometry::Placement;
use super::surface::{Look, Piece};
use crate::Result;
use crate::asset::material::Alpha;
use crate::geometry::mesh::Topology;
use crate::gpu::{
    Attachment, Binding, Blend, Buffer, BufferSlice, Count, Dispatch, Draw, Frame, Pipeline, PushConstants, Shader,
    Texture, shader_struct,
};
use crate::shaders::*;
use crate::style::settings::{Ink, InkMethod};

#[cfg(test)]
pub(super) use edges::Edge;

shader_struct! {
    pub(super) struct Pen {
        color: Vec4,
        tint: f32,
        brightness: f32,
        half_width: f32,
        inner_half_width: f32,
    }
}

shader_struct! {
    pub(super) struct EdgeJob {
        pen: Pen,
        count: u32,
        position_words: u32,
        wanted: u32,
        crease_cosine: f32,
        recolor: Vec3,
        fold_cosine: f32,
    }
}

impl Pen {
    fn new(ink: &Ink, size: [u32; 2]) -> Self {
        let width = ink.width.pixels(size);
        Self {
            color: ink.color.display().extend(ink.color.alpha()),
            tint: ink.tint,
            brightness: 1.0 - ink.darken,
            half_width: width / 2.0,
            inner_half_width: width * ink.inner_width / 2.0,
        }
    }
}

pub(super) fn is_wanted(look: &Look) -> bool {
    look.settings.ink.width.pixels([1; 2]) > 0.0
}

pub(super) fn wants_strokes(look: &Look) -> bool {
    is_wanted(look) && look.settings.ink.method == InkMethod::Strokes
}

pub(super) struct Inputs<'a> {
    pub job: &'a Job<'a>,
    pub pieces: &'a [Piece<'a>],
    pub globals: &'a Binding,
    pub color: &'a Arc<Texture>,
    pub depth: &'a Arc<Texture>,
}

impl Inputs<'_> {
    fn by_samples(&self, shader: Shader) -> Shader {
        if self.depth.desc.samples > 1 { multisampled(shader) } else { shader }
    }

    fn inked(&self) -> impl Iterator<Item = &Piece<'_>> {
        self.pieces.iter().filter(|piece| piece.part.topology == Topology::Triangles && is_wanted(piece.look))
    }
}

/// The buffer that strokes are appended to, after the arguments of their draw.
#[derive(Default)]
pub(super) struct Strokes(Option<BufferSlice>);

impl Strokes {
    const STROKE_BYTES: u64 = 32;
    /// With the arguments, the 128 MiB that every device can bind.
    const MOST: u64 = (128 << 20) / Self::STROKE_BYTES - 1;

    fn emptied(&mut self, frame: &mut Frame, edges: u64) -> Result<BufferSlice> {
        let bytes = (edges.clamp(1, Self::MOST) + 1) * Self::STROKE_BYTES;
        let buffer = self
            .0
            .take()
            .filter(|buffer| buffer.size >= bytes)
            .map_or_else(|| Buffer::on_device(&frame.gpu, "strokes", bytes), Ok)?;
        // No vertices, of one instance.
        frame.write(&buffer, &[0_u32, 1, 0, 0])?;
        Ok(self.0.insert(buffer).clone())
    }
}

pub(super) fn record(frame: &mut Frame, strokes: &mut Strokes, inputs: &Inputs, layer: &Arc<Texture>) -> Result<()> {
    let ink = &inputs.job.style.settings.ink;
    let bind_with = |frame: &mut Frame, last: Binding| {
        frame.bind(vec![inputs.globals.clone(), Binding::texels(inputs.depth), last])
    };
    let draws = if ink.method == InkMethod::Pixels {
        let pipeline = Pipeline::new(SCREEN_VERT, inputs.by_samples(INK_PIXELS_FRAG));
        let set = bind_with(frame, Binding::texels(inputs.color))?;
        vec![Draw {
            push: PushConstants::of(&Pen::new(ink, inputs.job.shot.size)),
            ..Draw::new(pipeline, vec![set], Count::Vertices(3))
        }]
    } else {
        let strokes = frame.pass("ink-edges", |frame| find_strokes(frame, strokes, inputs))?;
        let pipeline =
            Pipeline { blend: Blend::Max, ..Pipeline::new(INK_STROKES_VERT, inputs.by_samples(INK_STROKES_FRAG)) };
        let set = bind_with(frame, Binding::Read(strokes.clone()))?;
        let mut draws = cut_out_contours(frame, inputs)?;
        draws.push(Draw::new(pipeline, vec![set], Count::Indirect(strokes)));
        draws
    };
    frame.pass("ink", |frame| frame.draw(Some(Attachment::cleared(layer, Vec4::ZERO)), None, &draws))
}

fn edge_job(piece: &Piece, size: [u32; 2]) -> EdgeJob {
    let Piece { part, look, .. } = piece;
    let ink = &look.settings.ink;
    let cosine = |degrees: f32| if ink.creases { degrees.to_radians().cos() } else { -2.0 };
    // Eyebrows, blushes and other decals are blended over a surface, and a line round them would spoil it.
    let is_decal = look.alpha(part) == Alpha::Blend && look.material.base_texture.is_some();
    EdgeJob {
        pen: Pen::new(ink, size),
        wanted: when(ink.silhouettes, INK_SILHOUETTES)
            | when(ink.borders && !is_decal, INK_BORDERS)
            | when(ink.material_borders, INK_MATERIAL_BORDERS)
            | when(look.material.double_sided, INK_DOUBLE_SIDED)
            | when(piece.hides_own_back(), INK_SEEN_FROM_OUTSIDE),
        recolor: look.settings.color.display(),
        crease_cosine: cosine(ink.crease_angle),
        fold_cosine: cosine(ink.fold_angle.max(ink.crease_angle)),
        ..EdgeJob::default()
    }
}

fn find_strokes(frame: &mut Frame, strokes: &mut Strokes, inputs: &Inputs) -> Result<BufferSlice> {
    const MOST_PLACEMENTS: usize = 65535;
    let mut work = Vec::new();
    for piece in inputs.inked() {
        let Some(edges) = &piece.posed.mesh.edges else { continue };
        let (positions, position_words) = edges.positions(piece.posed);
        let flip = |placement: &Placement| if piece.posed.is_reflected { placement.reflected() } else { *placement };
        for placements in piece.posed.placements.chunks(MOST_PLACEMENTS) {
            let rows = placements.len() as u32;
            let placements = frame.transient(&placements.iter().map(flip).collect::<Vec<_>>())?;
            for (edges, count) in edges.of_part(piece.part.index) {
                let job = EdgeJob { count, position_words, ..edge_job(piece, inputs.job.shot.size) };
                work.push(([positions.clone(), edges, placements.clone()], job, rows));
            }
        }
    }
    let strokes =
        strokes.emptied(frame, work.iter().map(|(_, job, rows)| u64::from(job.count) * u64::from(*rows)).sum())?;
    // One call each, with barriers between: all append to one buffer.
    for (reads, job, rows) in work {
        let bindings =
            [inputs.globals.clone(), Binding::texels(inputs.depth)].into_iter().chain(reads.map(Binding::Read));
        let set = frame.bind(bindings.chain([Binding::Write(strokes.clone())]).collect())?;
        let dispatch = Dispatch { set, push: PushConstants::of(&job), threads: [job.count, rows] };
        frame.compute(inputs.by_samples(INK_EDGES_COMP), 0, [GROUP_SIZE, 1], &[dispatch])?;
    }
    Ok(strokes)
}

fn cut_out_contours(frame: &mut Frame, inputs: &Inputs) -> Result<Vec<Draw>> {
    let mut draws = Vec::new();
    for piece in inputs.inked() {
        let Piece { part, look, .. } = piece;
        if !(look.settings.ink.borders
            && matches!(look.alpha(part), Alpha::Mask { .. })
            && look.material.base_texture.is_some())
        {
            continue;
        }
        let mut bindings = look.bindings.clone();
        bindings[1] = frame.uniform(&Pen::new(&look.settings.ink, inputs.job.shot.size))?;
        bindings.push(Binding::texels(inputs.depth));
        let shaders = (PLAIN_VERT, Some(inputs.by_samples(INK_CUTOUT_FRAG)));
        let over_ink = |draw: Draw| Draw {
            pipeline: Pipeline { blend: Blend::Max, ..draw.pipeline },
            writes_depth: false,
            ..draw
        };
        draws.extend(
            piece
                .draws(
                    shaders,
                    look.color_features(part),
                    [&frame.bind(vec![inputs.globals.clone()])?, &frame.bind(bindings)?],
                )
                .map(over_ink),
        );
    }
    Ok(draws)
}
