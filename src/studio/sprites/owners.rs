//! Which model each file of a batch of sheets belongs to.
//!
//! Models with different names can still need one file: the second page of `orc` is the first page of `orc-2`, and the
//! normals of `orc` are the colours of `orc_normal`.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::studio::models::ModelFile;
use crate::studio::template::file_identity;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Owners(HashMap<PathBuf, Vec<Claim>>);

struct Claim {
    model: PathBuf,
    /// What an error says between the file's name and the model's.
    relation: &'static str,
}

impl Owners {
    pub fn add(&mut self, files: &[PathBuf], model: &ModelFile, relation: &'static str) {
        for file in files {
            self.0.entry(file_identity(file)).or_default().push(Claim { model: model.path.clone(), relation });
        }
    }

    /// Fails if one of the files belongs to another model.
    pub fn check(&self, files: &[PathBuf], model: &ModelFile) -> Result<()> {
        for file in files {
            let Some(owners) = self.0.get(&file_identity(file)) else { continue };
            if let Some(other) = owners.iter().find(|owner| owner.model != model.path) {
                return Err(Error::usage(format!(
                    "{} {} {}; give each model a folder, as in {{model}}/sheet.png",
                    file.display(),
                    other.relation,
                    other.model.display()
                )));
            }
        }
        Ok(())
    }
}
