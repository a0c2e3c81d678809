//! The `mapglass` command line.
//!
//! `args` parses the arguments, and `dispatch` calls the `run` function of the command's module.
//! Without a command, `explore` starts the interactive explorer. Every command returns a `Failure`
//! on error, which becomes one line on stderr and an exit code.

mod animation;
mod args;
mod cache;
mod convert;
mod datum_grids;
mod distance;
mod doctor;
mod event_loop;
mod examples;
mod explore;
mod failure;
mod files;
mod groups;
mod guess_crs;
mod hint;
mod info;
mod inputs;
mod inspect;
mod json;
mod live;
mod locate;
mod log;
mod look;
mod manual;
mod map_layers;
mod options;
mod output;
mod picked;
mod picture_view;
mod pins;
mod place;
mod plan;
mod progress;
mod render;
mod save_map;
mod series;
mod setup;
mod sources;
mod stacking;
mod style;
mod style_theme;
mod transform;
mod values;
mod wanted;

use std::process::ExitCode;

use clap::CommandFactory;

use self::args::{Arguments, Command};
use self::failure::Failure;
use self::log::Log;
use self::plan::{Given, Plan};
use crate::folders::{remove_temporary_files, stop_if_ending};
use crate::memory;
use crate::settings::Settings;
use crate::terminal::{allow_many_open_files, clean_up_on_signals};

/// Runs the `mapglass` command. This function is public only so that the binary can call it.
pub fn run() -> ExitCode {
    // Installs the panic hook that stays silent about the panics that are caught in decoders.
    crate::guard::on_other_panics(|report| report());
    clean_up_on_signals();
    allow_many_open_files();
    crate::io::sqlite::limit_memory();
    datum_grids::enable();
    let code = run_with_log().unwrap_or_else(Failure::report);
    stop_if_ending();
    // Background threads may still be writing to the cache.
    remove_temporary_files();
    code
}

/// Returns an error only if the command could not be started.
fn run_with_log() -> Result<ExitCode, Failure> {
    let (arguments, given) = Arguments::read(std::env::args_os())?;
    let log = Log::start(arguments.verbose, arguments.command.is_none())?;
    let code = dispatch(arguments, given).map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    tracing::info!("finished");
    if let Some(log) = log {
        log.finish();
    }
    Ok(code)
}

/// Runs the chosen command.
fn dispatch(arguments: Arguments, given: Given) -> Result<(), Failure> {
    let flags = given.flags.clone();
    // The config file is read only by the commands that use it, so that a broken config does not
    // stop `doctor` or `man`.
    let settings = || {
        let settings = flags.clone().completed()?;
        if let Some(size) = settings.memory {
            memory::set_limit(size.0);
        }
        if settings.instance_credentials == Some(true) {
            crate::io::bucket::allow_instance_credentials();
        }
        Ok::<_, Failure>(settings)
    };
    match arguments.command {
        None => {
            let (plan, settings) = Plan::new(&arguments.explore.options.words, given, settings()?)?;
            run_explorer(&arguments.explore, plan, &settings)
        }
        Some(Command::Render(arguments)) => {
            let (plan, settings) = Plan::new(&arguments.options.words, given, settings()?)?;
            render::run(&arguments, plan, &settings)
        }
        Some(Command::Transform(arguments)) => transform::run(arguments, &settings()?),
        Some(Command::Locate(arguments)) => locate::run(&arguments, &settings()?),
        Some(Command::Distance(arguments)) => distance::run(&arguments, &settings()?),
        Some(Command::Pins(arguments)) => pins::run(&arguments),
        Some(Command::Info(arguments)) => info::run(&arguments, &settings()?),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments, &settings()?),
        Some(Command::GuessCrs(arguments)) => guess_crs::run(&arguments, &settings()?),
        Some(Command::Doctor) => doctor::run(),
        Some(Command::Convert(arguments)) if arguments.needs_config() => {
            convert::run(&arguments, &settings()?)
        }
        Some(Command::Convert(arguments)) => convert::run(&arguments, &flags),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
        Some(Command::Sources) => sources::run(&settings()?),
        Some(Command::Cache(command)) => cache::run(&command, &settings()?),
    }
}

/// A mistyped command is parsed as a place for the explorer. If no such place is found, the error
/// also names the command that was probably meant.
fn run_explorer(
    arguments: &explore::Arguments,
    plan: Plan,
    settings: &Settings,
) -> Result<(), Failure> {
    explore::run(arguments, plan, settings).map_err(|failure| {
        let first_word = arguments.options.words.first();
        let command_hint = || hint::for_word(first_word?, &Arguments::command());
        match arguments.pick_hint().or_else(command_hint) {
            Some(hint) => failure.with_hint(&hint),
            None => failure,
        }
    })
}
