//! The files inside a 3MF package.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::document::ModelPart;
use super::xml;
use crate::import::context::Context;
use crate::import::errors::{broken, quoted};
use crate::import::files::archive::Archive;
use crate::import::files::reference::unescape;
use crate::{Error, Result, text};

const RELATIONSHIPS: &str = "_rels/.rels";
/// Where nearly every writer puts the root model.
const USUAL_ROOT: &str = "3D/3dmodel.model";

pub(super) struct Package<'a> {
    archive: Archive,
    context: &'a Context<'a>,
    /// The model files that have been parsed, by their names in lower case.
    documents: HashMap<String, Rc<ModelPart>>,
}

impl<'a> Package<'a> {
    pub fn open(bytes: Vec<u8>, context: &'a Context<'a>) -> Result<Self> {
        Ok(Self { archive: Archive::open(bytes, Path::new(""))?, context, documents: HashMap::new() })
    }

    /// The name of the model that has the build.
    pub fn root_name(&mut self) -> Result<String> {
        let mut root = USUAL_ROOT.to_owned();
        if !self.holds(RELATIONSHIPS) {
            return Ok(root);
        }
        let bytes = self.read(RELATIONSHIPS)?;
        let outcome = xml::visit_tags(&text::to_utf8(&bytes), |tag| {
            if tag.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
                && let Some(target) = tag.text("Target")
            {
                root = target;
            }
            Ok(())
        });
        outcome.map_err(about(RELATIONSHIPS))?;
        Ok(root)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.archive.holds(Path::new(name))
    }

    /// Each model file is parsed only once.
    pub fn document(&mut self, name: &str) -> Result<Rc<ModelPart>> {
        let key = name.trim_start_matches('/').to_lowercase();
        if let Some(document) = self.documents.get(&key) {
            return Ok(document.clone());
        }
        let bytes = self.read(name)?;
        if bytes.is_empty() {
            return Err(broken("it is empty").about(quoted(name)));
        }
        let document = Rc::new(ModelPart::read(&text::to_utf8(&bytes), self.context).map_err(about(name))?);
        self.documents.insert(key, document.clone());
        Ok(document)
    }

    /// Names start from the package's top, and may have percent escapes that the archive's own lack.
    pub fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        let written = name.trim_start_matches('/');
        let mut path = PathBuf::from(written);
        if !self.archive.holds(&path) {
            path = text::to_utf8(&unescape(written)).into_owned().into();
        }
        self.archive.read(&path).map_err(about(name))
    }
}

fn about(name: &str) -> impl FnOnce(Error) -> Error {
    move |error| error.about(quoted(name))
}
