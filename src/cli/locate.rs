//! `mapglass locate`: looks up a place, and prints its position in every notation.

use std::io::{self, Read};

use clap::Args;
use serde_json::{Map, Value, json};

use super::examples;
use super::failure::{Failure, print, warn};
use super::{place, progress, values};
use crate::coords::{Bounds, CoordError, Crs, WorldPoint};
use crate::formats::encoding::to_utf8;
use crate::layers::Layer;
use crate::notation::Notation;
use crate::places::{self, Answer, Location, PlainPair, Whereabouts};
use crate::settings::{Group, Settings, crs_argument, flags, one_of};
use crate::text::fold::MatchQuality;
use crate::text::number::fixed;
use crate::text::{shortened, table};
use crate::tiles::Coverage;
use crate::widget::{find_features, search_limit};

/// World coordinates in the `web` CRS are pixels at a zoom level. This level is used for a place
/// that has no zoom of its own.
const WEB_ZOOM: f64 = 16.0;
/// This is more than the longest text that the parser accepts. An overlong input is therefore
/// rejected by the parser, and is never cut down to something that parses.
const MAX_STDIN_BYTES: u64 = 64 << 10;
/// A long PROJ string is shortened to this width, so that it does not widen the column of labels.
const MAX_CRS_LABEL_WIDTH: usize = 16;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Network]), after_help = examples::LOCATE)]
pub(super) struct Arguments {
    /// A name, an address, a link, or a position in any notation; - reads it from stdin
    #[arg(value_name = "PLACE", required = true)]
    words: Vec<String>,
    /// Print only the position, in this notation
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = one_of(Notation::NAMED, Notation::name))]
    format: Option<Notation>,
    /// Read two plain numbers as X,Y in this CRS, and also print the position in it
    #[arg(long, value_parser = crs_argument)]
    crs: Option<Crs>,
    /// First search the names and ids in this data file or vector tile archive; may be repeated
    #[arg(long = "in", value_name = "FILE")]
    files: Vec<String>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let text = query_text(&arguments.words)?;
    let geocoder = settings.open_geocoder().map_err(Failure::Usage)?;
    let place = match find_in_files(&text, &arguments.files, settings)? {
        Some(place) => place,
        None => place::find(&text, arguments.crs.as_ref(), PlainPair::World, geocoder.as_ref())?,
    };
    if let Some(note) = place.note() {
        warn(note);
    }
    let position = place.best.position;
    let world = arguments.crs.as_ref().map(|crs| WorldPosition::new(crs, &place.best, &text));
    let world = world.transpose()?;
    if let Some(remark) = world.as_ref().and_then(|world| world.remark.as_ref()) {
        warn(remark);
    }
    match arguments.format {
        Some(notation) => {
            let written =
                notation.try_write(position).map_err(|error| Failure::Failed(error.to_string()))?;
            print(format_args!("{written}\n"))
        }
        None if arguments.json => print(format_args!("{}\n", to_json(&place, world))),
        None => print(listing(&place.best, world)),
    }
}

/// Searches the files of `--in` for a feature with this name or id.
fn find_in_files(
    text: &str,
    files: &[String],
    settings: &Settings,
) -> Result<Option<Answer>, Failure> {
    let names_columns = settings.lat_column.is_some() || settings.lon_column.is_some();
    if files.is_empty()
        && (names_columns || settings.from.is_some() || settings.override_crs.is_some())
    {
        return Err(Failure::Usage(
            "--from, --override-crs and the options for columns need --in; the CRS of a typed \
             position is named with --crs"
                .into(),
        ));
    }
    let mut layers = Vec::new();
    for spec in files {
        let options = settings.open_options(progress::hook(), files.len());
        layers.extend(Layer::open_with(spec, &options).map_err(Failure::Usage)?);
    }
    layers.iter().flat_map(Layer::notes).for_each(warn);
    let center_of = |layer: &Layer| layer.bounds().map(|bounds| bounds.at(0.5, 0.5));
    // The names in vector tiles can be searched only after the tiles have been indexed.
    for layer in &layers {
        let Some(tiles) = layer.tile_set() else { continue };
        if tiles.names.coverage() == Coverage::LoadedTiles {
            return Err(Failure::about(
                layer.name(),
                "--in can only search files of features and local vector tiles",
            ));
        }
        while tiles.names.coverage() == Coverage::Growing {
            tiles.names.scan_next_batch(center_of(layer).unwrap_or_default());
        }
        if let Some(limit) = search_limit(layer) {
            warn(limit);
        }
    }
    let center = layers.iter().find_map(center_of).unwrap_or_default();
    let found = find_features(layers.iter(), text, center);
    let exact_matches =
        found.iter().filter(|(likeness, _)| *likeness == MatchQuality::Same).count();
    let doubt = match exact_matches {
        0 => Some("no feature has exactly that name"),
        1 => None,
        _ => Some("several features have that name"),
    };
    if found.is_empty() && !files.is_empty() {
        warn("no feature has such a name or id; looking elsewhere");
    }
    Ok(Answer::among(found.into_iter().map(|(_, place)| place), doubt))
}

