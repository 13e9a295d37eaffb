//! A model and what was asked of it, written as the scene file that gives the same.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, Value};

use super::model::absolute_model_path;
use crate::options::{OptionValue, Options};
use crate::scene::model_request::ModelRequest;
use crate::scene::{NodeTree, read_scene_text};
use crate::sources::{Sources, absolute, is_same_file};
use crate::{Error, Image, Result, Scene, names};

/// How the comment starts that holds a saved scene's command.
const COMMAND_COMMENT: &str = "# acetate ";

pub(crate) struct SavedScene<'a> {
    /// What `scene` was loaded from, with `request`.
    pub model: &'a Path,
    pub request: &'a ModelRequest,
    pub scene: &'a Scene,
    pub animation: Option<&'a str>,
    /// It goes in a comment on the first line, for all that a scene file cannot hold.
    pub command: &'a str,
}

/// One `[[model]]`, and the part of the scene that it gives.
struct SavedModel {
    table: Table,
    instances: Range<usize>,
    scene: Scene,
    is_attachment: bool,
}

impl SavedScene<'_> {
    /// For a file at `path`. If that is the scene file that is open, it is changed in place and keeps its comments.
    pub fn to_toml(&self, path: &Path) -> Result<String> {
        let folder = absolute(path.parent().unwrap_or(Path::new("")));
        let (mut document, mut models) =
            if is_same_file(path, self.model) { self.reopen(path)? } else { self.start(path, &folder)? };
        self.add_attachments(&mut models, &folder);

        // What shows is taken from the scene, as patterns for the whole of it may mean other nodes in one model alone.
        for model in &mut models {
            model.set_visibility();
        }
        let rest = ModelRequest { only: Vec::new(), show: Vec::new(), hide: Vec::new(), ..self.request.clone() };
        for option in rest.split()? {
            add_option(&mut models, option, &folder);
        }
        if let Some(name) = self.animation {
            for model in affected(&mut models, |scene| scene.set_animation(name).is_ok()) {
                model.set("animation", name.into());
            }
        }

        let tables: ArrayOfTables = models.into_iter().map(|model| model.table).collect();
        document["model"] = tables.into();
        Ok(format!("# {}\n{document}", names::printable(self.command)))
    }

    /// A new file with the model alone.
    fn start(&self, path: &Path, folder: &Path) -> Result<(DocumentMut, Vec<SavedModel>)> {
        Sources(self.scene.sources()).check_output(path)?;
        let mut document = DocumentMut::new();
        document["version"] = 1.into();

        let instance_count = self.own_parts().iter().map(Range::len).sum();
        Ok((document, vec![self.saved_model(new_table(self.model, folder), 0..instance_count, false)]))
    }

    /// The scene file that is open, without the command of an earlier save.
    fn reopen(&self, path: &Path) -> Result<(DocumentMut, Vec<SavedModel>)> {
        let mut text = read_scene_text(path)?;
        if text.starts_with(COMMAND_COMMENT) {
            text.drain(..text.find('\n').map_or(0, |end| end + 1));
        }
        let mut document: DocumentMut = text.parse().map_err(|error| Error::input(error).in_file(path))?;

        // The models may have been written as an array of inline tables, or as one table.
        let tables: Vec<Table> = match document.remove("model").unwrap_or_default().into_array_of_tables() {
            Ok(tables) => tables.into_iter().collect(),
            Err(only) => only.into_table().into_iter().collect(),
        };
        if tables.len() != self.own_parts().len() {
            return Err(Error::usage("it has changed since it was read; reload it first").about(path.display()));
        }

        let mut models = Vec::new();
        for (mut table, part) in tables.into_iter().zip(self.own_parts()) {
            // One that was written as `model.file = ...` needs a heading now.
            table.set_dotted(false);
            models.push(self.saved_model(table, part.clone(), false));
        }
        Ok((document, models))
    }

    fn saved_model(&self, table: Table, instances: Range<usize>, is_attachment: bool) -> SavedModel {
        SavedModel { table, scene: self.scene.part(instances.clone()), instances, is_attachment }
    }

    /// The instances of the model, or of each model of its scene file. The attachments' parts follow these.
    fn own_parts(&self) -> &[Range<usize>] {
        let parts = &self.scene.origin.parts;
        &parts[..parts.len() - self.request.attachments.len()]
    }

    fn add_attachments(&self, models: &mut Vec<SavedModel>, folder: &Path) {
        let parts = &self.scene.origin.parts[self.own_parts().len()..];
        for (attachment, part) in self.request.attachments.iter().zip(parts) {
            let mut table = new_table(&attachment.model, folder);
            if let Some(parent) = self.scene.instances[part.start].parent
                && let Some(host) = models.iter().position(|model| model.instances.contains(&parent.instance))
            {
                let mut target = self.scene.instances[parent.instance].asset.nodes[parent.node].name.clone();
                if target.is_empty() {
                    target = parent.node.to_string();
                }
                if host > 0 {
                    // The host needs a name of its own, as its file's stem may be another model's too.
                    let name = models[host].table.entry("name").or_insert(format!("model {}", host + 1).into());
                    target = format!("{}/{target}", name.as_str().unwrap_or_default());
                }
                table["attach"] = target.into();
            }
            models.push(self.saved_model(table, part.clone(), true));
        }
    }
}

