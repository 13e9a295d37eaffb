//! Structs that shaders read.

/// Declares a `#[repr(C)]` struct that mirrors the GLSL struct or block of the same name, and lets tests compare the two.
macro_rules! shader_struct {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$about_field:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$about])*
        #[repr(C)]
        #[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        $visibility struct $name { $($(#[$about_field])* pub $field: $type,)* }

        #[cfg(test)]
        impl $crate::gpu::ShaderStruct for $name {
            const NAME: &str = stringify!($name);
            const FIELDS: &[(&str, usize)] = &[$((stringify!($field), std::mem::offset_of!($name, $field))),*];
        }
    };
}
pub(crate) use shader_struct;

#[cfg(test)]
pub(crate) trait ShaderStruct {
    const NAME: &str;
    /// Names and offsets.
    const FIELDS: &[(&str, usize)];
}
