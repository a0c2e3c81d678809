//! `mapglass locate`: looks up a place, and prints its position in every notation.

mod files;
mod lines;
mod report;

use std::io::{self, BufReader};

use clap::Args;
use serde_json::json;

use super::failure::{Failure, print, warn};
use super::{examples, place};
use crate::coords::Crs;
use crate::formats::encoding::to_utf8;
use crate::layers::Layer;
use crate::notation::Notation;
use crate::places::{self, Geocoder, PlainPair};
use crate::settings::{Group, Settings, crs_argument, flags, one_of};
use crate::text::clean;
use lines::Queries;
use report::WorldPosition;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Memory, Group::Network, Group::Trust]), after_help = examples::LOCATE)]
pub(super) struct Arguments {
    /// A name, an address, a link, or a position in any notation; - reads one from each line of stdin
    #[arg(value_name = "PLACE", required = true)]
    words: Vec<String>,
    /// Print only the position, in this notation
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = one_of(Notation::NAMED, Notation::name))]
    format: Option<Notation>,
    /// Read two plain numbers as X,Y in this CRS, and also print the position in it
    #[arg(long, value_parser = crs_argument)]
    crs: Option<Crs>,
    /// First search the names and ids in this data file or vector tile archive, where id:42 asks for one feature; may be repeated
    #[arg(long = "in", value_name = "FILE")]
    files: Vec<String>,
    /// Print one JSON object for each place
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let mut locator = Locator {
        arguments,
        geocoder: settings.open_geocoder()?,
        layers: files::open(&arguments.files, settings)?,
    };
    if arguments.words != ["-"] {
        return print(locator.answer(&arguments.words.join(" "), "")?);
    }
    let input = BufReader::new(to_utf8(Box::new(io::stdin())).map_err(unreadable)?);
    match lines::read(input, &arguments.crs.clone().unwrap_or_default()).map_err(unreadable)? {
        Queries::One(text) => print(locator.answer(&text, "")?),
        Queries::Lines(lines) => {
            files::hold_names(&mut locator.layers);
            locator.answer_each(lines)
        }
    }
}

fn unreadable(cause: io::Error) -> Failure {
    Failure::about("stdin", cause)
}

/// What all the look-ups of one run share.
struct Locator<'a> {
    arguments: &'a Arguments,
    geocoder: Option<Geocoder>,
    layers: Vec<Layer>,
}

impl Locator<'_> {
    /// Looks a text up, and returns what to print for it. Any warnings start with `prefix`.
    fn answer(&self, text: &str, prefix: &str) -> Result<String, Failure> {
        let Arguments { format, crs, json, .. } = self.arguments;
        let place = match files::find(text, &self.layers)? {
            Some(place) => place,
            None => place::find(text, crs.as_ref(), PlainPair::World, self.geocoder.as_ref())?,
        };
        let best = &place.best;
        let warn = |note: &str| warn(format_args!("{prefix}{note}"));
        if let Some(note) = place.note() {
            warn(&note);
        }
        let world = crs.as_ref().map(|crs| WorldPosition::new(crs, best, text)).transpose()?;
        if let Some(remark) = world.as_ref().and_then(|world| world.remark.as_ref()) {
            warn(remark);
        }
        Ok(match format {
            Some(notation) => {
                let written = notation.try_write(best.position);
                written.map_err(|error| Failure::Failed(error.to_string()))? + "\n"
            }
            None if *json => {
                if best.name.is_none()
                    && let Some(note) =
                        places::territory_of(best).and_then(|land| land.country_note())
                {
                    warn(&note);
                }
                format!("{}\n", report::to_json(&place, world))
            }
            None => report::listing(best, world),
        })
    }

    /// Prints one answer for each line. A line that fails does not stop the others.
    fn answer_each(&self, lines: impl Iterator<Item = io::Result<String>>) -> Result<(), Failure> {
        let is_listing = self.arguments.format.is_none() && !self.arguments.json;
        let mut has_failed = false;
        let mut answered = 0;
        for (index, line) in lines.enumerate() {
            let line = line.map_err(unreadable)?;
            // A blank line is answered only when another follows, so that those at the end are not.
            if line.is_empty() {
                continue;
            }
            let mut output = self.no_answer("", "the line is empty").repeat(index - answered);
            if is_listing && answered > 0 {
                output.push('\n');
            }
            let prefix = format!("line {}: ", index + 1);
            output += &self.answer(&line, &prefix).unwrap_or_else(|failure| {
                let cause = failure.into_parts().0.unwrap_or_default();
                warn(format_args!("{prefix}{cause}"));
                has_failed = true;
                self.no_answer(&line, &cause)
            });
            print(output)?;
            answered = index + 1;
        }
        if has_failed { Err(Failure::Silent(1)) } else { Ok(()) }
    }

    /// What keeps the place of a line that has no answer, so that input and output stay in step.
    fn no_answer(&self, line: &str, cause: &str) -> String {
        if self.arguments.json {
            format!("{}\n", json!({ "input": clean(line), "error": clean(cause) }))
        } else if self.arguments.format.is_some() {
            "\n".into()
        } else {
            String::new()
        }
    }
}
