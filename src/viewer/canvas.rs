//! Draws egui's triangles, and the rendered pictures among them.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, Color32, ColorImage, ImageData, Mesh, Pos2, Rect, TextureId, TexturesDelta, pos2, vec2};
use glam::{UVec2, Vec4};

use crate::gpu::{
    Attachment, Attachments, Binding, BindingSet, Blend, Count, Draw, Filter, Format, Pipeline, PushConstants,
    Recording, SamplerDesc, Texture, TextureDesc, VertexStream, shader_bindings,
};
use crate::shaders::{UI_FRAG, UI_PICTURE_FRAG, UI_VERT};

shader_bindings! {
    struct UiBindings { image, }
}

const VERTEX_LAYOUT: &[VertexStream] = &[VertexStream {
    stride: size_of::<Vertex>() as u32,
    attributes: &[
        (Format::R32G32_SFLOAT, std::mem::offset_of!(Vertex, pos) as u32),
        (Format::R32G32_SFLOAT, std::mem::offset_of!(Vertex, uv) as u32),
        (Format::R8G8B8A8_UNORM, std::mem::offset_of!(Vertex, color) as u32),
    ],
}];

const OPAQUE_BLACK: Vec4 = Vec4::W;

/// All that the window shows at one time.
#[derive(Default)]
pub(super) struct DrawData {
    pub primitives: Vec<ClippedPrimitive>,
    pub pixels_per_point: f32,
    /// What the meshes of `picture_mesh` refer to.
    pub pictures: Vec<Arc<Texture>>,
}

impl DrawData {
    /// Nothing but a picture, as large as fits.
    pub fn of_picture(picture: &Arc<Texture>, [width, height]: [u32; 2]) -> Self {
        let whole = Rect::from_min_size(Pos2::ZERO, vec2(width as f32, height as f32));
        let primitive = Primitive::Mesh(picture_mesh(0, picture.desc.size, whole));
        Self {
            primitives: vec![ClippedPrimitive { clip_rect: whole, primitive }],
            pixels_per_point: 1.0,
            pictures: vec![picture.clone()],
        }
    }

    /// Each with its scissor rectangle, leaving out those that would draw nothing.
    fn visible_meshes(&self, target_size: [u32; 2]) -> Vec<(&Mesh, [u32; 4])> {
        let mut meshes = Vec::new();
        for ClippedPrimitive { clip_rect, primitive } in &self.primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(scissor) = scissor(*clip_rect * self.pixels_per_point, target_size) else { continue };
            if !mesh.indices.is_empty() {
                meshes.push((mesh, scissor));
            }
        }
        meshes
    }
}

/// A drawing's picture number `index`, of `size`, in the middle of `area` and as large as fits.
pub(super) fn picture_mesh(index: usize, [width, height]: [u32; 2], area: Rect) -> Mesh {
    let size = vec2(width as f32, height as f32);
    let scale = (area.size() / size).min_elem();
    let place = Rect::from_center_size(area.center(), size * scale);
    let whole_texture = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

    let mut mesh = Mesh::with_texture(TextureId::User(index as u64));
    mesh.add_rect_with_uv(place, whole_texture, Color32::WHITE);
    mesh
}

/// The left, top, width and height of the part of the target within `pixels`, if there is any.
fn scissor(pixels: Rect, [width, height]: [u32; 2]) -> Option<[u32; 4]> {
    let [left, right] = [pixels.min.x, pixels.max.x].map(|x| (x.round() as u32).min(width));
    let [top, bottom] = [pixels.min.y, pixels.max.y].map(|y| (y.round() as u32).min(height));
    if left >= right || top >= bottom {
        return None;
    }
    Some([left, top, right - left, bottom - top])
}

/// What drawing keeps on the device.
#[derive(Default)]
pub(super) struct Canvas {
    atlases: HashMap<TextureId, Atlas>,
}

impl Canvas {
    pub fn update(&mut self, mut changes: TexturesDelta) {
        for (id, patches) in changes.set.drain() {
            for patch in patches {
                self.atlases.entry(id).or_default().apply(&patch);
            }
        }
        for id in changes.free.drain() {
            self.atlases.remove(&id);
        }
    }

