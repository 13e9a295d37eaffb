//! Rust's side of what a shader declares: structs, bindings and specialisation constants, each by name.

/// Declares a `#[repr(C)]` struct that mirrors the GLSL struct or block of the same name. A test compares the two.
macro_rules! shader_struct {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$about_field:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$about])*
        #[repr(C)]
        #[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        $visibility struct $name { $($(#[$about_field])* pub $field: $type,)* }

        #[cfg(test)]
        impl $crate::gpu::layout::ShaderStruct for $name {
            const NAME: &str = stringify!($name);
            const FIELDS: &[(&str, usize)] = &[$((stringify!($field), std::mem::offset_of!($name, $field))),*];
        }
    };
}
pub(crate) use shader_struct;

/// Declares one descriptor set. The fields are bindings 0, 1, 2 and so on, named as the shader names them.
macro_rules! shader_bindings {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$about_field:meta])* $field:ident,)* }) => {
        $(#[$about])*
        $visibility struct $name { $($(#[$about_field])* pub $field: $crate::gpu::bindings::Binding,)* }

        impl $crate::gpu::bindings::Bindings for $name {
            const NAMES: &[&str] = &[$(stringify!($field)),*];

            fn into_list(self) -> Vec<$crate::gpu::bindings::Binding> {
                vec![$(self.$field),*]
            }
        }
    };
}
pub(crate) use shader_bindings;

/// Declares a shader's own specialisation constants, each a `bool` or a `u32`.
///
/// The fields are constants 1, 2, 3 and so on, named as in the shader but in lower case.
macro_rules! shader_constants {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$about_field:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        $visibility struct $name { $($(#[$about_field])* pub $field: $type,)* }

        impl From<$name> for $crate::gpu::pipeline::Constants {
            fn from(constants: $name) -> Self {
                Self::new(&[$(stringify!($field)),*], [$(u32::from(constants.$field)),*])
            }
        }
    };
}
pub(crate) use shader_constants;

#[cfg(test)]
pub(crate) trait ShaderStruct {
    const NAME: &str;
    /// Names and offsets.
    const FIELDS: &[(&str, usize)];
}
