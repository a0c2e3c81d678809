//! `mapglass locate`: where a place is, in every notation.

use clap::Args;
use serde_json::{Map, Value, json};

use super::config::Config;
use super::failure::{Failure, print, warn};
use super::options::NetworkOptions;
use super::place::{self, Place};
use super::values::one_of;
use crate::coords::{CoordError, Crs, WorldPoint};
use crate::notation::Notation;
use crate::places::{self, Candidate, Leaning};
use crate::text::number::fixed;
use crate::text::{shortened, table};

/// `web` pixels need a zoom.
const WEB_ZOOM: f64 = 16.0;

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
    #[arg(long, value_name = "NOTATION", ignore_case = true, value_parser = one_of(Notation::NAMED, Notation::name))]
    format: Option<Notation>,
    /// Read two numbers as X,Y in this world CS, and print the position in it too
    #[arg(long)]
    crs: Option<Crs>,
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

pub(super) fn run(arguments: &Arguments, config: &Config) -> Result<(), Failure> {
    let (text, geocoder) = (arguments.words.join(" "), arguments.network.geocoder(config)?);
    let place = place::find(&text, arguments.crs.as_ref(), Leaning::World, geocoder.as_ref())?;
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

/// The place in the world CS that was asked for.
struct InWorld {
    code: String,
    point: WorldPoint,
    unit: String,
    caveat: Option<String>,
}

impl InWorld {
    fn new(crs: &Crs, place: &Candidate) -> Result<Self, CoordError> {
        let projection = crs.projection(place.position, place.zoom.unwrap_or(WEB_ZOOM));
        let (code, caveat) =
            (projection.to_string(), projection.caveat(place.position).map(String::from));
        let point = projection
            .project(place.position)
            .ok_or_else(|| CoordError::OutsideDomain(code.clone()))?;
        Ok(Self { code, point, unit: projection.unit().into(), caveat })
    }
}

fn object(place: &Place, world: Option<InWorld>) -> Value {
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
    if let Some(InWorld { code, point, unit, caveat }) = world {
        (object["crs"], object["world"]) = (code.into(), json!({ "x": point.x, "y": point.y }));
        (object["unit"], object["approximate"]) = (unit.into(), caveat.is_some().into());
    }
    object
}

fn listing(best: &Candidate, world: Option<InWorld>) -> String {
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