    pub fn draw(&mut self, recording: &mut Recording, drawing: &DrawData, target: &Arc<Texture>) {
        let size_in_points = UVec2::from(target.desc.size).as_vec2() / drawing.pixels_per_point;
        let target_encodes_srgb = matches!(target.desc.format, Format::B8G8R8A8_SRGB | Format::R8G8B8A8_SRGB);

        let mut draws = Vec::new();
        for (mesh, scissor) in drawing.visible_meshes(target.desc.size) {
            let (shader, image) = match mesh.texture_id {
                TextureId::User(picture) => (UI_PICTURE_FRAG, Binding::texels(&drawing.pictures[picture as usize])),
                id => match self.atlases.get_mut(&id) {
                    Some(atlas) => (UI_FRAG, atlas.binding(recording)),
                    None => continue,
                },
            };
            let pipeline = Pipeline {
                features: target_encodes_srgb.into(),
                streams: VERTEX_LAYOUT,
                blend: Blend::Over,
                ..Pipeline::new(UI_VERT, shader)
            };
            draws.push(Draw {
                vertices: vec![recording.transient(&mesh.vertices)],
                push: PushConstants::of(&size_in_points),
                scissor: Some(scissor),
                ..Draw::new(
                    pipeline,
                    vec![BindingSet::new(UiBindings { image })],
                    Count::Indices(recording.transient(&mesh.indices)),
                )
            });
        }
        recording.draw(Attachments::color(Attachment::cleared(target, OPAQUE_BLACK)), draws);
    }
}

/// egui's glyphs, or an image of its own. They are uploaded whole after a change, as changes are rare.
#[derive(Default)]
struct Atlas {
    image: ColorImage,
    uploaded: Option<Arc<Texture>>,
}

impl Atlas {
    fn apply(&mut self, patch: &ImageDelta) {
        self.uploaded = None;
        let ImageData::Color(pixels) = &patch.image;
        let Some([left, top]) = patch.pos else {
            self.image.clone_from(pixels);
            return;
        };

        for (y, row) in pixels.pixels.chunks(pixels.width().max(1)).enumerate() {
            let start = (top + y) * self.image.width() + left;
            self.image.pixels[start..][..row.len()].copy_from_slice(row);
        }
    }

    fn binding(&mut self, recording: &mut Recording) -> Binding {
        let size = self.image.size.map(|side| side as u32);
        let texture = self.uploaded.get_or_insert_with(|| upload(recording, size, self.image.as_raw().to_vec()));
        Binding::Sampled(texture.clone(), SamplerDesc::clamped(Filter::LINEAR))
    }
}

fn upload(recording: &mut Recording, size: [u32; 2], rgba: Vec<u8>) -> Arc<Texture> {
    recording.upload_texture(TextureDesc::sampled("glyphs", size, Format::R8G8B8A8_UNORM), || Ok(vec![vec![rgba]]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Renderer;
    use crate::gpu::{Executor, Gpu, GpuOptions};

    const SIZE: [u32; 2] = [256, 1];

    fn open_gpu() -> Arc<Gpu> {
        Gpu::new(&GpuOptions { validate: true, device: None }).unwrap()
    }

    fn ramp() -> Vec<u8> {
        (0..=255).flat_map(|level| [level, 255 - level, level / 2, 255]).collect()
    }

    fn drawing_of_ramp(executor: &mut Executor) -> DrawData {
        let mut recording = Recording::default();
        let picture = upload(&mut recording, SIZE, ramp());
        executor.run(recording).unwrap();
        DrawData::of_picture(&picture, SIZE)
    }

    #[test]
    fn a_picture_is_encoded_once_whether_or_not_the_target_encodes() {
        let gpu = open_gpu();
        // Vulkan lets a device's own encoding be off by one.
        for (format, tolerance) in [(Format::R8G8B8A8_UNORM, 0), (Format::R8G8B8A8_SRGB, 1)] {
            let target = Texture::target("window", SIZE, format, 1);
            let mut executor = Executor::new(&gpu);
            let drawing = drawing_of_ramp(&mut executor);
            let mut recording = Recording::default();
            Canvas::default().draw(&mut recording, &drawing, &target);
            executor.run(recording).unwrap();

            let shown = Renderer::on(&gpu).read_texture(&target).unwrap();
            let errors = shown.as_bytes().iter().zip(ramp()).map(|(shown, drawn)| shown.abs_diff(drawn));
            assert!(errors.max().unwrap() <= tolerance, "{format:?}");
        }
        gpu.close().unwrap();
    }

    #[test]
    fn a_large_mesh_allocates_only_when_it_is_first_drawn() {
        let gpu = open_gpu();
        let target = Texture::target("window", SIZE, Format::R8G8B8A8_UNORM, 1);
        let mut executor = Executor::new(&gpu);
        let mut canvas = Canvas::default();

        let mut drawing = drawing_of_ramp(&mut executor);
        let Primitive::Mesh(mesh) = &mut drawing.primitives[0].primitive else { unreachable!() };
        mesh.vertices.resize(500_000, Vertex::default());

        let counts = [(); 3].map(|()| {
            let mut recording = Recording::default();
            canvas.draw(&mut recording, &drawing, &target);
            executor.run(recording).unwrap();
            gpu.allocation_count()
        });
        assert_eq!(counts, [counts[0]; 3]);
    }
}
