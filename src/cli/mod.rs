//! The command line: one file for each command.

mod bake;
mod batch;
mod bench;
mod compare;
mod devices;
mod flags;
mod info;
mod interrupt;
mod loading;
#[cfg(not(feature = "viewer"))]
mod no_window;
mod progress;
mod render;
mod sprites;
mod styles;
#[cfg(feature = "viewer")]
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{ErrorKind, Result, terminal};
#[cfg(not(feature = "viewer"))]
use no_window::View;
#[cfg(feature = "viewer")]
use view::View;

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// A toon renderer: cel-shaded pictures, animations and sprite sheets from 3D models, with or without a GPU.
#[derive(Parser)]
#[command(name = "acetate", version, args_override_self = true, max_term_width = 120)]
#[command(after_help = "Try: acetate render builtin:teapot -o teapot.png")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Render>),
    View(Box<View>),
    Bench(Box<bench::Bench>),
    Compare(compare::Compare),
    Sprites(Box<sprites::Sprites>),
    Bake(bake::Bake),
    Info(Box<info::Info>),
    Styles(styles::Styles),
    /// List the Vulkan devices, and mark the default
    Devices,
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Render(command) => command.run(),
        Command::View(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Sprites(command) => command.run(),
        Command::Bake(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Styles(command) => command.run(),
        Command::Devices => devices::run(),
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "acetate", &mut script);
    terminal::print(script)
}

/// The binary's entry point, and no part of the library's interface.
pub fn main() -> ExitCode {
    interrupt::leave_no_drafts();
    let Err(error) = run(Arguments::parse().command) else { return ExitCode::SUCCESS };
    terminal::say_error(&error);
    ExitCode::from(if error.kind() == ErrorKind::Usage { WRONG_USAGE } else { FAILED })
}

#[cfg(test)]
mod tests {
    use super::*;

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
