//! `mapglass distance`: prints the geodesic length and the bearing of each leg between some places.

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, print, warn};
use super::{examples, place};
use crate::features::measure::{self, Leg};
use crate::places::{Answer, PlainPair};
use crate::settings::{Group, Settings, flags, one_of};
use crate::text::table;
use crate::text::units::{Units, heading};

/// The words that may stand between two places.
const SEPARATORS: [&str; 2] = ["to", "-"];

#[derive(Args)]
#[command(args = flags(&[Group::Network]), after_help = examples::DISTANCE)]
pub(super) struct Arguments {
    /// Two or more names, links or positions; quote a name of several words, or put "to" between
    /// the places
    #[arg(value_name = "PLACE", required = true)]
    words: Vec<String>,
    /// The units of the lengths [default: those of the config, or metric]
    #[arg(long, ignore_case = true, value_parser = one_of(Units::ALL, Units::name))]
    units: Option<Units>,
    /// Print one JSON object, with lengths in metres
    #[arg(long, conflicts_with = "units")]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let texts = places_in(&arguments.words);
    if texts.len() < 2 {
        let message = "a distance needs two places, as in `mapglass distance Paris Rome`";
        return Err(Failure::Usage(message.into()));
    }
    let geocoder = settings.open_geocoder()?;
    let find = |text: &String| place::find(text, None, PlainPair::Geodetic, geocoder.as_ref());
    let places = texts.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    for (text, place) in texts.iter().zip(&places) {
        if let Some(note) = place.note() {
            warn(format_args!("{text}: {note}"));
        }
    }
    let mut legs = Vec::new();
    for [from, to] in places.array_windows() {
        let leg = legs.push_mut(measure::leg(from.best.position, to.best.position));
        if !leg.is_unique {
            warn(format_args!(
                "{} and {} are opposite each other, so another bearing gives a path as short",
                from.best.label(),
                to.best.label()
            ));
        }
    }
    if arguments.json {
        return print(format_args!("{}\n", to_json(&places, &legs)));
    }
    print(listing(&places, &legs, arguments.units.or(settings.units).unwrap_or_default()))
}

/// Groups the words of the command line into the texts of places.
fn places_in(words: &[String]) -> Vec<String> {
    let is_separator = |word: &str| SEPARATORS.contains(&word);
    let words: Vec<&str> = match words {
        [only] if only.split_whitespace().any(is_separator) => only.split_whitespace().collect(),
        _ => words.iter().map(|word| word.trim()).collect(),
    };
    if words.iter().any(|word| is_separator(word)) {
        let groups = words.split(|word| is_separator(word)).filter(|group| !group.is_empty());
        return groups.map(|group| group.join(" ")).collect();
    }
    // A comma carries a place on into the next word, as in `Paris, Texas` or `48.85, 2.35`.
    words.chunk_by(|word, _| word.ends_with(',')).map(|group| group.join(" ")).collect()
}

fn total_m(legs: &[Leg]) -> f64 {
    legs.iter().map(|leg| leg.metres).sum()
}

fn to_json(places: &[Answer], legs: &[Leg]) -> Value {
    let leg_to_json = |leg: &Leg| {
        let Leg { metres, bearing, final_bearing, .. } = leg;
        json!({ "metres": metres, "bearing": bearing, "final_bearing": final_bearing })
    };
    let place_to_json = |place: &Answer| {
        let position = place.best.position;
        json!({
            "name": place.best.name,
            "lat": position.lat(),
            "lon": position.lon(),
            "exact": place.doubt.is_none(),
        })
    };
    json!({
        "metres": total_m(legs),
        "bearing": legs[0].bearing,
        "legs": legs.iter().map(leg_to_json).collect::<Value>(),
        "places": places.iter().map(place_to_json).collect::<Value>(),
    })
}

fn listing(places: &[Answer], legs: &[Leg], units: Units) -> String {
    let mut rows = vec![["from", "to", "length", "bearing"].map(String::from)];
    for ([from, to], leg) in places.array_windows().zip(legs) {
        // A leg without a length leads in no direction.
        let bearing = if leg.metres == 0.0 { "-".into() } else { heading(leg.bearing) };
        rows.push([from.best.label(), to.best.label(), units.length(leg.metres), bearing]);
    }
    if legs.len() > 1 {
        rows.push(["total".into(), String::new(), units.length(total_m(legs)), String::new()]);
    }
    table(&rows)
}
