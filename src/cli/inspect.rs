//! `mapglass inspect`: what some files have at a place.

use clap::Args;
use ratatui::layout::Rect;
use serde_json::{Number, Value as Json, json};

use super::examples;
use super::failure::{Failure, print, warn};
use super::{place, progress};
use crate::coords::{Camera, LatLon};
use crate::formats::write::properties;
use crate::layers::Layer;
use crate::paint::Look;
use crate::places::PlainPair;
use crate::settings::{Group, Settings, flags, number};
use crate::text::table;
use crate::tiles::{GeoRaster, PixelPlace, Values};
use crate::widget::{Hit, MapState};

/// Vector tiles have all their detail here.
const ZOOM: f64 = 17.0;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::Data, Group::Network]))]
#[command(
    after_help = examples::INSPECT
)]
pub(super) struct Arguments {
    /// A name, a link, or a position in any notation
    place: String,
    /// A file of features, a raster, or a source of vector tiles; - reads stdin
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
    let mut pixels = Vec::new();
    for spec in &arguments.files {
        for mut layer in Layer::open_with(spec, &options).map_err(Failure::Usage)? {
            layer.notes().iter().for_each(warn);
            let pixel = layer.raster().map(|view| pixel_in(&view.raster, position)).transpose();
            let pixel =
                pixel.map_err(|cause| Failure::Failed(format!("{}: {cause}", layer.name())))?;
            // A raster has been read by now, and need not be drawn.
            layer.set_visible(pixel.is_none());
            pixels.push((map.layers_mut().push(layer), pixel));
        }
    }
    map.load_all(&Look::default());
    let hits = map.features_within(position, arguments.within);
    let mut found = Vec::new();
    for (id, pixel) in pixels {
        let Some(layer) = map.layers().get(id) else { continue };
        // No answer is better than "nothing there" from tiles that did not come.
        if pixel.is_none() && layer.outage().is_some() {
            return Err(Failure::Failed(format!("{}: {}", layer.name(), layer.status())));
        }
        let hits = hits.iter().filter(|hit| hit.layer == id).collect();
        found.push(Found { layer: layer.name(), hits, pixel });
    }
    if arguments.json {
        print(format_args!("{}\n", as_json(position, &found)))
    } else {
        print(listing(&found))
    }
}

struct Found<'a> {
    layer: &'a str,
    hits: Vec<&'a Hit>,
    /// For a raster.
    pixel: Option<Pixel>,
}

struct Pixel {
    /// `None` outside the raster.
    place: Option<PixelPlace>,
    values: Values,
}

fn pixel_in(raster: &GeoRaster, position: LatLon) -> Result<Pixel, String> {
    let place = raster.pixel_at(position);
    let values =
        place.map_or(Ok(vec![None; raster.band_count()]), |place| raster.read_values(place))?;
    Ok(Pixel { place, values })
}

fn as_json(position: LatLon, found: &[Found]) -> Json {
    let feature = |hit: &&Hit| {
        let mut object = json!({ "properties": properties(&hit.feature) });
        let name = Some(hit.feature.name().to_owned()).filter(|name| !name.is_empty());
        let id = hit.feature.id().map(ToString::to_string);
        for (key, text) in [("name", name), ("id", id), ("tile_layer", hit.tile_layer.clone())] {
            text.into_iter().for_each(|text| object[key] = text.into());
        }
        object
    };
    let layer = |Found { layer, hits, pixel }: &Found| {
        let Some(Pixel { place, values }) = pixel else {
            return json!({ "name": layer, "features": Vec::from_iter(hits.iter().map(feature)) });
        };
        let values: Vec<Option<Number>> =
            values.iter().map(|text| text.as_ref()?.parse().ok()).collect();
        let mut object = json!({ "name": layer, "values": values });
        if let Some(place) = place {
            object["column"] = place.x.into();
            object["row"] = place.y.into();
        }
        object
    };
    json!({ "lat": position.lat(), "lon": position.lon(), "layers": Vec::from_iter(found.iter().map(layer)) })
}

fn listing(found: &[Found]) -> String {
    let mut blocks = Vec::new();
    for Found { layer, hits, pixel } in found {
        if let Some(Pixel { place: Some(place), values }) = pixel {
            let row = |(value, band): (&Option<String>, u32)| {
                [format!("  band {band}"), value.clone().unwrap_or("no data".into())]
            };
            let rows = table(&Vec::from_iter(values.iter().zip(1..).map(row)));
            blocks.push(format!("{layer}: column {}, row {}\n{rows}", place.x, place.y));
            continue;
        }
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
