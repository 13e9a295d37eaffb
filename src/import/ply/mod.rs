//! Stanford PLY.

mod header;
mod records;

use glam::{DVec3, Vec2, Vec3};

use super::context::Context;
use super::surface::{Part, Surface, flip_v, linear_colors, plain_material, recentre};
use super::textures::ImageSet;
use super::vertices::check_position;
use super::words::Words;
use crate::asset::Asset;
use crate::asset::material::{Material, Texture};
use crate::geometry::mesh::Primitive;
use crate::geometry::weld::Welder;
use crate::{Error, Result, text};
use header::{Element, Encoding, Header, Scalar};
use records::{Data, Record};

const COLOR: [&[&str]; 3] =
    [&["red", "diffuse_red", "r"], &["green", "diffuse_green", "g"], &["blue", "diffuse_blue", "b"]];

#[derive(Default)]
struct Contents {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    /// As written.
    colors: Vec<Vec3>,
    /// What their type says is full brightness, at least.
    color_scale: f32,
    surface: Surface,
    /// Where faces bring UVs or a colour, the surface indexes these: a vertex, then the bits of u, v and the colour.
    corners: Option<Welder<6>>,
    has_face_uvs: bool,
    has_face_colors: bool,
}

pub(super) fn import(mut bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    if text::utf16_encoding(&bytes[..bytes.len().min(16)]).is_some() {
        bytes = text::to_utf8(&bytes).into_owned().into_bytes();
    }
    let header = Header::read(&bytes)?;
    let mut contents = Contents::read(&header, &bytes[header.length..])?;
    drop(bytes);
    if contents.surface.is_empty() {
        contents.add_cloud(context)?;
    }
    let (vertices, origin) = contents.vertices()?;
    let mut materials = vec![plain_material(!vertices.colors.is_empty()); header.textures.len().max(1)];
    let mut images = ImageSet::new(context);
    for (material, name) in materials.iter_mut().zip(&header.textures).filter(|_| !vertices.uvs[0].is_empty()) {
        let image = images.add_file(name, &context.path).map_err(|cause| images.leave_out(name, cause));
        if let Ok(image) = image {
            *material =
                Material { name: name.clone(), base_texture: Some(Texture::new(image)), ..plain_material(true) };
        }
    }
    let images = images.decode(&mut materials)?;
    let Contents { surface, .. } = { contents };
    Ok(Asset {
        format: "PLY",
        materials,
        images,
        ..surface.into_model(vertices, origin, vec![String::new()], context)?
    })
}

fn vector(record: &Record, places: [usize; 3]) -> DVec3 {
    DVec3::from_array(places.map(|place| record.get(place)))
}

impl Contents {
    fn read(header: &Header, bytes: &[u8]) -> Result<Self> {
        let text = (header.encoding == Encoding::Ascii).then(|| text::to_utf8(bytes));
        let mut data = text.as_ref().map_or(Data::Binary(bytes, header.encoding), |text| Data::Text(Words(text)));
        let named = |name: &'static str| header.elements.iter().filter(move |element| element.name == name);
        let vertex_count = named("vertex").fold(0_usize, |count, element| count.saturating_add(element.count));
        if named("vertex").count() > 1 {
            return Err(Error::input("it declares its vertices twice; export it again"));
        }
        let mut contents = Self {
            has_face_uvs: named("face").any(|faces| faces.count > 0 && faces.find(&["texcoord"]).is_some()),
            // Those of the vertices are finer.
            has_face_colors: named("face").any(|faces| faces.count > 0 && faces.find_all(COLOR).is_some())
                && named("vertex").all(|vertices| vertices.find_all(COLOR).is_none()),
            ..Self::default()
        };
        contents.corners = (contents.has_face_uvs || contents.has_face_colors).then(|| Welder::with_capacity(0));
        for element in &header.elements {
            match element.name.as_str() {
                "vertex" => contents.read_vertices(element, &mut data),
                "face" | "tristrips" | "edge" => {
                    contents.read_faces(element, &mut data, vertex_count, header.textures.len())
                }
                _ => data.read(element, |_| Ok(())),
            }?;
        }
        Ok(contents)
    }

    fn find_color(&mut self, element: &Element) -> Option<[usize; 3]> {
        element.find_all(COLOR).inspect(|&[red, ..]| {
            self.color_scale = if matches!(element.properties[red].scalar, Scalar::Float(_)) { 1.0 } else { 255.0 };
        })
    }

