//! The command line: arguments, and one file for each command.

mod args;
mod cache;
mod convert;
mod doctor;
mod event_loop;
mod examples;
mod explore;
mod failure;
mod files;
mod info;
mod inspect;
mod json;
mod live;
mod locate;
mod look;
mod manual;
mod options;
mod output;
mod place;
mod progress;
mod render;
mod setup;
mod sources;
mod style;
mod transform;
mod values;

use std::process::ExitCode;

use self::args::{Arguments, Command};
use self::failure::Failure;
use crate::settings::Settings;

/// Runs the `mapglass` command. It is public for the binary's sake only.
pub fn run() -> ExitCode {
    crate::guard::on_other_panics(|report| report());
    Arguments::read(std::env::args_os())
        .and_then(|(arguments, flags)| dispatch(arguments, flags))
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(arguments: Arguments, flags: Settings) -> Result<(), Failure> {
    // Only where it matters, so that a wrong config does not stand in the way of `doctor` or `man`.
    let settings = || flags.clone().completed().map_err(Failure::Usage);
    let styled = || settings()?.with_style_fetched().map_err(Failure::Usage);
    match arguments.command {
        None => explore::run(arguments.explore, &styled()?),
        Some(Command::Render(arguments)) => render::run(arguments, &styled()?),
        Some(Command::Transform(arguments)) => transform::run(arguments, &settings()?),
        Some(Command::Locate(arguments)) => locate::run(&arguments, &settings()?),
        Some(Command::Info(arguments)) => info::run(&arguments, &settings()?),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments, &settings()?),
        Some(Command::Doctor) => doctor::run(),
        Some(Command::Convert(arguments)) => convert::run(&arguments, &flags),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
        Some(Command::Sources) => sources::run(&settings()?),
        Some(Command::Cache(command)) => cache::run(&command, &settings()?),
    }
}
