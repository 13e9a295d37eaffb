//! The Vulkan loader, the instance and the validation layer.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex};

use ash::{ext, khr, vk};

use super::checked::Checked;
use crate::lock::locked;
use crate::{Error, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const SYNCHRONISATION_CHECKS: [&CStr; 3] =
    [c"validate_sync", c"syncval_load_op_after_store_op_validation", c"syncval_shader_accesses_heuristic"];

/// What the validation layer has said. It outlives the instance, since leaks are reported last of all.
#[derive(Clone, Default)]
pub(crate) struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    pub fn report(&self, message: String) {
        locked(&self.0).push(message);
    }

    /// Fails with the messages since the last call, if there were any.
    pub fn check(&self) -> Result<()> {
        let messages = std::mem::take(&mut *locked(&self.0));
        match messages.first() {
            None => Ok(()),
            Some(first) => {
                Err(Error::device(format!("validation failed with {} message(s), first: {first}", messages.len())))
            }
        }
    }
}

pub(super) struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    pub has_debug_utils: bool,
    pub log: ValidationLog,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
}

pub(super) fn no_driver(cause: &str) -> Error {
    let cure = if cfg!(target_os = "macos") {
        "Install MoltenVK: brew install molten-vk vulkan-loader"
    } else if cfg!(windows) {
        "Install your graphics card's current driver, or Mesa's lavapipe where there is no card"
    } else {
        "Install one, with or without a GPU: apt install libvulkan1 mesa-vulkan-drivers (dnf: vulkan-loader \
         mesa-vulkan-drivers; pacman: vulkan-icd-loader vulkan-swrast)"
    };
    Error::device(format!("no Vulkan 1.3 driver: {cause}.\n{cure}"))
}

fn load_loader() -> Result<ash::Entry> {
    // dlopen does not look in Homebrew's folders.
    let elsewhere: &[&str] = if cfg!(target_os = "macos") {
        &["/opt/homebrew/lib/libvulkan.dylib", "/usr/local/lib/libvulkan.dylib"]
    } else {
        &[]
    };
    // SAFETY: the Vulkan loader has no preconditions for being loaded, and the entry keeps it mapped.
    let entry = unsafe {
        ash::Entry::load().ok().or_else(|| elsewhere.iter().find_map(|path| ash::Entry::load_from(path).ok()))
    };
    entry.ok_or_else(|| no_driver("the Vulkan loader is not installed"))
}

impl Instance {
    pub fn validates(&self) -> bool {
        self.messenger.is_some()
    }

    pub fn new(validate: bool, extra_extensions: &[&CStr]) -> Result<Self> {
        let entry = load_loader()?;
        // SAFETY: no layer is named, and the call has no other input.
        let offered =
            unsafe { entry.enumerate_instance_extension_properties(None) }.or_cannot("list its extensions")?;
        let offers = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        let has_debug_utils = validate || offers(ext::debug_utils::NAME);
        let is_portable = offers(khr::portability_enumeration::NAME);
        let mut extensions: Vec<_> = extra_extensions.iter().map(|name| name.as_ptr()).collect();
        if has_debug_utils {
            extensions.push(ext::debug_utils::NAME.as_ptr());
        }
        if is_portable {
            extensions.push(khr::portability_enumeration::NAME.as_ptr());
        }

        let log = ValidationLog::default();
        let messenger_info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(
                vk::DebugUtilsMessageSeverityFlagsEXT::WARNING | vk::DebugUtilsMessageSeverityFlagsEXT::ERROR,
            )
            .message_type(
                vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION | vk::DebugUtilsMessageTypeFlagsEXT::PERFORMANCE,
            )
            .pfn_user_callback(Some(record_message))
            .user_data(Arc::as_ptr(&log.0).cast_mut().cast());
        let mut messenger_at_creation = messenger_info;
        let on = vk::TRUE.to_ne_bytes();
        let settings = SYNCHRONISATION_CHECKS.map(|name| {
            let setting = vk::LayerSettingEXT::default().layer_name(VALIDATION_LAYER).setting_name(name);
            vk::LayerSettingEXT { value_count: 1, ..setting.ty(vk::LayerSettingTypeEXT::BOOL32).values(&on) }
        });
        let mut layer_settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let layers = [VALIDATION_LAYER.as_ptr()];
        let application = vk::ApplicationInfo::default().application_name(c"acetate").api_version(vk::API_VERSION_1_3);
        let mut info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        if is_portable {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }
        if validate {
            info =
                info.enabled_layer_names(&layers).push_next(&mut layer_settings).push_next(&mut messenger_at_creation);
        }
        // SAFETY: all that `info` points to outlives the call, and `log` outlives the instance.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(|result| match result {
            vk::Result::ERROR_LAYER_NOT_PRESENT => Error::device(
                "validation needs the Khronos validation layer: install the Vulkan SDK, or set VK_ADD_LAYER_PATH to its \
                 manifest's folder (in a clone, scripts/test sets it up)",
            ),
            vk::Result::ERROR_EXTENSION_NOT_PRESENT if !extra_extensions.is_empty() => Error::device(
                "no installed Vulkan driver can draw in this desktop's windows; rendering to a file needs no window",
            ),
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => no_driver("the Vulkan loader found none"),
            other => no_driver(&format!("starting Vulkan failed ({other})")),
        })?;
        let mut instance = Self { entry, raw, has_debug_utils, log, messenger: None };
        if validate {
            // SAFETY: the extension is enabled, and the messenger is destroyed before the log it points to.
            let messenger = unsafe { instance.debug_utils().create_debug_utils_messenger(&messenger_info, None) };
            instance.messenger = Some(messenger.or_cannot("listen to the validation layer")?);
        }
        Ok(instance)
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: whatever was made from the instance owns it, and so has gone already.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

unsafe extern "system" fn record_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes valid data.
    let name = unsafe { (*data).message_id_name_as_c_str() }.unwrap_or_default();
    // SAFETY: as above.
    let message = unsafe { (*data).message_as_c_str() }.unwrap_or_default();
    // SAFETY: this is the pointer that `Instance::new` gave to the log, which is still alive.
    let log = unsafe { &*log.cast::<Mutex<Vec<String>>>() };
    locked(log).push(format!("{}: {}", name.to_string_lossy(), message.to_string_lossy()));
    vk::FALSE
}
