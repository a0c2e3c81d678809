//! `mapglass inspect`: what some files have at a place.

use clap::Args;
use ratatui::layout::Rect;
use serde_json::{Value as Json, json};

use super::failure::{Failure, print, warn};
use super::{place, progress};
use crate::coords::{Camera, LatLon};
use crate::formats::write::properties;
use crate::layers::{Layer, LayerId};
use crate::paint::Look;
use crate::places::PlainPair;
use crate::settings::{Group, Settings, flags, number};
use crate::text::table;
use crate::widget::{Hit, MapState};

/// Vector tiles have all their detail here.
const ZOOM: f64 = 17.0;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::Data, Group::Network]))]
#[command(
    after_help = "Examples:\n  mapglass inspect 51.5007,-0.1246 parcels.gpkg\n  mapglass inspect Lyon countries.shp --json"
)]
pub(super) struct Arguments {
    /// A name, a link, or a position in any notation
    place: String,
    /// A file, or a source of vector tiles; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// How near a point or a line must be
    #[arg(long, value_name = "METRES", default_value = "10", value_parser = number)]
    within: f64,
    /// Print one object of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let geocoder = settings.open_geocoder().map_err(Failure::Usage)?;
    let answer = place::find(&arguments.place, None, PlainPair::Geodetic, geocoder.as_ref())?;
    answer.note().iter().for_each(warn);
    let position = answer.best.position;
    let mut map = MapState::new(Camera::new(position.within_mercator(), ZOOM)?);
    map.set_area(Rect::new(0, 0, 2, 2));
    let options = settings.open_options(progress::hook(), arguments.files.len());
    let mut ids = Vec::new();
    for spec in &arguments.files {
        for layer in Layer::open_with(spec, &options).map_err(Failure::Usage)? {
            layer.notes().iter().for_each(warn);
            ids.push(map.layers_mut().push(layer));
        }
    }
    map.load_all(&Look::default());
    let hits = map.features_within(position, arguments.within);
    let mut found = Vec::new();
    for (id, layer) in map.layers().iter().filter(|(id, _)| ids.contains(id)) {
        // No answer is better than "nothing there" from tiles that did not come.
        if layer.outage().is_some() {
            return Err(Failure::Failed(format!("{}: {}", layer.name(), layer.status())));
        }
        found.push((layer.name(), hits_in(id, &hits)));
    }
    match arguments.json {
        true => print(format_args!("{}\n", as_json(position, &found))),
        false => print(listing(&found)),
    }
}

fn hits_in(layer: LayerId, hits: &[Hit]) -> Vec<&Hit> {
    hits.iter().filter(|hit| hit.layer == layer).collect()
}

fn as_json(position: LatLon, found: &[(&str, Vec<&Hit>)]) -> Json {
    let feature = |hit: &&Hit| {
        let mut object = json!({ "properties": properties(&hit.feature) });
        let name = Some(hit.feature.name().to_owned()).filter(|name| !name.is_empty());
        let id = hit.feature.id().map(ToString::to_string);
        for (key, text) in [("name", name), ("id", id), ("tile_layer", hit.tile_layer.clone())] {
            text.into_iter().for_each(|text| object[key] = text.into());
        }
        object
    };
    let layer = |(name, hits): &(&str, Vec<&Hit>)| json!({ "name": name, "features": Vec::from_iter(hits.iter().map(feature)) });
    json!({ "lat": position.lat(), "lon": position.lon(), "layers": Vec::from_iter(found.iter().map(layer)) })
}

fn listing(found: &[(&str, Vec<&Hit>)]) -> String {
    let mut blocks = Vec::new();
    for (layer, hits) in found {
        blocks.extend(hits.is_empty().then(|| format!("{layer}: nothing here\n")));
        for Hit { feature, tile_layer, .. } in hits {
            let rows =
                feature.details().into_iter().map(|(key, value)| [format!("  {key}"), value]);
            let name = Some(feature.name()).filter(|name| !name.is_empty());
            let name = name.or(tile_layer.as_deref()).unwrap_or("unnamed");
            blocks.push(format!("{layer}: {name}\n{}", table(&Vec::from_iter(rows))));
        }
    }
    blocks.join("\n")
}
