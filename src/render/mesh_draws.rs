//! Turns a primitive that is in view into instanced draws, for whichever pass wants them.

use std::ops::Range;

use super::culling::{CulledBatch, CulledList};
use super::draw_list::DrawBatch;
use super::materials::{BoundMaterial, Opacity};
use super::object_matrices::MATRICES_STREAM;
use super::resident::mesh::{MESH_AND_OBJECT_STREAMS, MESH_AND_SHADING_STREAMS, MESH_STREAMS};
use crate::geometry::mesh::Topology;
use crate::geometry::prepared::PreparedPrimitive;
use crate::gpu::{
    BindingSet, Blend, Constants, Count, Cull, Draw, IndexedRange, Pipeline, PrimitiveTopology, PushConstants, Shader,
};
use crate::scene::instance::Visibility;
use crate::shaders::{IS_DOUBLE_SIDED, IS_POINTS, when};

/// Clusters are tested for each object, so past these numbers the CPU would hold a GPU up.
const MOST_CLUSTERED_OBJECTS: usize = 32;
const MOST_CLUSTER_TESTS: usize = 1 << 16;
/// Without back faces a shader has less to do, which from this many triangles is worth another pipeline.
const WORTH_A_PIPELINE: usize = 10_000;

/// One primitive, in some of the places where it is in view.
#[derive(Clone)]
pub(super) struct VisiblePrimitive<'a> {
    view: &'a CulledList<'a>,
    pub culled: &'a CulledBatch<'a>,
    /// A range of the culled batch's objects.
    objects: Range<usize>,
    pub batch: &'a DrawBatch<'a>,
    /// Within the mesh.
    pub index: usize,
    pub primitive: &'a PreparedPrimitive,
    pub material: &'a BoundMaterial<'a>,
}

/// What a pass draws a primitive with.
#[derive(Clone)]
pub(super) struct Shaders {
    pub vertex: Shader,
    pub fragment: Option<Shader>,
    pub features: u32,
    pub constants: Constants,
    pub sets: Vec<BindingSet>,
    /// The vertex shader also reads strip coordinates, which takes a draw for each object.
    pub reads_strip_coordinates: bool,
    /// The vertex shader also reads the mesh's shading stream and the proxy of its face.
    pub reads_mesh_shading: bool,
}

impl Shaders {
    pub fn new(vertex: Shader, fragment: Option<Shader>, features: u32, sets: Vec<BindingSet>) -> Self {
        Self {
            vertex,
            fragment,
            features,
            constants: Constants::default(),
            sets,
            reads_strip_coordinates: false,
            reads_mesh_shading: false,
        }
    }
}

/// Lists the primitives in view, batch after batch.
pub(super) fn visible_primitives<'a>(view: &'a CulledList<'a>) -> Vec<VisiblePrimitive<'a>> {
    let mut visible = Vec::new();
    for culled in &view.batches {
        let batch = culled.batch;
        for (index, primitive) in batch.mesh.prepared.primitives.iter().enumerate() {
            let material = &view.list.materials[batch.materials[index]];
            visible.push(VisiblePrimitive {
                view,
                culled,
                objects: 0..culled.objects.len(),
                batch,
                index,
                primitive,
                material,
            });
        }
    }
    visible
}

/// Lists the primitives in view that get lines.
pub(super) fn inked_primitives<'a>(view: &'a CulledList<'a>) -> Vec<VisiblePrimitive<'a>> {
    let mut inked = visible_primitives(view);
    inked.retain(|each| each.is_triangles() && each.material.is_inked() && each.batch.visibility == Visibility::Shown);
    inked
}

