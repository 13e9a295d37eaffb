//! The pipeline cache on disk. It only saves time, so every failure here is passed over.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use ash::vk;

use super::adapter::Adapter;

pub(super) struct DiskCache {
    /// Null if the driver would not make one, which Vulkan takes as no cache.
    pub raw: vk::PipelineCache,
    path: Option<PathBuf>,
    opened_with: u64,
}

fn path_in_environment(name: &str) -> Option<PathBuf> {
    let value = std::env::var_os(name)?;
    if value.is_empty() { None } else { Some(value.into()) }
}

fn folder() -> Option<PathBuf> {
    if let Some(folder) = path_in_environment("ACETATE_CACHE_DIR") {
        return Some(folder);
    }
    if let Some(caches) = path_in_environment("XDG_CACHE_HOME").or(path_in_environment("LOCALAPPDATA")) {
        return Some(caches.join("acetate"));
    }
    let under_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    Some(path_in_environment("HOME")?.join(under_home).join("acetate"))
}

fn checksum(data: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(data);
    hasher.finish()
}

/// Drivers trust a cache's contents and may crash on damage, so a checksum of our own comes first in the file.
fn read_intact(path: &Path) -> Option<Vec<u8>> {
    // Reading a pipe would wait for ever.
    if !path.is_file() {
        return None;
    }
    let file = std::fs::read(path).ok()?;
    let (stored, data) = file.split_first_chunk()?;
    if u64::from_le_bytes(*stored) == checksum(data) { Some(data.to_vec()) } else { None }
}

fn write(path: &Path, data: &[u8]) -> std::io::Result<()> {
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    let temporary = path.with_extension(std::process::id().to_string());
    let contents = [&checksum(data).to_le_bytes(), data].concat();
    let outcome = std::fs::write(&temporary, contents).and_then(|()| std::fs::rename(&temporary, path));
    if outcome.is_err() {
        let _ = std::fs::remove_file(&temporary);
    }
    outcome
}

impl DiskCache {
    pub fn open(device: &ash::Device, adapter: &Adapter) -> Self {
        let path = folder()
            .map(|folder| folder.join(format!("pipelines-{:032x}.bin", u128::from_be_bytes(adapter.cache_uuid))));
        let data = path.as_deref().and_then(read_intact).unwrap_or_default();
        // SAFETY: the data is empty or exactly what a driver with this cache UUID gave out.
        let raw =
            unsafe { device.create_pipeline_cache(&vk::PipelineCacheCreateInfo::default().initial_data(&data), None) };
        Self { raw: raw.unwrap_or_default(), path, opened_with: checksum(&data) }
    }

    /// # Safety
    /// The cache must never be used again.
    pub unsafe fn save_and_destroy(&self, device: &ash::Device) {
        if self.raw == vk::PipelineCache::null() {
            return;
        }
        // SAFETY: the cache is this device's, and the caller's promise covers the rest.
        let data = unsafe {
            let data = device.get_pipeline_cache_data(self.raw);
            device.destroy_pipeline_cache(self.raw, None);
            data
        };
        if let Some(path) = &self.path
            && let Ok(data) = data
            && checksum(&data) != self.opened_with
        {
            let _ = write(path, &data);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_file_never_reaches_the_driver() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/cache.bin");
        write(&path, b"pipelines").unwrap();
        assert_eq!(read_intact(&path).unwrap(), b"pipelines");
        let whole = std::fs::read(&path).unwrap();
        for damaged in [&whole[..3], &whole[..whole.len() - 1], &[&whole[..10], b"X", &whole[11..]].concat()] {
            std::fs::write(&path, damaged).unwrap();
            assert_eq!(read_intact(&path), None);
        }
    }
}
