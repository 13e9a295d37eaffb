//! How options are declared, and what follows from a declaration.
//!
//! An option is a field of a struct that [`options!`] declares. From that one line come its flag and help, its key in a
//! file, its keyword in Python, and its place in a printed command and a saved scene. The structs themselves lie beside
//! the code that uses them, and `request/` joins them into whole commands.

mod declaration;
mod declare;
mod field;
pub(crate) mod from_toml;
mod group;
mod value;

pub(crate) use declaration::Declaration;
pub(crate) use declare::options;
pub(crate) use field::{Arity, OptionField};
pub(crate) use group::Options;
pub(crate) use value::{Notation, OptionValue, choices};