impl VisiblePrimitive<'_> {
    pub fn opacity(&self) -> Opacity {
        self.material.opacity(self.primitive)
    }

    pub fn is_triangles(&self) -> bool {
        self.primitive.topology == Topology::Triangles
    }

    /// Returns where its objects' matrices lie among the view's.
    pub fn placements(&self) -> Range<u32> {
        let first = self.culled.first_placement;
        first + self.objects.start as u32..first + self.objects.end as u32
    }

    pub fn each_object(&self) -> impl Iterator<Item = Self> {
        self.objects.clone().map(|object| Self { objects: object..object + 1, ..self.clone() })
    }

    /// An index into the batch's objects.
    pub fn first_object(&self) -> usize {
        self.culled.objects[self.objects.start] as usize
    }

    /// Whether its solids are opaque and seen from outside, so that their back faces cannot show.
    pub fn hides_own_back(&self) -> bool {
        self.view.is_outside && self.opacity() == Opacity::Opaque && !self.batch.has_mixed_winding()
    }

    /// Depth-writing draws of the faces that the material shows, less those that cannot be seen.
    pub fn draws(&self, shaders: &Shaders) -> Vec<Draw> {
        let index_count = self.index_count();
        if !self.material.is_double_sided() {
            return self.draws_of(shaders, 0..index_count, Cull::Back);
        }
        let solid_count = if self.hides_own_back() { 3 * self.primitive.solid_triangles as u32 } else { 0 };
        let mut draws = self.draws_of(shaders, 0..solid_count, Cull::Back);
        if solid_count == index_count && self.primitive.solid_triangles > WORTH_A_PIPELINE {
            for draw in &mut draws {
                draw.pipeline.features &= !IS_DOUBLE_SIDED;
            }
        }
        draws.extend(self.draws_of(shaders, solid_count..index_count, Cull::Nothing));
        draws
    }

    /// Returns depth-writing draws that cull the faces which a pass chooses.
    pub fn draws_culling(&self, shaders: &Shaders, cull: Cull) -> Vec<Draw> {
        self.draws_of(shaders, 0..self.index_count(), cull)
    }

    fn index_count(&self) -> u32 {
        (self.batch.mesh.indices[self.index].size / size_of::<u32>() as u64) as u32
    }

    fn draws_of(&self, shaders: &Shaders, indices: Range<u32>, cull: Cull) -> Vec<Draw> {
        if indices.is_empty() {
            return Vec::new();
        }
        if !shaders.reads_strip_coordinates {
            return vec![self.draw(shaders, indices, cull)];
        }
        let mut draws = Vec::new();
        for one in self.each_object() {
            let mut draw = one.draw(shaders, indices.clone(), cull);
            draw.pipeline.streams = &MESH_AND_OBJECT_STREAMS;
            draw.vertices.push(self.culled.strip_coordinates[one.first_object()].clone());
            draws.push(draw);
        }
        draws
    }

    fn draw(&self, shaders: &Shaders, indices: Range<u32>, cull: Cull) -> Draw {
        let pipeline = Pipeline {
            vertex: shaders.vertex,
            fragment: shaders.fragment,
            features: shaders.features | when(self.primitive.topology == Topology::Points, IS_POINTS),
            constants: shaders.constants,
            instance_stream: Some(&MATRICES_STREAM),
            streams: &MESH_STREAMS,
            topology: match self.primitive.topology {
                Topology::Triangles => PrimitiveTopology::TRIANGLE_LIST,
                Topology::Lines => PrimitiveTopology::LINE_LIST,
                Topology::Points => PrimitiveTopology::POINT_LIST,
            },
            blend: Blend::Replace,
        };

        let mesh = &self.batch.mesh;
        let vertices = &self.culled.mesh.vertices;
        // A stream that the mesh lacks is not read, but something as long must be bound.
        let uvs = self.batch.appearance.uvs.as_ref().unwrap_or(vertices);
        let colors = self.batch.appearance.colors.as_ref().unwrap_or(vertices);
        let tangents = self.culled.mesh.tangents.as_ref().unwrap_or(vertices);

        let ranges = if cull == Cull::Back && self.can_cull_clusters() {
            self.facing_clusters()
        } else {
            vec![IndexedRange { indices, instances: self.placements() }]
        };
        let mut draw = Draw {
            vertices: [&self.view.placements, vertices, uvs, colors, tangents].map(Clone::clone).into(),
            cull,
            mirrored: self.batch.is_clockwise,
            writes_depth: true,
            ..Draw::new(pipeline, shaders.sets.clone(), Count::Ranges(mesh.indices[self.index].clone(), ranges))
        };
        if shaders.reads_mesh_shading {
            draw.pipeline.streams = &MESH_AND_SHADING_STREAMS;
            draw.vertices.push(self.batch.shading.as_ref().map_or(vertices, |shading| &shading.stream).clone());
            draw.push = PushConstants::of(&self.batch.face_proxy(self.index));
        }
        draw
    }

    fn can_cull_clusters(&self) -> bool {
        let objects = self.culled.objects.len();
        let tests = objects * self.primitive.clusters.count();
        self.batch.deformation.is_none()
            && objects <= MOST_CLUSTERED_OBJECTS
            && (1..=MOST_CLUSTER_TESTS).contains(&tests)
    }

    fn facing_clusters(&self) -> Vec<IndexedRange> {
        let mut ranges = Vec::new();
        for one in self.each_object() {
            let viewer = self.batch.placements[one.first_object()].to_vertex_space(self.view.viewer);
            for indices in self.primitive.clusters.facing(viewer) {
                ranges.push(IndexedRange { indices, instances: one.placements() });
            }
        }
        ranges
    }
}
