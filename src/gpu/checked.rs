//! Vulkan's results, as this crate handles them.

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
