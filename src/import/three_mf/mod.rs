//! The 3D Manufacturing Format, with its materials and production extensions, and what slicers add to it.

mod document;
mod extensions;
mod flatten;
mod layers;
mod materials;
mod mesh;
mod package;
mod painting;
mod properties;
mod slicer;
mod xml;

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::{DMat4, DVec3};

use super::axis::Axis;
use super::context::Context;
use super::nesting::Ancestry;
use crate::asset::{Asset, Node, Transform};
use crate::geometry::mesh::Mesh;
use crate::import::errors::broken;
use crate::{Error, Result};
use document::{ModelPart, Placed};
use materials::PackageMaterials;
use mesh::{ObjectReader, PrintedFace};
use package::Package;
use slicer::{INHERITED, ObjectSettings, Project, Role, Volume};

const DEEPEST_COMPONENT: usize = 64;
const FIRST_FILAMENT: u32 = 1;

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    let mut package = Package::open(bytes, context)?;
    let root_name = package.root_name()?;
    let root = package.document(&root_name)?;
    if root.build.is_empty() {
        return Err(Error::input("its build is empty, as a sliced file's is; export the model itself as 3MF"));
    }
    let project = Project::read(&mut package, context);

    let file_to_world = DMat4::from_scale(DVec3::splat(root.metres_a_unit)) * context.options.upright(Axis::PositiveZ);
    let mut assembler = Assembler {
        context,
        package,
        project: &project,
        root: &root,
        materials: PackageMaterials::new(context),
        meshes: HashMap::new(),
        ancestry: Ancestry::new(DEEPEST_COMPONENT),
        asset: Asset { format: "3MF", file_to_world, ..Asset::default() },
    };
    for item in &root.build {
        assembler.add_node(item, &root, None, FIRST_FILAMENT, None)?;
    }

    let mut asset = assembler.asset;
    assembler.materials.finish(&mut asset)?;
    Ok(asset)
}

/// A file, which the package keeps in its place, and the id of an object in it.
type ObjectId = (*const ModelPart, u32);
/// An object, its filament, and the range of its triangles if they are a volume that is not printed.
type MeshKey = (ObjectId, u32, Option<Range<usize>>);

/// Spells out the build as a tree of nodes.
struct Assembler<'a, 'file> {
    context: &'a Context<'a>,
    package: Package<'file>,
    project: &'a Project,
    root: &'a Rc<ModelPart>,
    materials: PackageMaterials<'file>,
    /// The index and origin of each mesh that has been made. An empty one is `None`.
    meshes: HashMap<MeshKey, Option<(usize, DVec3)>>,
    ancestry: Ancestry<ObjectId>,
    asset: Asset,
}

