//! `mapglass locate`: where a place is, in every notation.

use clap::Args;
use serde_json::{Map, Value, json};

use super::config::Config;
use super::failure::{Failure, print, warn};
use super::options::NetworkOptions;
use super::place::{self, Place};
use super::values::one_of;
use crate::notation::Notation;
use crate::places::{self, Candidate};
use crate::text::table;

const EXAMPLES: &str = "\
Examples:
  mapglass locate Paris, Texas
  mapglass locate 32UPU9161134758 --format dms
  mapglass locate -33.8568,151.2153 --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A name, an address, a link, or a position in any notation
    #[arg(value_name = "PLACE", required = true)]
    words: Vec<String>,
    /// Print only this notation
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = one_of(Notation::ALL, Notation::name))]
    format: Option<Notation>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

pub(super) fn run(arguments: &Arguments, config: &Config) -> Result<(), Failure> {
    let place =
        place::find(&arguments.words.join(" "), arguments.network.geocoder(config)?.as_ref())?;
    place.note().iter().for_each(warn);
    match arguments.format {
        Some(notation) => print(format_args!("{}\n", notation.write(place.best.position))),
        None if arguments.json => print(format_args!("{}\n", object(&place))),
        None => print(listing(&place.best)),
    }
}

fn object(place: &Place) -> Value {
    let brief = |candidate: &Candidate| {
        let position = candidate.position;
        json!({ "lat": position.lat(), "lon": position.lon(), "read_as": candidate.read_as, "name": candidate.name })
    };
    let (position, mut object) = (place.best.position, brief(&place.best));
    let whereabouts = places::whereabouts(position);
    let notations: Map<_, _> = Notation::ALL
        .iter()
        .map(|notation| (notation.name().into(), notation.write(position).into()))
        .collect();
    object["name"] = place.best.name.clone().unwrap_or_else(|| whereabouts.to_string()).into();
    object["country"] = whereabouts.country.as_ref().map(|country| country.code.to_string()).into();
    object["near"] = whereabouts.to_string().into();
    object["zoom"] = place.best.zoom.into();
    object["alternatives"] = place.alternatives.iter().map(brief).collect();
    object["notations"] = notations.into();
    object
}

fn listing(best: &Candidate) -> String {
    let whereabouts = places::whereabouts(best.position);
    let near = whereabouts.to_string();
    let mut rows = Vec::new();
    rows.extend(best.name.clone().filter(|name| *name != near).map(|name| ["place".into(), name]));
    rows.push(["where".into(), near]);
    rows.extend(
        whereabouts
            .country
            .map(|country| ["country".into(), format!("{} ({})", country.name, country.code)]),
    );
    rows.push(["read as".into(), best.read_as.clone()]);
    rows.push(Default::default());
    rows.extend(
        Notation::ALL.map(|notation| [notation.name().into(), notation.write(best.position)]),
    );
    table(&rows)
}
