//! Scenes. Each change gives a new one, so that Ctrl-C or another thread never sees half of it.

use std::path::PathBuf;

use acetate::__binding::{self as binding, Keywords};
use acetate::{Placement, TriangleMesh};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::images::{GivenPixels, image_of};
use crate::work;

#[pyclass(frozen, module = "acetate._native")]
pub struct Scene(pub acetate::Scene);

impl Scene {
    fn edited(
        &self,
        py: Python,
        edit: impl FnOnce(&mut acetate::Scene) -> acetate::Result<()> + Send + 'static,
    ) -> PyResult<Self> {
        let mut scene = self.0.clone();
        work::run(py, move || {
            edit(&mut scene)?;
            Ok(Self(scene))
        })
    }
}

/// A position, a rotation and a scale.
type GivenPlacement = [[f64; 3]; 3];

fn placement_of([position, rotation, scale]: GivenPlacement) -> Placement {
    let mut placement = Placement::at(position);
    placement.rotation = rotation;
    placement.scale = scale;
    placement
}

/// Rows of `N` numbers of four bytes each, in this machine's byte order.
fn rows<T, const N: usize>(bytes: &[u8], read: fn([u8; 4]) -> T) -> Vec<[T; N]> {
    let numbers = bytes.as_chunks::<4>().0;
    numbers.as_chunks::<N>().0.iter().map(|row| row.map(read)).collect()
}

#[pymethods]
impl Scene {
    #[staticmethod]
    fn load(py: Python, path: PathBuf, keywords: Keywords) -> PyResult<Self> {
        work::run(py, move || binding::load(&path, None, &keywords).map(Self))
    }

    #[staticmethod]
    fn from_bytes(py: Python, data: PyBackedBytes, name: PathBuf, keywords: Keywords) -> PyResult<Self> {
        work::run(py, move || binding::load(&name, Some(data.to_vec()), &keywords).map(Self))
    }

    #[staticmethod]
    fn from_mesh(py: Python, arrays: [PyBackedBytes; 5]) -> PyResult<Self> {
        work::run(py, move || {
            let [positions, triangles, normals, uvs, colors] = arrays;
            let mut mesh =
                TriangleMesh::new(rows(&positions, f32::from_ne_bytes), rows(&triangles, u32::from_ne_bytes));
            mesh.normals = rows(&normals, f32::from_ne_bytes);
            mesh.uvs = rows(&uvs, f32::from_ne_bytes);
            mesh.colors = colors.as_chunks().0.to_vec();
            acetate::Scene::from_mesh(&mesh).map(Self)
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn animations(&self) -> Vec<(String, f64)> {
        self.0.animations().map(|(name, seconds)| (name.to_owned(), seconds)).collect()
    }

    fn is_animated(&self) -> bool {
        self.0.is_animated()
    }

    fn bounds(&self, py: Python) -> PyResult<Option<[[f64; 3]; 2]>> {
        let scene = self.0.clone();
        work::run(py, move || Ok(scene.bounds()))
    }

    fn skeleton(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        let scene = self.0.clone();
        work::run(py, move || Ok(scene.skeleton().into_iter().map(|(bone, node)| (bone, node.to_owned())).collect()))
    }

    /// Returns the new scene, and the names of the clips that were added.
    fn add_clips(&self, py: Python, path: PathBuf) -> PyResult<(Self, Vec<String>)> {
        let mut scene = self.0.clone();
        work::run(py, move || {
            let names = scene.add_clips(path)?;
            Ok((Self(scene), names))
        })
    }

    /// With no node, it stands beside this scene's models.
    fn add(&self, py: Python, node: Option<String>, other: &Self, placement: GivenPlacement) -> PyResult<Self> {
        let other = other.0.clone();
        self.edited(py, move |scene| match node {
            Some(node) => scene.attach(&node, &other, &placement_of(placement)),
            None => scene.add(&other, &placement_of(placement)),
        })
    }

    fn show_only(&self, py: Python, patterns: Vec<String>) -> PyResult<Self> {
        self.edited(py, move |scene| scene.show_only(&patterns.iter().map(String::as_str).collect::<Vec<_>>()))
    }

    fn transform(&self, py: Python, placement: GivenPlacement) -> PyResult<Self> {
        self.edited(py, move |scene| scene.transform(&placement_of(placement)))
    }

    fn set_animation(&self, py: Python, name: String) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_animation(&name))
    }

    fn set_time(&self, py: Python, seconds: f64) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_time(seconds))
    }

    fn hide(&self, py: Python, pattern: String) -> PyResult<Self> {
        self.edited(py, move |scene| scene.hide(&pattern))
    }

    fn show(&self, py: Python, pattern: String) -> PyResult<Self> {
        self.edited(py, move |scene| scene.show(&pattern))
    }

    fn set_morph(&self, py: Python, name: String, weight: f32) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_morph(&name, weight))
    }

    fn set_expression(&self, py: Python, name: String, weight: f32) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_expression(&name, weight))
    }

    fn set_texture(&self, py: Python, pattern: String, pixels: GivenPixels) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_texture(&pattern, image_of(&pixels)?))
    }

    fn set_texture_file(&self, py: Python, pattern: String, path: PathBuf) -> PyResult<Self> {
        self.edited(py, move |scene| binding::set_texture_file(scene, &pattern, &path))
    }

    fn set_bone(&self, py: Python, bone: String, node: Option<String>) -> PyResult<Self> {
        self.edited(py, move |scene| scene.set_bone(&bone, node.as_deref()))
    }

    fn relax(&self, py: Python) -> PyResult<Self> {
        self.edited(py, acetate::Scene::relax)
    }

    fn look_at_camera(&self, py: Python) -> PyResult<Self> {
        self.edited(py, acetate::Scene::look_at_camera)
    }

    fn look_at_point(&self, py: Python, point: [f64; 3]) -> PyResult<Self> {
        self.edited(py, move |scene| scene.look_at_point(point))
    }

    fn set_springs(&self, py: Python, are_on: bool) -> PyResult<Self> {
        self.edited(py, move |scene| {
            scene.set_springs(are_on);
            Ok(())
        })
    }

    fn set_name(&self, py: Python, name: String) -> PyResult<Self> {
        self.edited(py, move |scene| {
            scene.set_name(&name);
            Ok(())
        })
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.0)
    }
}
