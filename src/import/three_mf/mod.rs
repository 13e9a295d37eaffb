//! The 3D Manufacturing Format, with its materials and production extensions.

mod document;
mod materials;
mod mesh;
mod package;
mod properties;
mod xml;

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DMat4, DVec3};

use super::axis::Axis;
use super::context::Context;
use crate::asset::{Asset, Node, Transform};
use crate::{Error, Result};
use document::{Document, Placed};
use materials::Materials;
use package::Package;
use xml::broken;

/// An object may be used many times, so a small file can spell out a vast tree.
const MOST_NODES: usize = 250_000;
const DEEPEST_NODE: usize = 64;

pub(super) fn import(bytes: Vec<u8>, context: &Context) -> Result<Asset> {
    let mut package = Package::open(bytes, context)?;
    let root_name = package.root_name()?;
    let root = package.document(&root_name)?;
    if root.build.is_empty() {
        return Err(Error::input("its build is empty, as a sliced file's is; export the model itself as 3MF"));
    }

    let file_to_world = DMat4::from_scale(DVec3::splat(root.metres_a_unit)) * context.options.upright(Axis::PositiveZ);
    let asset = Asset { format: "3MF", file_to_world, ..Asset::default() };
    let mut assembler =
        Assembler { context, package, materials: Materials::new(context), meshes: HashMap::new(), asset };
    for item in &root.build {
        assembler.add_node(item, &root, None, 0)?;
    }

    let mut asset = assembler.asset;
    assembler.materials.finish(&mut asset)?;
    Ok(asset)
}

/// Spells out the build as a tree of nodes.
struct Assembler<'a> {
    context: &'a Context<'a>,
    package: Package<'a>,
    materials: Materials<'a>,
    /// By file and object: our mesh and its origin, unless it is empty. The package keeps each file in its place.
    meshes: HashMap<(*const Document, u32), Option<(usize, DVec3)>>,
    asset: Asset,
}

impl Assembler<'_> {
    /// `referrer` is the file that `placed` is in.
    fn add_node(
        &mut self,
        placed: &Placed,
        referrer: &Rc<Document>,
        parent: Option<usize>,
        depth: usize,
    ) -> Result<()> {
        let id = placed.object;
        if depth > DEEPEST_NODE {
            return Err(broken(format!("object {id} is a component of itself")));
        }
        if self.asset.nodes.len() == MOST_NODES {
            return Err(Error::input(format!(
                "its build has more than the limit of {MOST_NODES} objects; simplify it"
            )));
        }
        let document = match &placed.path {
            Some(path) => self.package.document(path)?,
            None => referrer.clone(),
        };
        let object =
            document.objects.get(&id).ok_or_else(|| broken(format!("it uses object {id}, which it does not have")))?;
        self.context.budget.claim(object.name.len(), 1)?;

        let to_parent =
            placed.to_parent * DMat4::from_scale(DVec3::splat(document.metres_a_unit / referrer.metres_a_unit));
        let mut node = Node {
            name: if object.name.is_empty() { format!("object{id}") } else { object.name.clone() },
            parent,
            rest: Transform::from_matrix(to_parent),
            matrix: Some(to_parent),
            // One that is built in its own right is wanted, whatever it is called.
            is_hidden: object.is_helper && parent.is_some(),
            ..Node::default()
        };
        if let Some((mesh, origin)) = self.mesh(&document, id)? {
            node.mesh = Some(mesh);
            if origin != DVec3::ZERO {
                node.instances.push(DMat4::from_translation(origin));
            }
        }

        let index = self.asset.nodes.len();
        self.asset.nodes.push(node);
        for component in &object.components {
            self.add_node(component, &document, Some(index), depth + 1)?;
        }
        Ok(())
    }

    fn mesh(&mut self, document: &Rc<Document>, id: u32) -> Result<Option<(usize, DVec3)>> {
        let key = (Rc::as_ptr(document), id);
        if let Some(&known) = self.meshes.get(&key) {
            return Ok(known);
        }
        let (mesh, origin) = mesh::read(
            &document.objects[&id],
            &document.properties,
            &mut self.materials,
            &mut self.package,
            self.context,
        )?;
        let mut made = None;
        if !mesh.primitives.is_empty() {
            made = Some((self.asset.meshes.len(), origin));
            self.asset.meshes.push(mesh);
        }
        self.meshes.insert(key, made);
        Ok(made)
    }
}
