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
                vk::Result::ERROR_DEVICE_LOST => {
                    "; the system reset the device, as it does when a frame takes seconds. Try a smaller size or fewer \
                     samples, update the driver, or choose another device"
                }
                _ => "",
            };
            Error::device(format!("Vulkan could not {action}: {result}{cure}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_device_comes_with_advice() {
        let error = Err::<(), _>(vk::Result::ERROR_DEVICE_LOST).or_cannot("finish a frame").unwrap_err();
        assert!(error.to_string().contains("Try a smaller size"), "{error}");
    }
}
