//! Vulkan's results, and locks, as this crate handles them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use ash::vk;

use crate::Error;

pub(super) trait Checked<T> {
    /// `action` completes "Vulkan could not ...".
    fn or_cannot(self, action: &str) -> crate::Result<T>;
}

impl<T> Checked<T> for Result<T, vk::Result> {
    fn or_cannot(self, action: &str) -> crate::Result<T> {
        self.map_err(|result| {
            let cure = match result {
                vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => {
                    "; try a smaller size or fewer samples"
                }
                _ => "",
            };
            Error::device(format!("Vulkan could not {action}: {result}{cure}"))
        })
    }
}

/// A panic elsewhere leaves nothing half-changed behind these locks, so poison is ignored.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
