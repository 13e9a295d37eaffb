//! `acetate devices`.

use crate::gpu::{Adapter, list_adapters};
use crate::{Result, terminal};

const HEADINGS: [&str; 8] = ["", "Device", "Kind", "Driver", "Vulkan", "Largest", "Samples", "Timestamps"];

pub(super) fn run() -> Result<()> {
    let adapters = list_adapters()?;
    let default = Adapter::choose(&adapters, None);

    let mut rows = vec![HEADINGS.map(String::from).to_vec()];
    for adapter in &adapters {
        let is_default = default.as_ref().is_ok_and(|default| default.index == adapter.index);
        rows.push(row(adapter, is_default));
    }
    terminal::print(terminal::table(rows))?;

    // With no usable device the command fails, but only after the list has said why.
    default?;
    Ok(())
}

fn row(adapter: &Adapter, is_default: bool) -> Vec<String> {
    let mark = if is_default { "*" } else { "" };
    let side = adapter.largest_picture();
    let sample_counts: Vec<String> = adapter.sample_counts().iter().map(u32::to_string).collect();
    let has_timestamps = if adapter.timestamp_bits > 0 { "yes" } else { "no" };

    let mut row = vec![
        format!("{}{mark}", adapter.index),
        adapter.name.clone(),
        adapter.kind.to_owned(),
        adapter.driver.clone(),
        adapter.api_version.clone(),
        format!("{side}x{side}"),
        sample_counts.join(","),
        has_timestamps.to_owned(),
    ];
    if let Some(obstacle) = adapter.obstacle {
        row.push(format!("unusable: {obstacle}"));
    }
    row
}
