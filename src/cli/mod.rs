//! The command line: one file for each command.

mod bake;
mod batch;
mod bench;
mod compare;
mod device_flags;
mod devices;
pub(crate) mod flags;
mod info;
mod interrupt;
mod launch;
mod loading;
#[cfg(not(feature = "viewer"))]
mod no_window;
mod progress;
mod render;
mod sprites;
mod styles;
#[cfg(feature = "viewer")]
mod view;
mod wildcards;

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{ErrorKind, Result, names, terminal};
#[cfg(not(feature = "viewer"))]
use no_window::ViewCommand;
#[cfg(feature = "viewer")]
use view::ViewCommand;

const DONE: u8 = 0;
const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// A toon renderer: cel-shaded pictures, animations and sprite sheets from 3D models, with or without a GPU.
#[derive(Parser)]
#[command(name = "acetate", version, args_override_self = true, max_term_width = 120)]
#[command(
    after_help = "`acetate MODEL` is short for `acetate view MODEL`.\nTry: acetate render builtin:teapot -o teapot.png"
)]
struct Arguments {
    #[command(subcommand)]
    command: Verb,
}

#[derive(Subcommand)]
enum Verb {
    Render(Box<render::Render>),
    View(Box<ViewCommand>),
    Bench(Box<bench::Bench>),
    Compare(compare::Compare),
    Sprites(Box<sprites::Sprites>),
    Bake(bake::Bake),
    Info(Box<info::Info>),
    Styles(styles::StylesCommand),
    /// List the Vulkan devices, and mark the default
    Devices,
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Verb) -> Result<()> {
    match command {
        Verb::Render(command) => command.run(),
        Verb::View(command) => command.run(),
        Verb::Bench(command) => command.run(),
        Verb::Compare(command) => command.run(),
        Verb::Sprites(command) => command.run(),
        Verb::Bake(command) => command.run(),
        Verb::Info(command) => command.run(),
        Verb::Styles(command) => command.run(),
        Verb::Devices => devices::run(),
        Verb::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "acetate", &mut script);
    terminal::print(script)
}

/// Runs the command with its name and arguments, and returns its exit status. It is no part of the library's interface.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    interrupt::leave_no_drafts();
    let is_launched = launch::is_from_desktop();
    let arguments = with_implied_command(arguments, is_launched);
    let Err(error) = run(parse(arguments).command) else { return DONE };

    terminal::say_error(&error);
    if is_launched {
        launch::keep_error_on_screen();
    }
    if error.kind() == ErrorKind::Usage { WRONG_USAGE } else { FAILED }
}

/// Ends the process on wrong usage, and after `--help`.
fn parse(arguments: Vec<OsString>) -> Arguments {
    let error = match Arguments::try_parse_from(&arguments) {
        Ok(parsed) => return parsed,
        Err(error) => error,
    };

    // The error quotes the arguments as they are, so it is made again from arguments that are safe to show.
    let escaped = arguments.iter().map(|argument| names::printable(&argument.to_string_lossy()));
    match Arguments::try_parse_from(escaped) {
        Err(safe_error) => safe_error.exit(),
        Ok(_) => {
            terminal::say("error", error.to_string().trim_start_matches("error: "));
            std::process::exit(WRONG_USAGE.into())
        }
    }
}

/// `acetate MODEL` is `acetate view MODEL`, and so is a double click on the program.
fn with_implied_command(mut arguments: Vec<OsString>, is_launched: bool) -> Vec<OsString> {
    let implies_view = match arguments.get(1) {
        Some(first) => {
            let text = first.to_string_lossy();
            let is_command = text == "help" || Arguments::command().find_subcommand(first).is_some();
            // A word that could be no file is left to be a misspelt command.
            let is_model = text.contains(['.', '/', '\\', ':']) || Path::new(first).is_file();
            is_model && !is_command && !text.starts_with('-')
        }
        None => is_launched,
    };
    if implies_view {
        arguments.insert(1, "view".into());
    }
    arguments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_model_alone_or_a_double_click_opens_the_window() {
        let implied = |line: &str, is_launched| {
            let words = with_implied_command(line.split(' ').map(OsString::from).collect(), is_launched);
            words.join(" ".as_ref())
        };
        assert_eq!(implied("acetate hero.glb --style cel", false), "acetate view hero.glb --style cel");
        assert_eq!(implied("acetate builtin:knot", false), "acetate view builtin:knot");
        assert_eq!(implied("acetate", true), "acetate view");
        for kept in ["acetate", "acetate render a.glb", "acetate rendr a.glb", "acetate --size=1.5", "acetate help"] {
            assert_eq!(implied(kept, false), kept);
        }
    }

    #[test]
    fn the_commands_are_consistent_and_every_option_has_help() {
        Arguments::command().debug_assert();
        for command in Arguments::command().get_subcommands() {
            assert!(command.get_about().is_some(), "{command}");
            for argument in command.get_arguments() {
                assert!(argument.get_help().is_some(), "{command} {argument}");
            }
        }
    }
}
