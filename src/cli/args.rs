//! The commands, and how the words of a command line reach them.

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::failure::{Failure, print};
use super::{cache, convert, examples, explore, info, inspect, locate, render, transform};
use crate::settings::Settings;

/// A map explorer for the terminal
#[derive(Parser)]
#[command(name = "mapglass", version, args_conflicts_with_subcommands = true, after_help = examples::EXPLORER)]
#[command(max_term_width = 100, disable_help_subcommand = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub explore: explore::Arguments,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print a map once
    Render(render::Arguments),
    /// Say where a place is, in every notation
    Locate(locate::Arguments),
    /// Show a point in geodetic, world, view and document coordinates
    Transform(transform::Arguments),
    /// Add columns of other notations and systems to a table
    Convert(convert::Arguments),
    /// Tell what a file holds, and what was assumed in reading it
    Info(info::Arguments),
    /// Tell what some files have at a place
    Inspect(inspect::Arguments),
    /// List the tile sources that are known by name
    #[command(after_help = examples::SOURCES)]
    Sources,
    /// Inspect or empty the tile cache
    #[command(subcommand, arg_required_else_help = false, after_help = examples::CACHE)]
    Cache(cache::Command),
    /// Show what the terminal can do, and how to mend what it cannot
    #[command(after_help = examples::DOCTOR)]
    Doctor,
    /// Print a completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = examples::MAN)]
    Man,
}

impl Arguments {
    /// The command, and the settings that its flags give.
    pub fn read(words: impl Iterator<Item = OsString>) -> Result<(Self, Settings), Failure> {
        let parsed =
            Self::command().try_get_matches_from(words.map(shield_minus)).and_then(|all| {
                let of_command = all.subcommand().map_or(&all, |(_, matches)| matches);
                Ok((Self::from_arg_matches(&all)?, Settings::from_flags(of_command)))
            });
        parsed.or_else(|error| {
            if !error.use_stderr() {
                error.print()?;
                return print("").and(Err(Failure::Silent(0)));
            }
            let text = error.to_string().replace("' -", "'-");
            let lines = text
                .lines()
                .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            let cause = lines.collect::<Vec<_>>().join(" ");
            Err(Failure::Usage(format!(
                "{} (see --help)",
                cause.trim_start_matches("error: ").trim()
            )))
        })
    }
}

/// `-33.86,151.21` is a number, not a flag. A leading space hides the minus from
/// clap, and every value is trimmed when it is read.
fn shield_minus(word: OsString) -> OsString {
    match word.to_str() {
        Some(text)
            if text
                .strip_prefix('-')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '.')) =>
        {
            format!(" {text}").into()
        }
        _ => word,
    }
}
