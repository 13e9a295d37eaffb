//! Joining a scene file's models, each after the one that it is attached to.

use std::collections::HashMap;
use std::ops::Range;

use super::entry::Entry;
use crate::scene::Scene;
use crate::scene::compose::{self, Socket};
use crate::scene::instance::Instance;
use crate::{Error, Result, names};

/// The entries that have each name, in lower case.
type EntriesByName = HashMap<String, Vec<usize>>;

/// Where an attached entry hangs.
#[derive(Clone, Copy)]
struct Mount {
    /// The entry that it hangs from.
    host: usize,
    /// The node that it hangs from, whose instance is counted from the host's first.
    socket: Socket,
}

/// `models` has a scene for each entry. Returns the instances, and the range of them that each entry gave.
pub(super) fn assemble(entries: &[Entry], mut models: Vec<Scene>) -> Result<(Vec<Instance>, Vec<Range<usize>>)> {
    let mut by_name = EntriesByName::new();
    for (index, entry) in entries.iter().enumerate() {
        by_name.entry(entry.name().to_lowercase()).or_default().push(index);
    }

    let mut attachments = Vec::new();
    for entry in entries {
        let mut attachment = None;
        if let Some(target) = &entry.attach {
            let found = find_attachment(target, entries, &models, &by_name);
            attachment = Some(found.map_err(|error| error.about("attach").about(entry.label()))?);
        }
        attachments.push(attachment);
    }

    let mut instances = Vec::new();
    let mut parts = vec![0..0; entries.len()];
    for index in hosts_first(entries, &attachments)? {
        let entry = &entries[index];
        let placement = entry.placement.matrix().map_err(|error| error.about(entry.label()))?;
        let socket = attachments[index].map(|Mount { host, mut socket }| {
            socket.parent.instance += parts[host].start;
            socket
        });

        parts[index] = instances.len()..instances.len() + models[index].instances.len();
        compose::append(&mut instances, std::mem::take(&mut models[index].instances), placement, socket);
    }
    Ok((instances, parts))
}

/// `target` is `MODEL/NODE`, or a node of the first model.
fn find_attachment(target: &str, entries: &[Entry], models: &[Scene], by_name: &EntriesByName) -> Result<Mount> {
    let on = |host: usize, node: &str| match models[host].socket(node) {
        Ok(socket) => Ok(Mount { host, socket }),
        Err(error) => Err(error.about(entries[host].name())),
    };

    let Some((model, node)) = target.split_once('/') else { return on(0, target) };
    match by_name.get(&model.to_lowercase()).map(Vec::as_slice) {
        Some(&[host]) => on(host, node),
        Some(several) => {
            Err(Error::input(format!("{} models are called `{model}`; give each its own `name`", several.len())))
        }
        // The slash may be a part of a node's name.
        None => on(0, target).map_err(|_| names::unknown("model", model, entries.iter().map(Entry::name))),
    }
}

/// The entries in the file's order, but for a host that must be moved before what hangs from it.
fn hosts_first(entries: &[Entry], attachments: &[Option<Mount>]) -> Result<Vec<usize>> {
    let mut order = Vec::with_capacity(entries.len());
    let mut is_seen = vec![false; entries.len()];
    for start in 0..entries.len() {
        let mut chain = Vec::new();
        let mut next = Some(start);
        while let Some(index) = next {
            if is_seen[index] {
                if let Some(first) = chain.iter().position(|&earlier| earlier == index) {
                    return Err(cycle_error(entries, &chain[first..]));
                }
                break;
            }
            is_seen[index] = true;
            chain.push(index);
            next = attachments[index].map(|attachment| attachment.host);
        }
        order.extend(chain.into_iter().rev());
    }
    Ok(order)
}

fn cycle_error(entries: &[Entry], cycle: &[usize]) -> Error {
    let cause = match cycle {
        [_, host, ..] => {
            format!("it is attached to itself by way of `{}`; take out one `attach`", entries[*host].name())
        }
        _ => "it is attached to itself; name another model, as in attach = \"MODEL/NODE\"".to_owned(),
    };
    Error::input(cause).about(entries[cycle[0]].label())
}
