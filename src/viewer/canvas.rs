//! Draws egui's triangles, and the rendered pictures among them.

use std::collections::HashMap;
use std::sync::Arc;

use egui::epaint::{Primitive, Vertex};
use egui::{ClippedPrimitive, Color32, ColorImage, ImageData, Mesh, Rect, TextureId, TexturesDelta, pos2, vec2};
use glam::{Vec2, Vec4};

use crate::Result;
use crate::gpu::{
    Attachment, Binding, Blend, Count, Draw, Filter, Format, Frame, Pipeline, PushConstants, SamplerDesc, Texture,
    TextureDesc, Usage, VertexStream,
};
use crate::shaders::{UI_FRAG, UI_PICTURE_FRAG, UI_VERT};

const VERTICES: &[VertexStream] = &[VertexStream {
    stride: size_of::<Vertex>() as u32,
    attributes: &[
        (Format::R32G32_SFLOAT, std::mem::offset_of!(Vertex, pos) as u32),
        (Format::R32G32_SFLOAT, std::mem::offset_of!(Vertex, uv) as u32),
        (Format::R8G8B8A8_UNORM, std::mem::offset_of!(Vertex, color) as u32),
    ],
}];

/// All that the window shows at one time.
#[derive(Default)]
pub(super) struct Drawing {
    pub primitives: Vec<ClippedPrimitive>,
    pub pixels_per_point: f32,
    /// What the meshes of `picture_mesh` refer to.
    pub pictures: Vec<Arc<Texture>>,
}

/// A picture of `size` in the middle of `area`, as large as fits.
pub(super) fn picture_mesh(index: usize, size: [u32; 2], area: Rect) -> Mesh {
    let size = vec2(size[0] as f32, size[1] as f32);
    let mut mesh = Mesh::with_texture(TextureId::User(index as u64));
    let place = Rect::from_center_size(area.center(), size * (area.size() / size).min_elem());
    mesh.add_rect_with_uv(place, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    mesh
}

/// egui's own images, which is to say its glyphs. Each is uploaded whole after a change, as changes are rare.
#[derive(Default)]
pub(super) struct Canvas {
    images: HashMap<TextureId, (ColorImage, Option<Arc<Texture>>)>,
}

impl Canvas {
    pub fn update(&mut self, mut changes: TexturesDelta) {
        for (id, patches) in changes.set.drain() {
            for patch in patches {
                let ImageData::Color(pixels) = &patch.image;
                let (image, uploaded) = self.images.entry(id).or_default();
                *uploaded = None;
                let Some([left, top]) = patch.pos else {
                    image.clone_from(pixels);
                    continue;
                };
                for (y, row) in pixels.pixels.chunks(pixels.width().max(1)).enumerate() {
                    image.pixels[(top + y) * image.size[0] + left..][..row.len()].copy_from_slice(row);
                }
            }
        }
        changes.free.drain().for_each(|id| drop(self.images.remove(&id)));
    }

    pub fn draw(&mut self, frame: &mut Frame, drawing: &Drawing, target: &Arc<Texture>) -> Result<()> {
        let [width, height] = target.desc.size;
        let size_in_points = Vec2::new(width as f32, height as f32) / drawing.pixels_per_point;
        let target_encodes = matches!(target.desc.format, Format::B8G8R8A8_SRGB | Format::R8G8B8A8_SRGB);
        let mut draws = Vec::new();
        for ClippedPrimitive { clip_rect, primitive } in &drawing.primitives {
            let Primitive::Mesh(mesh) = primitive else { continue };
            let Some(scissor) = scissor(*clip_rect * drawing.pixels_per_point, target.desc.size) else { continue };
            let (shader, image) = match mesh.texture_id {
                TextureId::User(index) => (UI_PICTURE_FRAG, drawing.pictures.get(index as usize).map(Binding::texels)),
                id => (UI_FRAG, self.binding(frame, id)?),
            };
            let Some(image) = image.filter(|_| !mesh.indices.is_empty()) else { continue };
            let pipeline = Pipeline {
                features: target_encodes.into(),
                streams: VERTICES,
                blend: Blend::Over,
                ..Pipeline::new(UI_VERT, shader)
            };
            draws.push(Draw {
                vertices: vec![frame.transient(&mesh.vertices)?],
                push: PushConstants::of(&size_in_points),
                scissor: Some(scissor),
                ..Draw::new(pipeline, vec![frame.bind(vec![image])?], Count::Indices(frame.transient(&mesh.indices)?))
            });
        }
        frame.draw(Some(Attachment::cleared(target, Vec4::W)), None, &draws)
    }

    fn binding(&mut self, frame: &mut Frame, id: TextureId) -> Result<Option<Binding>> {
        let Some((image, uploaded)) = self.images.get_mut(&id) else { return Ok(None) };
        if uploaded.is_none() {
            let desc = TextureDesc::target("glyphs", image.size.map(|side| side as u32), Format::R8G8B8A8_UNORM, 1);
            *uploaded =
                Some(frame.upload_texture(TextureDesc { usage: Usage::Sampled, ..desc }, &[vec![image.as_raw()]])?);
        }
        Ok(uploaded.clone().map(|texture| Binding::Sampled(texture, SamplerDesc::clamped(Filter::LINEAR))))
    }
}

/// The part of the target within `pixels`, if there is any.
fn scissor(pixels: Rect, [width, height]: [u32; 2]) -> Option<[u32; 4]> {
    let [left, right] = [pixels.min.x, pixels.max.x].map(|x| (x.round() as u32).min(width));
    let [top, bottom] = [pixels.min.y, pixels.max.y].map(|y| (y.round() as u32).min(height));
    (left < right && top < bottom).then(|| [left, top, right - left, bottom - top])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{Gpu, GpuOptions};
    use crate::viewer::worker::read_back;

    #[test]
    fn a_picture_is_encoded_once_whether_or_not_the_target_encodes() {
        let gpu = Gpu::new(&GpuOptions { validate: true, device: None }).unwrap();
        let ramp: Vec<[u8; 4]> = (0..=255).map(|level| [level, 255 - level, level / 2, 255]).collect();
        for format in [Format::R8G8B8A8_UNORM, Format::R8G8B8A8_SRGB] {
            let target = Texture::new(&gpu, TextureDesc::target("window", [256, 1], format, 1)).unwrap();
            let draw = |frame: &mut Frame| {
                let desc = TextureDesc { usage: Usage::Sampled, format: Format::R8G8B8A8_UNORM, ..target.desc };
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(128.0, 0.5));
                let primitive = Primitive::Mesh(picture_mesh(0, desc.size, whole));
                let drawing = Drawing {
                    primitives: vec![ClippedPrimitive { clip_rect: Rect::EVERYTHING, primitive }],
                    pixels_per_point: 2.0,
                    pictures: vec![frame.upload_texture(desc, &[vec![ramp.as_flattened()]])?],
                };
                Canvas::default().draw(frame, &drawing, &target)
            };
            Frame::new(&gpu, "test").unwrap().submit(draw).unwrap();
            let shown = read_back(&gpu, &target).unwrap();
            let errors = shown.as_bytes().iter().zip(ramp.as_flattened()).map(|(a, b)| a.abs_diff(*b));
            // Vulkan lets a device's own encoding be off by one.
            assert!(errors.max() <= Some((format == Format::R8G8B8A8_SRGB).into()), "{format:?}");
        }
        gpu.close().unwrap();
    }
}
