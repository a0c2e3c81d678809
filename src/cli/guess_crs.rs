//! `mapglass guess-crs`: lists the systems that would put a file, or an x and y, near a known place.

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, print, warn};
use super::{examples, files, place, progress, values};
use crate::coords::{Clues, Guess, METRES_PER_DEGREE, System, WorldPoint};
use crate::formats::raw_extent;
use crate::io::secrets;
use crate::places::{Kind, Location, PlainPair, territory_at};
use crate::settings::{Group, Settings, flags};
use crate::text::number::{fixed, metric};
use crate::text::{shell_quoted, table};

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::Memory, Group::Network]), after_help = examples::GUESS_CRS)]
pub(super) struct Arguments {
    /// A file whose CRS is missing or wrong, or one pair of coordinates
    #[arg(value_name = "FILE|X,Y", allow_hyphen_values = true)]
    input: String,
    /// A place that the data is known to be in or near: a name, a link or a position
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    near: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let geocoder = settings.open_geocoder()?;
    let place = place::find(&arguments.near, None, PlainPair::Geodetic, geocoder.as_ref())?;
    if let Some(note) = place.note() {
        warn(note);
    }
    let input = &arguments.input;
    let is_file = files::names_a_file(input);
    let (point, data_radius_km) = if is_file {
        measure_file(input, settings)?
    } else {
        let cause = "this is neither a file nor two numbers; give X,Y as in 530270,179641";
        (values::point(input).map_err(|_| Failure::about(input, cause))?, 0.0)
    };
    let spread_km = radius_km(&place.best).max(data_radius_km);
    let country = if place.best.kind == Kind::Country { place.best.country } else { None };
    let is_elsewhere = &|position| {
        country.is_some_and(|own| territory_at(position).is_none_or(|land| land.country != own))
    };
    let near = place.best.position;
    let guesses = System::guess(&Clues { point, near, spread_km, is_elsewhere });
    if arguments.json {
        let candidates: Vec<_> = guesses.iter().map(to_json).collect();
        print(format_args!("{}\n", json!({ "candidates": candidates })))?;
    } else if let Some(best) = guesses.first() {
        print(format_args!("{}\n{}\n", listing(&guesses), next_step(input, is_file, best)))?;
    }
    if guesses.is_empty() {
        let [x, y] = point.to_array().map(|number| fixed(number, 0));
        return Err(Failure::Failed(format!(
            "no system of EPSG or Esri puts {x}, {y} near that place; name a larger place, such \
             as the country, or ask the data's maker whether it uses a local grid"
        )));
    }
    Ok(())
}

/// The middle of a file's coordinates, and roughly how far they reach from it.
fn measure_file(spec: &str, settings: &Settings) -> Result<(WorldPoint, f64), Failure> {
    let options = settings.open_options(progress::hook(), 1);
    let extent = raw_extent(spec, &options).map_err(Failure::usage)?;
    // The nearer edges count, so that a stray row at 0, 0 does not. The unit is not known yet, and
    // is taken to be the metre.
    let reach = (extent.middle - extent.bounds.min).min(extent.bounds.max - extent.middle);
    Ok((extent.middle.cast_unit(), reach.length() / 1000.0))
}

/// Half the diagonal of a place that has an extent, such as a country.
fn radius_km(place: &Location) -> f64 {
    let Some(extent) = place.extent else { return 0.0 };
    let width = (extent.east - extent.west) * place.position.lat().to_radians().cos();
    width.hypot(extent.north - extent.south) * METRES_PER_DEGREE / 2000.0
}

fn to_json(guess: &Guess) -> Value {
    json!({
        "crs": guess.code,
        "name": guess.title,
        "lat": guess.position.lat(),
        "lon": guess.position.lon(),
        "km_off": (guess.km_off * 1000.0).round() / 1000.0,
        "swapped": guess.is_swapped,
        "unit": guess.unit,
        "use": guess.definition,
    })
}

fn listing(guesses: &[Guess]) -> String {
    let row = |guess: &Guess| {
        let mut name = guess.title.clone();
        if guess.has_other_unit {
            name += &format!(", but in {}", guess.unit);
        }
        if guess.is_swapped {
            name += ", with x and y swapped";
        }
        if guess.definition != guess.code {
            name += &format!(": {}", shell_quoted(&guess.definition));
        }
        let position = format!("{:.4}, {:.4}", guess.position.lat(), guess.position.lon());
        [guess.code.clone(), metric(guess.km_off * 1000.0, 2), position, name]
    };
    let header = ["crs", "away", "position", "name"].map(String::from);
    let rows: Vec<_> = [header].into_iter().chain(guesses.iter().map(row)).collect();
    table(&rows)
}

/// Systems that differ only in their datum are equally near, so the user has to look.
fn next_step(input: &str, is_file: bool, best: &Guess) -> String {
    let input = shell_quoted(&secrets::shown(input));
    let crs = shell_quoted(&best.definition);
    let flag = if is_file { "--override-crs" } else { "--crs" };
    format!(
        "These are guesses. To check the first one on the map:\n  mapglass {input} {flag} {crs}"
    )
}
