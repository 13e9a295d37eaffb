//! The macro in which options are declared.

/// Declares a struct, its default, and its [`Options`](super::Options).
///
/// A line reads `pub name: Type = default => role;`, where the default may be left out. Its comment is also its help.
///
/// | Role | The field is |
/// |---|---|
/// | `option`, and any of [`Declaration`](super::Declaration)'s methods, as in `option.flag("clip")` | An option |
/// | `group` | Another such struct, whose options count as this one's |
/// | `plain` | No option: code sets it |
macro_rules! options {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {$(
            $(#[doc = $doc:literal])*
            $field_visibility:vis $field:ident: $type:ty $(= $default:expr)? => $role:ident $(.$method:ident($($argument:expr)?))*;
        )*}
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $doc])* $field_visibility $field: $type,)*
        }

        #[allow(clippy::derivable_impls)]
        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $crate::options::options!(@default $($default)?),)* }
            }
        }

        #[allow(clippy::vec_init_then_push)]
        impl $crate::options::Options for $name {
            fn fields(&self) -> Vec<($crate::options::Declaration, &dyn $crate::options::OptionField)> {
                let mut all: Vec<(_, &dyn $crate::options::OptionField)> = Vec::new();
                $($crate::options::options!(
                    @$role all, fields, &self.$field,
                    $crate::options::Declaration::new(stringify!($field), concat!($($doc),*))$(.$method($($argument)?))*
                );)*
                all
            }

            fn fields_mut(&mut self) -> Vec<($crate::options::Declaration, &mut dyn $crate::options::OptionField)> {
                let mut all: Vec<(_, &mut dyn $crate::options::OptionField)> = Vec::new();
                $($crate::options::options!(
                    @$role all, fields_mut, &mut self.$field,
                    $crate::options::Declaration::new(stringify!($field), concat!($($doc),*))$(.$method($($argument)?))*
                );)*
                all
            }
        }
    };

    (@default) => { Default::default() };
    (@default $default:expr) => { $default };

    (@option $all:ident, $list:ident, $field:expr, $declaration:expr) => { $all.push(($declaration, $field)) };
    (@group $all:ident, $list:ident, $field:expr, $declaration:expr) => { $all.extend($crate::options::Options::$list($field)) };
    (@plain $all:ident, $list:ident, $field:expr, $declaration:expr) => {};
}
pub(crate) use options;
