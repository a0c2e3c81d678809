//! The command line: arguments, settings, and one file for each command.

mod args;
mod explore;
mod failure;
mod json;
mod options;
mod render;
mod setup;
mod transform;
mod values;

use std::process::ExitCode;

use self::args::{Arguments, Command};
use self::failure::Failure;

/// Runs the `mapglass` command. It is public for the binary's sake only.
pub fn run() -> ExitCode {
    let outcome =
        Arguments::read(std::env::args_os()).and_then(|arguments| match arguments.command {
            None => explore::run(&arguments.explore),
            Some(Command::Render(arguments)) => render::run(&arguments),
            Some(Command::Transform(arguments)) => transform::run(&arguments),
        });
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