/// Returns the text to look up: the words of the command line, or stdin if the only word is `-`.
fn query_text(words: &[String]) -> Result<String, Failure> {
    if words != ["-"] {
        return Ok(words.join(" "));
    }
    let mut text = String::new();
    to_utf8(Box::new(io::stdin()))
        .and_then(|input| input.take(MAX_STDIN_BYTES).read_to_string(&mut text))
        .map_err(|cause| Failure::about("stdin", cause))?;
    Ok(text.trim().into())
}

/// Describes the place's surroundings. If the place has a country of its own, that overrides the
/// country that the built-in borders give.
fn whereabouts(place: &Location) -> Whereabouts {
    let by_borders = places::whereabouts(place.position);
    match place.country {
        Some(country) => by_borders.in_country(country),
        None => by_borders,
    }
}

/// The place's coordinates in the CRS of `--crs`.
struct WorldPosition {
    code: String,
    point: WorldPoint,
    unit: String,
    is_in_angles: bool,
    is_approximate: bool,
    /// Why the coordinates are approximate, or which grid file would improve them.
    remark: Option<String>,
}

impl WorldPosition {
    /// `text` is what the user asked for.
    fn new(crs: &Crs, place: &Location, text: &str) -> Result<Self, CoordError> {
        let position = place.position;
        let projection = crs.projection(position, place.zoom.unwrap_or(WEB_ZOOM));
        let code = projection.to_string();
        // Where two datum shifts meet, projecting a position does not give back the x and y that it
        // came from. The user's own numbers are shown then.
        let is_source = |&point: &WorldPoint| projection.position_of(point) == Some(position);
        let typed = values::point(text).ok().filter(is_source);
        let point = typed.or_else(|| projection.project(position));
        let system = crs.fixed_system();
        let misfit = typed.and(system).and_then(|system| system.misfit(Bounds::of_point(position)));
        Ok(Self {
            point: point.ok_or_else(|| CoordError::OutsideDomain(code.clone()))?,
            code,
            unit: projection.unit().into(),
            is_in_angles: system.is_some_and(|system| system.is_geographic()),
            is_approximate: projection.caveat(position).is_some(),
            remark: misfit.or_else(|| system?.remark(position)),
        })
    }
}

/// Builds the object that `--json` prints.
fn to_json(place: &Answer, world: Option<WorldPosition>) -> Value {
    let summary = |location: &Location| {
        let position = location.position;
        json!({
            "lat": position.lat(),
            "lon": position.lon(),
            "read_as": location.read_as,
            "name": location.name,
            "kind": location.kind.name(),
        })
    };
    let position = place.best.position;
    let mut object = summary(&place.best);
    let whereabouts = whereabouts(&place.best);
    if place.best.name.is_none()
        && let Some(note) = whereabouts.border_note()
    {
        warn(note);
    }
    let notations: Map<_, _> = Notation::ALL
        .iter()
        .map(|notation| (notation.name().into(), notation.write(position).into()))
        .collect();
    object["name"] = place.best.name.clone().unwrap_or_else(|| whereabouts.to_string()).into();
    object["country"] = whereabouts.country.as_ref().map(|country| country.code.to_string()).into();
    object["near"] = whereabouts.to_string().into();
    object["exact"] = place.doubt.is_none().into();
    if let Some(neighbour) = whereabouts.neighbour {
        object["border"] = neighbour.code.into();
    }
    if let Some(metres) = place.best.height_m {
        object["height_m"] = metres.into();
    }
    object["zoom"] = place.best.zoom.into();
    object["alternatives"] = place.alternatives.iter().map(summary).collect();
    object["notations"] = notations.into();
    if let Some(WorldPosition { code, point, unit, is_approximate, .. }) = world {
        object["crs"] = code.into();
        object["world"] = json!({ "x": point.x, "y": point.y });
        object["unit"] = unit.into();
        object["approximate"] = is_approximate.into();
    }
    object
}

/// Formats the default output: a description of the place, then one row for each notation.
fn listing(best: &Location, world: Option<WorldPosition>) -> String {
    let whereabouts = whereabouts(best);
    let near = whereabouts.to_string();
    let mut rows = Vec::new();
    if let Some(name) = &best.name
        && *name != near
    {
        rows.push(["place".into(), name.clone()]);
    }
    rows.push(["where".into(), near]);
    if let Some(country) = whereabouts.country {
        rows.push(["country".into(), country.to_string()]);
    }
    if let Some(note) = whereabouts.border_note() {
        rows.push(["border".into(), note]);
    }
    if let Some(height) = best.height() {
        rows.push(["height".into(), height]);
    }
    rows.push(["read as".into(), best.read_as.clone()]);
    rows.push([String::new(), String::new()]);
    if let Some(WorldPosition { code, point, unit, is_in_angles, is_approximate, .. }) = world {
        // Eight decimals of a degree and three of a metre are both about a millimetre.
        let decimals = if is_in_angles { 8 } else { 3 };
        let [x, y] = point.to_array().map(|value| fixed(value, decimals));
        let suffix = if is_approximate { " (approximate)" } else { "" };
        rows.push([shortened(&code, MAX_CRS_LABEL_WIDTH), format!("{x}, {y} {unit}{suffix}")]);
    }
    rows.extend(
        Notation::ALL.map(|notation| [notation.name().into(), notation.write(best.position)]),
    );
    table(&rows)
}