impl<'a> Assembler<'a, '_> {
    /// `referrer` is the file that `placed` is in. `filament` is the parent's, and `volume` what a slicer made of it.
    fn add_node(
        &mut self,
        placed: &Placed,
        referrer: &Rc<ModelPart>,
        parent: Option<usize>,
        filament: u32,
        volume: Option<&Volume>,
    ) -> Result<()> {
        let id = placed.object;
        let document = match &placed.path {
            Some(path) => self.package.document(path)?,
            None => referrer.clone(),
        };
        let object =
            document.objects.get(&id).ok_or_else(|| broken(format!("it uses object {id}, which it does not have")))?;
        if self.ancestry.contains(&(Rc::as_ptr(&document), id)) {
            return Err(broken(format!("object {id} is a component of itself")));
        }
        self.ancestry.enter((Rc::as_ptr(&document), id))?;

        let settings = self.settings(&document, id);
        // An object of one part may hold its mesh itself.
        let volume = volume.or(settings.filter(|_| object.components.is_empty()).and_then(|own| own.component(0, id)));
        let filament = self.project.filament(settings.map_or(INHERITED, |own| own.filament), filament);
        let filament = self.project.filament(volume.map_or(INHERITED, |volume| volume.filament), filament);

        let to_parent =
            placed.to_parent * DMat4::from_scale(DVec3::splat(document.metres_a_unit / referrer.metres_a_unit));
        let name = self.context.budget.copy_name(&object.name)?;
        // One that is built in its own right is wanted, whatever it is called.
        let is_helper = (object.is_helper && parent.is_some()) || object.is_cura_helper;
        let node = Node {
            name: if name.is_empty() { format!("object{id}") } else { name },
            parent,
            rest: Transform::from_matrix(to_parent),
            matrix: Some(to_parent),
            is_hidden: volume.is_some_and(|volume| self.hides(volume)) || is_helper,
            ..Node::default()
        };
        let index = self.add_with_mesh(node, &document, id, filament, None)?;
        self.add_unprinted_volumes(index, &document, id, filament)?;

        for (place, component) in object.components.iter().enumerate() {
            let volume = settings.and_then(|settings| settings.component(place, component.object));
            self.add_node(component, &document, Some(index), filament, volume)?;
        }
        self.ancestry.leave();
        Ok(())
    }

    /// Gives each range of an object's triangles that is not printed a hidden node of its own.
    fn add_unprinted_volumes(&mut self, parent: usize, document: &Rc<ModelPart>, id: u32, filament: u32) -> Result<()> {
        for (index, volume) in self.volumes(document, id).iter().enumerate() {
            self.context.budget.claim(1, size_of::<Node>())?;
            if !volume.triangles.is_empty() && self.hides(volume) {
                let name = self.context.budget.copy_name(&volume.name)?;
                let name = if name.is_empty() { format!("volume{index}") } else { name };
                let node = Node { name, parent: Some(parent), is_hidden: true, ..Node::default() };
                self.add_with_mesh(node, document, id, filament, Some(volume.triangles.clone()))?;
            }
        }
        Ok(())
    }

    fn settings(&self, document: &Rc<ModelPart>, id: u32) -> Option<&'a ObjectSettings> {
        if Rc::ptr_eq(document, self.root) { self.project.objects.get(&id) } else { None }
    }

    fn volumes(&self, document: &Rc<ModelPart>, id: u32) -> &'a [Volume] {
        self.settings(document, id).map_or(&[], |settings| &settings.volumes)
    }

    fn hides(&self, volume: &Volume) -> bool {
        if volume.role == Role::Negative {
            self.context.warn("its negative parts are not cut out; export it from the slicer as STL to see the holes");
        }
        volume.role != Role::Printed
    }

    /// Adds a node that shows a range of an object's triangles, or else all that are printed. Returns its index.
    fn add_with_mesh(
        &mut self,
        mut node: Node,
        document: &Rc<ModelPart>,
        id: u32,
        filament: u32,
        range: Option<Range<usize>>,
    ) -> Result<usize> {
        let key = ((Rc::as_ptr(document), id), filament, range.clone());
        if !self.meshes.contains_key(&key) {
            let mesh = self.add_mesh(document, id, filament, range)?;
            self.meshes.insert(key.clone(), mesh);
        }
        if let Some((mesh, origin)) = self.meshes[&key] {
            node.mesh = Some(mesh);
            if origin != DVec3::ZERO {
                node.instances.push(DMat4::from_translation(origin));
            }
        }
        self.asset.nodes.push(node);
        Ok(self.asset.nodes.len() - 1)
    }

    fn add_mesh(
        &mut self,
        document: &Rc<ModelPart>,
        id: u32,
        filament: u32,
        range: Option<Range<usize>>,
    ) -> Result<Option<(usize, DVec3)>> {
        let object = &document.objects[&id];
        let count = object.triangles.len();
        let faces = match range {
            Some(range) => {
                (range.start..range.end.min(count)).map(|triangle| PrintedFace { triangle, filament }).collect()
            }
            None => self.printed_faces(count, self.volumes(document, id), filament)?,
        };
        let reader = ObjectReader {
            object,
            properties: &document.properties,
            project: self.project,
            materials: &mut self.materials,
            package: &mut self.package,
            context: self.context,
        };
        let (primitives, origin) = reader.read(&faces)?;
        if primitives.is_empty() {
            return Ok(None);
        }
        self.asset.meshes.push(Mesh::new(self.context.budget.copy_name(&object.name)?, primitives));
        Ok(Some((self.asset.meshes.len() - 1, origin)))
    }

    /// A triangle that is in no volume is printed in the object's filament.
    fn printed_faces(&self, count: usize, volumes: &[Volume], filament: u32) -> Result<Vec<PrintedFace>> {
        let mut filaments = vec![Some(filament); count];
        for volume in volumes {
            let Some(own) = filaments.get_mut(volume.triangles.start..volume.triangles.end.min(count)) else {
                continue;
            };
            self.context.budget.claim(own.len(), size_of::<u32>())?;
            own.fill((volume.role == Role::Printed).then(|| self.project.filament(volume.filament, filament)));
        }
        let face = |(triangle, filament): (usize, Option<u32>)| Some(PrintedFace { triangle, filament: filament? });
        Ok(filaments.into_iter().enumerate().filter_map(face).collect())
    }
}
