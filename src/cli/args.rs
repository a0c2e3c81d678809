//! The list of commands, and the parsing of the command line.
//!
//! clap prints the doc comments of the commands and their arguments as `--help`.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::failure::Failure;
use super::groups;
use super::plan::Given;
use super::{
    cache, convert, distance, examples, explore, guess_crs, info, inspect, locate, pins, render,
    transform,
};
use crate::settings::Settings;
use crate::style::Property;

/// A map explorer for the terminal
#[derive(Parser)]
#[command(name = "mapglass", version, args_conflicts_with_subcommands = true, after_help = examples::EXPLORER)]
#[command(max_term_width = 100, disable_help_subcommand = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub explore: explore::Arguments,
    /// Write a log for a bug report to stderr, or in the explorer to a file. MAPGLASS_LOG=FILE
    /// writes it to that file
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print a map, or save it as a picture, a web page or text
    Render(render::Arguments),
    /// Look up a place, and print its position in every notation
    Locate(locate::Arguments),
    /// Measure the shortest way between places, with its bearing
    Distance(distance::Arguments),
    /// Show a point in geodetic, world, view and document coordinates
    Transform(transform::Arguments),
    /// Add columns to a table, with its positions in other notations or CRSs
    Convert(convert::Arguments),
    /// Describe what a file contains, and what was assumed in reading it
    Info(info::Arguments),
    /// List the features or raster values that files have at a place
    Inspect(inspect::Arguments),
    /// Find the CRS of data that has none or a wrong one, from a place that it is near
    GuessCrs(guess_crs::Arguments),
    /// List your pins, or export them as GeoJSON, CSV, GPX or KML
    Pins(pins::Arguments),
    /// List the tile sources that --source accepts by name
    #[command(after_help = examples::SOURCES)]
    Sources,
    /// Inspect or empty the tile cache
    #[command(subcommand, arg_required_else_help = false, after_help = examples::CACHE)]
    Cache(cache::Command),
    /// Test what the terminal supports, and suggest fixes
    #[command(after_help = examples::DOCTOR)]
    Doctor,
    /// Print a completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell to print the script for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = examples::MAN)]
    Man,
}

impl Arguments {
    /// Parses a command line into the command and the settings that its flags give. `--help` and
    /// `--version` are printed here, and return a failure with exit code 0.
    pub fn read(words: impl Iterator<Item = OsString>) -> Result<(Self, Given), Failure> {
        match Self::parse_words(words) {
            Ok(parsed) => Ok(parsed),
            Err(error) if error.use_stderr() => Err(Failure::Usage(one_line_message(&error))),
            Err(help_or_version) => {
                help_or_version.print()?;
                io::stdout().flush()?;
                Err(Failure::Silent(0))
            }
        }
    }

    fn parse_words(words: impl Iterator<Item = OsString>) -> clap::error::Result<(Self, Given)> {
        let command = Self::command();
        let mut words: Vec<_> = words.map(protect_negative_number).collect();
        // After any flag, clap would take the name of a command for a place to explore.
        if let [_, flag, name, ..] = &words[..]
            && (flag == "-v" || flag == "--verbose")
            && command.find_subcommand(name).is_some()
        {
            words.swap(1, 2);
        }
        let groups = groups::split_off(&mut words)?;
        let matches = command.try_get_matches_from(words)?;
        let command_matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
        let given = Given {
            flags: Settings::from_flags(command_matches),
            typed: Settings::from_typed_flags(command_matches),
            groups,
        };
        Ok((Self::from_arg_matches(&matches)?, given))
    }
}

/// Condenses clap's error to one line, without the usage text that follows it.
fn one_line_message(error: &clap::Error) -> String {
    // Removes the space that `protect_negative_number` added to a quoted value.
    let text = error.to_string().replace("' -", "'-");
    let lines: Vec<_> = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        // Someone who mistypes a flag did not mean to pass it as a file name.
        .filter(|line| !line.starts_with("tip: to pass"))
        .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"))
        .collect();
    let cause = lines.join(" ").replace(" tip: ", "; ");
    let is_repeated = cause.contains("cannot be used multiple times")
        && Property::all().any(|property| cause.contains(&format!("'{} ", property.flag())));
    let advice = if is_repeated { "; put --for FILE before the options of each file" } else { "" };
    format!("{}{advice} (see --help)", cause.trim_start_matches("error: "))
}

/// Keeps clap from parsing a word such as `-33.86,151.21` as a flag, by putting a space before it.
/// The space does no harm, because every value is trimmed when it is read.
fn protect_negative_number(word: OsString) -> OsString {
    match word.to_str().and_then(|text| text.strip_prefix('-')) {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
            format!(" -{rest}").into()
        }
        _ => word,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tip_is_set_off_from_the_error() {
        let words = ["mapglass", "--zom", "3"].map(OsString::from);
        let (message, code) = Arguments::read(words.into_iter()).err().unwrap().into_parts();
        let expected =
            "unexpected argument '--zom' found; a similar argument exists: '--zoom' (see --help)";
        assert_eq!((message.as_deref(), code), (Some(expected), 2));
    }

    #[test]
    fn an_unknown_flag_is_not_offered_as_a_value() {
        let words = ["mapglass", "convert", "a.csv", "--where", "n > 4"].map(OsString::from);
        let (message, _) = Arguments::read(words.into_iter()).err().unwrap().into_parts();
        assert_eq!(message.as_deref(), Some("unexpected argument '--where' found (see --help)"));
    }
}
