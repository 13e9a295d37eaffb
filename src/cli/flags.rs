//! The flags of any struct of options, made from its declaration.

use std::ffi::{OsStr, OsString};
use std::ops::{Deref, DerefMut};

use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};

use crate::options::{Arity, Declaration, Notation, OptionField, OptionValue, Options};

/// A command flattens it among its own arguments.
pub(crate) struct Flags<T>(pub T);

impl<T: Options + 'static> Args for Flags<T> {
    fn augment_args(mut command: Command) -> Command {
        let mut heading = None;
        for (index, (declaration, field)) in T::default().fields().into_iter().enumerate() {
            heading = declaration.heading.or(heading);
            let mut flag = flag(&declaration, field).help_heading(heading);
            if field.arity() != Arity::Switch {
                let check = move |text: &OsStr| T::default().fields_mut()[index].1.read_text(text);
                flag = flag.value_parser(CheckedText { check, notation: field.notation() });
            }
            command = command.arg(flag);
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Options> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(T::default());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (declaration, field) in self.0.fields_mut() {
            let name = declaration.flag_name();
            let texts = match field.arity() {
                Arity::Switch if matches.get_flag(&name) => vec![field.notation().example.as_ref()],
                Arity::Switch => Vec::new(),
                Arity::One | Arity::Many => matches.get_raw(&name).into_iter().flatten().collect(),
            };
            for text in texts {
                field.read_text(text).map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, error))?;
            }
        }
        Ok(())
    }
}

impl<T> Deref for Flags<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Flags<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

fn flag(declaration: &Declaration, field: &dyn OptionField) -> Arg {
    let mut help = declaration.about().trim_end_matches('.').to_owned();
    if field.arity() == Arity::Many {
        help += " [repeatable]";
    }
    let name = declaration.flag_name();
    let flag = Arg::new(name.clone()).long(name).help(help).conflicts_with_all(declaration.conflicts);

    let action = match field.arity() {
        Arity::Switch => return flag.action(ArgAction::SetTrue),
        Arity::One => ArgAction::Set,
        Arity::Many => ArgAction::Append,
    };
    let notation = field.notation();
    flag.action(action)
        .value_name(declaration.placeholder.unwrap_or(notation.placeholder))
        .value_hint(if notation.is_path { ValueHint::AnyPath } else { ValueHint::Unknown })
        .allow_negative_numbers(true)
        .allow_hyphen_values(notation.may_start_with_dash)
}

/// Tries a value as soon as clap meets it, so that the error names the flag. It also tells clap of any choices.
#[derive(Clone)]
struct CheckedText<F> {
    check: F,
    notation: Notation,
}

impl<F: Fn(&OsStr) -> crate::Result<()> + Clone + Send + Sync + 'static> TypedValueParser for CheckedText<F> {
    type Value = OsString;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, text: &OsStr) -> Result<OsString, clap::Error> {
        let check = self.check.clone();
        OsStringValueParser::new().try_map(move |text| check(&text).map(|()| text)).parse_ref(command, flag, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let choices = self.notation.choices;
        if choices.is_empty() { None } else { Some(Box::new(choices.iter().map(PossibleValue::new))) }
    }
}

/// Reads the size of a window or of a benchmark, which no later check would keep from being zero.
pub(super) fn parse_size(text: &str) -> crate::Result<[u32; 2]> {
    OptionValue::parse(&text.replace(',', "x"))
}
