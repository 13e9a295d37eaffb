//! Imports run one way, between folders and between files.
//!
//! A file imports another if it names an item that the other defines, whatever re-exports lie between them.

mod source;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use source::Source;

/// For each module, such as `scene/pose`, the others that it imports. The crate's root is the empty name.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// Each module's source, by its name.
struct Crate(BTreeMap<String, Source>);

impl Crate {
    fn ours() -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "");
        modules
    }

    fn add_folder(&mut self, folder: &Path, module: &str) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            if stem == "tests" || stem == "main" {
                continue;
            }

            let name = if stem == "mod" || stem == "lib" { module.to_owned() } else { child(module, stem) };
            if path.is_dir() {
                self.add_folder(&path, &name);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.0.insert(name, Source::read(&std::fs::read_to_string(&path).unwrap()));
            }
        }
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (module, source) in &self.0 {
            let definers = source.mentions.iter().filter_map(|path| self.definer(module, path));
            imports.insert(module.clone(), definers.filter(|definer| definer != module).collect());
        }
        imports
    }

    /// The module that defines the item which `module` calls `path`. It is `None` if the path names a module.
    /// What another crate defines counts as defined by the module that imports it.
    fn definer(&self, module: &str, path: &[String]) -> Option<String> {
        let (first, rest) = path.split_first()?;
        match first.as_str() {
            "crate" => return self.definer("", rest),
            "self" => return self.definer(module, rest),
            "super" => return self.definer(module.rsplit_once('/').map_or("", |(parent, _)| parent), rest),
            _ => {}
        }

        // A function may share its name with a module, but a path goes on only through the module.
        let imported = self.0[module].imports.iter().find(|(name, from)| name == first && from[..] != path[..1]);
        let submodule = child(module, first);
        if self.0.contains_key(&submodule) && (imported.is_none() || !rest.is_empty()) {
            return self.definer(&submodule, rest);
        }
        match imported {
            Some((_, from)) if from[0] != *first || self.0.contains_key(&submodule) => {
                self.definer(module, &[from, rest].concat())
            }
            _ => Some(module.to_owned()),
        }
    }
}

fn child(module: &str, name: &str) -> String {
    if module.is_empty() { name.to_owned() } else { format!("{module}/{name}") }
}

/// The shortest chain of imports from `start` to each module that it reaches. It passes only through those that `passes`.
fn chains<'a>(imports: &'a Imports, start: &'a str, passes: impl Fn(&str) -> bool) -> BTreeMap<&'a str, String> {
    let mut chains = BTreeMap::new();
    let mut pending = VecDeque::from([(start, start.to_owned())]);
    while let Some((module, chain)) = pending.pop_front() {
        for next in &imports[module] {
            if !chains.contains_key(next.as_str()) {
                let longer = format!("{chain} -> {next}");
                chains.insert(next.as_str(), longer.clone());
                pending.extend(passes(next).then_some((next.as_str(), longer)));
            }
        }
    }
    chains
}

/// The circles among the files and subfolders of any one folder. A circle of files shows as one of these too.
fn circles(imports: &Imports) -> Vec<String> {
    let mut between_siblings = Imports::new();
    for (module, imported) in imports {
        for other in imported {
            let shared = module.split('/').zip(other.split('/')).take_while(|(a, b)| a == b).count();
            let [from, to] = [module, other].map(|name| name.split('/').take(shared + 1).collect::<Vec<_>>().join("/"));
            // A folder's own `mod.rs` is one of the siblings inside it.
            let [from, to] =
                [from, to].map(|name| if name.split('/').count() > shared { name } else { child(&name, "mod") });
            between_siblings.entry(to.clone()).or_default();
            between_siblings.entry(from).or_default().insert(to);
        }
    }
    let circle_through = |name: &String| chains(&between_siblings, name, |_| true).remove(name.as_str());
    between_siblings.keys().filter_map(circle_through).collect()
}

/// The imports of a folder that `order` has later, also by way of a file that lies in no folder.
fn wrong_ways(imports: &Imports, order: &[&str]) -> Vec<String> {
    let rank = |module: &str| order.iter().position(|&folder| module.split('/').next() == Some(folder));
    let mut found = Vec::new();
    for module in imports.keys() {
        if rank(module).is_none() {
            found.extend(module.contains('/').then(|| format!("{module} is in a folder that the table lacks")));
            continue;
        }
        let reached = chains(imports, module, |next| rank(next).is_none());
        found.extend(reached.into_iter().filter(|(end, _)| rank(end) > rank(module)).map(|(_, chain)| chain));
    }
    found
}

#[test]
fn a_folder_imports_only_those_above_it_in_the_manuals_table() {
    let manual = include_str!("../../../docs/architecture.md");
    let rows = manual.lines().skip_while(|line| !line.starts_with("| Folder of")).take_while(|line| !line.is_empty());
    let first_cells = rows.skip(1).map(|row| row.split('|').nth(1).unwrap());
    let order: Vec<&str> =
        first_cells.flat_map(|cell| cell.split('`')).filter_map(|name| name.strip_suffix('/')).collect();

    let found = wrong_ways(&Crate::ours().imports(), &order);
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_files_or_subfolders_import_each_other_in_a_circle() {
    let found = circles(&Crate::ours().imports());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_fault_is_found_through_re_exports_but_not_in_comments_strings_or_tests() {
    let imports = |low_source: &str| {
        let files = [
            ("", "pub use high::Top;"),
            ("loose", "use crate::Top;"),
            ("low", "mod a; pub(crate) use a::A; fn f(_: A) {}"),
            ("low/a", low_source),
            ("high", "mod top; pub use top::Top;"),
            ("high/top", "use crate::low; struct Top(low::A);"),
        ];
        Crate(files.into_iter().map(|(name, text)| (name.to_owned(), Source::read(text))).collect()).imports()
    };

    let innocent =
        "// crate::Top\nfn f<'a>() { g('\"', \"\\\" crate::Top\"); }\n#[cfg(test)]\nmod tests { use crate::Top; }";
    assert!(circles(&imports(innocent)).is_empty());
    assert!(wrong_ways(&imports(innocent), &["low", "high"]).is_empty());

    for guilty in ["use crate::{low::{self}, Top as T};", "fn f() { super::super::high::Top::new() }"] {
        assert_eq!(circles(&imports(guilty)), ["high -> low -> high", "low -> high -> low"]);
        assert_eq!(wrong_ways(&imports(guilty), &["low", "high"]), ["low/a -> high/top"]);
    }
    assert_eq!(circles(&imports("use super::f;")), ["low/a -> low/mod -> low/a", "low/mod -> low/a -> low/mod"]);
    assert_eq!(wrong_ways(&imports("use crate::loose::f;"), &["low", "high"]), ["low/a -> loose -> high/top"]);
    assert_eq!(wrong_ways(&imports(innocent), &["low"]), ["high/top is in a folder that the table lacks"]);
}
