//! `acetate devices`.

use super::terminal;
use crate::Result;
use crate::gpu::{Adapter, list_adapters};

pub(super) fn run() -> Result<()> {
    let adapters = list_adapters()?;
    let default = Adapter::choose(&adapters, None);
    let row = |adapter: &Adapter| {
        let is_default = default.as_ref().is_ok_and(|default| default.index == adapter.index);
        vec![
            format!("{}{}", adapter.index, if is_default { "*" } else { "" }),
            adapter.name.clone(),
            adapter.kind.to_owned(),
            adapter.driver.clone(),
            adapter.api_version.clone(),
            format!("{0}x{0}", adapter.largest_picture()),
            adapter.sample_counts().iter().map(u32::to_string).collect::<Vec<_>>().join(","),
            if adapter.timestamp_bits > 0 { "yes" } else { "no" }.to_owned(),
            adapter.obstacle.map_or(String::new(), |obstacle| format!("unusable: {obstacle}")),
        ]
    };
    let heading =
        ["", "Device", "Kind", "Driver", "Vulkan", "Largest", "Samples", "Timestamps"].map(String::from).into();
    terminal::print(terminal::table([heading].into_iter().chain(adapters.iter().map(row))))?;
    default.map(drop)
}