    fn read_vertices(&mut self, element: &Element, data: &mut Data) -> Result<()> {
        let position = element.find_all([&["x"], &["y"], &["z"]]);
        let position = position.ok_or_else(|| Error::input("its vertices have no x, y and z; export it again"))?;
        let normal = element.find_all([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
        let uv = element.find_all([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color = self.find_color(element);
        data.read(element, |record| {
            self.positions.push(vector(record, position));
            self.normals.extend(normal.map(|normal| vector(record, normal).as_vec3()));
            self.uvs.extend(uv.map(|[u, v]| flip_v(record.get(u), record.get(v))));
            self.colors.extend(color.map(|color| vector(record, color).as_vec3()));
            Ok(())
        })
    }

    /// Polygons, triangle strips or edges.
    fn read_faces(
        &mut self,
        element: &Element,
        data: &mut Data,
        vertex_count: usize,
        texture_count: usize,
    ) -> Result<()> {
        let any_list = || element.properties.iter().position(|property| property.length.is_some());
        let list = element.find(&["vertex_indices", "vertex_index"]).or_else(any_list);
        let ends = element.find_all([&["vertex1"], &["vertex2"]]);
        let (uvs, texture) = (element.find(&["texcoord"]), element.find(&["texnumber"]));
        let color = if self.has_face_colors { self.find_color(element) } else { None };
        let (is_strip, is_edge) = (element.name == "tristrips", element.name == "edge");
        let mut corners = Vec::new();
        data.read(element, |record| {
            let ends = ends.map(|ends| ends.map(|end| record.get(end)));
            let indices =
                ends.as_ref().map(|ends| &ends[..]).or(list.map(|list| record.list(list))).unwrap_or_default();
            let material = texture.map(|place| record.get(place) as usize).filter(|&texture| texture < texture_count);
            let part = Part { mesh: 0, material: material.unwrap_or(0) };
            for indices in indices.split(|&index| is_strip && index == -1.0) {
                corners.clear();
                for (corner, &index) in indices.iter().enumerate() {
                    let vertex = index as u32;
                    if f64::from(vertex) != index || vertex as usize >= vertex_count {
                        return Err(Error::input(format!(
                            "index {index} is out of range for {vertex_count} vertices; export it again"
                        )));
                    }
                    corners.push(self.corners.as_mut().map_or(vertex, |welder| {
                        let uv = uvs.and_then(|place| record.list(place).as_chunks().0.get(corner));
                        let [u, v] = uv.map_or(Vec2::ZERO, |&[u, v]| flip_v(u, v)).to_array().map(f32::to_bits);
                        let color = color.map_or(Vec3::ZERO, |color| vector(record, color).as_vec3());
                        let [red, green, blue] = color.to_array().map(f32::to_bits);
                        welder.number([vertex, u, v, red, green, blue])
                    }));
                }
                match (is_strip, is_edge) {
                    (true, _) => corners.windows(3).enumerate().try_for_each(|(place, run)| {
                        self.surface.add_polygon(part, &[run[0], run[1 + place % 2], run[2 - place % 2]])
                    }),
                    (_, true) => self.surface.add_line(part, &corners),
                    _ => self.surface.add_polygon(part, &corners),
                }?;
            }
            Ok(())
        })
    }

    /// Draws every vertex as a point, but for those that a scanner marked as misses with NaN.
    fn add_cloud(&mut self, context: &Context) -> Result<()> {
        let points: Vec<u32> =
            (0..self.positions.len() as u32).filter(|&point| !self.positions[point as usize].is_nan()).collect();
        if points.len() < self.positions.len() {
            context.warn(format!("{} points without a position are left out", self.positions.len() - points.len()));
        }
        self.corners = None;
        self.surface.add_points(Part::default(), &points)
    }

    fn vertices(&mut self) -> Result<(Primitive, DVec3)> {
        let vertex =
            |index: u32| self.corners.as_ref().map_or(index, |corners| corners.keys[index as usize][0]) as usize;
        if self.positions.iter().any(|&position| check_position(position).is_err()) {
            self.surface.indices().try_for_each(|index| check_position(self.positions[vertex(index)]).map(drop))?;
        }
        let (positions, origin) = recentre(std::mem::take(&mut self.positions).iter().copied());
        let mut vertices = Primitive {
            positions,
            normals: std::mem::take(&mut self.normals),
            uvs: [std::mem::take(&mut self.uvs), Vec::new()],
            colors: linear_colors(&self.colors, self.color_scale),
            ..Primitive::default()
        };
        let Some(Welder { keys: corners, .. }) = &self.corners else { return Ok((vertices, origin)) };
        vertices = vertices.gather(&corners.iter().map(|corner| corner[0]).collect::<Vec<_>>(), Vec::new());
        let numbers = || corners.iter().map(|corner| corner.map(f32::from_bits));
        if self.has_face_uvs {
            vertices.uvs[0] = numbers().map(|corner| Vec2::from_slice(&corner[1..])).collect();
        }
        if self.has_face_colors {
            let colors: Vec<Vec3> = numbers().map(|corner| Vec3::from_slice(&corner[3..])).collect();
            vertices.colors = linear_colors(&colors, self.color_scale);
        }
        Ok((vertices, origin))
    }
}
