//! `mapglass locate`: where a place is, in every notation.

use std::io::{self, Read};

use clap::Args;
use serde_json::{Map, Value, json};

use super::examples;
use super::failure::{Failure, print, warn};
use super::{place, progress};
use crate::coords::{CoordError, Crs, WorldPoint};
use crate::formats::encoding::to_utf8;
use crate::layers::Layer;
use crate::notation::Notation;
use crate::places::{self, Answer, Location, PlainPair, Whereabouts};
use crate::settings::{Group, Settings, flags, one_of};
use crate::text::fold::Likeness;
use crate::text::number::fixed;
use crate::text::{shortened, table};
use crate::tiles::Coverage;
use crate::widget::{find_features, search_limit};

/// `web` pixels need a zoom.
const WEB_ZOOM: f64 = 16.0;
/// More than any text that can be read, so that a longer one is refused and not cut short.
const MOST_STDIN_BYTES: u64 = 64 << 10;

#[derive(Args)]
#[command(args = flags(&[Group::Network]), after_help = examples::LOCATE)]
pub(super) struct Arguments {
    /// A name, an address, a link, or a position in any notation; - reads it from stdin
    #[arg(value_name = "PLACE", required = true)]
    words: Vec<String>,
    /// Print only this notation
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = one_of(Notation::NAMED, Notation::name))]
    format: Option<Notation>,
    /// Read two numbers as X,Y in this world CS, and print the position in it too
    #[arg(long)]
    crs: Option<Crs>,
    /// Look first among the names and ids in this file or archive of vector tiles; may be repeated
    #[arg(long = "in", value_name = "FILE")]
    files: Vec<String>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let text = text_of(&arguments.words)?;
    let geocoder = settings.open_geocoder().map_err(Failure::Usage)?;
    let place = match in_files(&text, &arguments.files, settings)? {
        Some(place) => place,
        None => place::find(&text, arguments.crs.as_ref(), PlainPair::World, geocoder.as_ref())?,
    };
    place.note().iter().for_each(warn);
    let position = place.best.position;
    let world = arguments.crs.as_ref().map(|crs| InWorld::new(crs, &place.best)).transpose()?;
    world
        .iter()
        .flat_map(|world| &world.caveat)
        .for_each(|caveat| warn(format!("approximate: {caveat}")));
    match arguments.format {
        Some(notation) => {
            let written =
                notation.try_write(position).map_err(|error| Failure::Failed(error.to_string()))?;
            print(format_args!("{written}\n"))
        }
        None if arguments.json => print(format_args!("{}\n", object(&place, world))),
        None => print(listing(&place.best, world)),
    }
}

fn in_files(text: &str, files: &[String], settings: &Settings) -> Result<Option<Answer>, Failure> {
    let mut layers = Vec::new();
    for spec in files {
        let options = settings.open_options(progress::hook(), files.len());
        layers.extend(Layer::open_with(spec, &options).map_err(Failure::Usage)?);
    }
    layers.iter().flat_map(Layer::notes).for_each(warn);
    let middle = |layer: &Layer| layer.bounds().map(|bounds| bounds.at(0.5, 0.5));
    for layer in &layers {
        let Some(tiles) = layer.tile_set() else { continue };
        if tiles.names.coverage() == Coverage::LoadedTiles {
            return Err(Failure::about(
                layer.name(),
                "--in searches features, and vector tiles on this machine",
            ));
        }
        while tiles.names.coverage() == Coverage::Growing {
            tiles.names.walk_on(middle(layer).unwrap_or_default());
        }
        search_limit(layer).iter().for_each(warn);
    }
    let found =
        find_features(layers.iter(), text, layers.iter().find_map(middle).unwrap_or_default());
    let doubt = match found.iter().filter(|(likeness, _)| *likeness == Likeness::Same).count() {
        0 => Some("no feature has just that name"),
        1 => None,
        _ => Some("several features have that name"),
    };
    if found.is_empty() && !files.is_empty() {
        warn("no feature has such a name or id; looking elsewhere");
    }
    Ok(Answer::among(found.into_iter().map(|(_, place)| place), doubt))
}

fn text_of(words: &[String]) -> Result<String, Failure> {
    if words != ["-"] {
        return Ok(words.join(" "));
    }
    let mut text = String::new();
    to_utf8(Box::new(io::stdin()))
        .and_then(|input| input.take(MOST_STDIN_BYTES).read_to_string(&mut text))
        .map_err(|cause| Failure::about("stdin", cause))?;
    Ok(text.trim().into())
}

fn whereabouts(place: &Location) -> Whereabouts {
    let by_borders = places::whereabouts(place.position);
    match place.country {
        Some(country) => by_borders.in_country(country),
        None => by_borders,
    }
}

/// The place in the world CS that was asked for.
struct InWorld {
    code: String,
    point: WorldPoint,
    unit: String,
    caveat: Option<String>,
}

impl InWorld {
    fn new(crs: &Crs, place: &Location) -> Result<Self, CoordError> {
        let projection = crs.projection(place.position, place.zoom.unwrap_or(WEB_ZOOM));
        let code = projection.to_string();
        let caveat = projection.caveat(place.position).map(String::from);
        let point = projection
            .project(place.position)
            .ok_or_else(|| CoordError::OutsideDomain(code.clone()))?;
        Ok(Self { code, point, unit: projection.unit().into(), caveat })
    }
}

fn object(place: &Answer, world: Option<InWorld>) -> Value {
    let brief = |location: &Location| {
        let position = location.position;
        json!({ "lat": position.lat(), "lon": position.lon(), "read_as": location.read_as, "name": location.name, "kind": location.kind.name() })
    };
    let position = place.best.position;
    let mut object = brief(&place.best);
    let whereabouts = whereabouts(&place.best);
    whereabouts.border_note().filter(|_| place.best.name.is_none()).iter().for_each(warn);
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
    object["alternatives"] = place.alternatives.iter().map(brief).collect();
    object["notations"] = notations.into();
    if let Some(InWorld { code, point, unit, caveat }) = world {
        object["crs"] = code.into();
        object["world"] = json!({ "x": point.x, "y": point.y });
        object["unit"] = unit.into();
        object["approximate"] = caveat.is_some().into();
    }
    object
}

fn listing(best: &Location, world: Option<InWorld>) -> String {
    let whereabouts = whereabouts(best);
    let near = whereabouts.to_string();
    let mut rows = Vec::new();
    rows.extend(best.name.clone().filter(|name| *name != near).map(|name| ["place".into(), name]));
    rows.push(["where".into(), near]);
    rows.extend(whereabouts.country.map(|country| ["country".into(), country.to_string()]));
    rows.extend(whereabouts.border_note().map(|note| ["border".into(), note]));
    rows.extend(best.height().map(|height| ["height".into(), height]));
    rows.push(["read as".into(), best.read_as.clone()]);
    rows.push(Default::default());
    if let Some(InWorld { code, point, unit, caveat }) = world {
        let [x, y] = point.to_array().map(|value| fixed(value, if unit == "°" { 8 } else { 3 }));
        rows.push([
            shortened(&code, 16),
            format!("{x}, {y} {unit}{}", caveat.map_or("", |_| " (approximate)")),
        ]);
    }
    rows.extend(
        Notation::ALL.map(|notation| [notation.name().into(), notation.write(best.position)]),
    );
    table(&rows)
}