/// Writes a request of one option, or of one item of a list, into the models that it affects.
fn add_option(models: &mut [SavedModel], mut option: ModelRequest, folder: &Path) {
    let suits_any_model = !option.for_another_model().given().is_empty();
    let targets =
        if suits_any_model { models.iter_mut().collect() } else { affected(models, |scene| works_on(&option, scene)) };

    // A model's own way of being read has won over the command's, and must go on doing so.
    let is_load_option = !option.loading.given().is_empty();
    for path in option.paths_mut() {
        *path = written(path, folder);
    }
    for model in targets {
        for (key, value) in option.to_toml() {
            let is_overruled = is_load_option && !value.is_array() && model.table.contains_key(key);
            if !is_overruled {
                model.set(key, value);
            }
        }
    }
}

fn works_on(option: &ModelRequest, scene: &mut Scene) -> bool {
    for clips in &option.clips {
        if !clips.is_dir() && scene.clips_known_as(&clips.to_string_lossy()).is_empty() {
            return false;
        }
    }
    for swap in &option.textures {
        if scene.set_texture(&swap.materials, Image::filled(1, 1, [0; 4])).is_err() {
            return false;
        }
    }
    option.edit(scene).is_ok()
}

/// The models on which a change works. As with the flags, those are attachments only if it works on no other. So that
/// nothing is left out in silence, a change that works on none goes to the first.
fn affected(models: &mut [SavedModel], works: impl Fn(&mut Scene) -> bool) -> Vec<&mut SavedModel> {
    let mut indices: Vec<usize> = (0..models.len()).filter(|&index| works(&mut models[index].scene.clone())).collect();
    if indices.iter().any(|&index| !models[index].is_attachment) {
        indices.retain(|&index| !models[index].is_attachment);
    }
    if indices.is_empty() {
        indices.push(0);
    }
    let chosen = models.iter_mut().enumerate().filter(|(index, _)| indices.binary_search(index).is_ok());
    chosen.map(|(_, model)| model).collect()
}

impl SavedModel {
    fn set_visibility(&mut self) {
        for key in ["only", "show", "hide"] {
            self.table.remove(key);
        }
        let [show, hide] = NodeTree::of(&self.scene).patterns(&self.scene);
        for (key, value) in (ModelRequest { show, hide, ..ModelRequest::default() }).to_toml() {
            self.set(key, value);
        }
    }

    /// A list or a table joins the one that is there. Any other value takes the old one's place.
    fn set(&mut self, key: &str, value: Value) {
        let item = self.table.entry(key).or_insert(Item::None);
        match value {
            Value::Array(items) if is_list(&items) => add_items(item, items),
            Value::InlineTable(pairs) => add_pairs(item, pairs),
            value => *item = value.into(),
        }
    }
}

/// An array of numbers is one point, not a list.
fn is_list(array: &Array) -> bool {
    array.iter().all(Value::is_str)
}

fn add_items(old: &mut Item, items: Array) {
    // A list of one may have been written bare.
    if !old.is_array() {
        *old = Array::from_iter(old.as_value().map(|bare| bare.clone().decorated("", ""))).into();
    }
    let Some(list) = old.as_array_mut() else { return };
    for item in items {
        if !list.iter().any(|known| known.as_str() == item.as_str()) {
            list.push(item);
        }
    }
}

fn add_pairs(old: &mut Item, pairs: InlineTable) {
    // A bare value stands for all names.
    if !old.is_table_like() {
        *old = InlineTable::from_iter(old.as_value().map(|bare| ("*", bare.clone().decorated(" ", "")))).into();
    }
    let Some(table) = old.as_table_like_mut() else { return };
    for (name, value) in pairs {
        // The last pattern that matches wins, so the new one goes at the end.
        table.remove(&name);
        table.insert(&name, value.into());
    }
}

fn new_table(model: &Path, folder: &Path) -> Table {
    Table::from_iter([("file", written(model, folder).toml())])
}

/// Relative if it lies in or below `folder`, so that the two can be moved together. It has forward slashes.
fn written(path: &Path, folder: &Path) -> PathBuf {
    let whole = absolute_model_path(path);
    let text = whole.strip_prefix(folder).unwrap_or(&whole).to_string_lossy();
    if text.is_empty() { ".".into() } else { text.replace(std::path::MAIN_SEPARATOR, "/").into() }
}
