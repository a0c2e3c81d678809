//! `mapglass inspect`: lists the features or raster values that files have at a place.
//!
//! Features are found as in the explorer, on a tiny map that is centred on the place and is never
//! shown. Raster values are read straight from the file.

use clap::Args;
use ratatui::layout::Rect;
use serde_json::{Number, Value as Json, json};

use super::examples;
use super::failure::{Failure, print, warn};
use super::{files, place, progress};
use crate::coords::{Camera, LatLon};
use crate::formats::write::properties;
use crate::layers::Layer;
use crate::paint::Look;
use crate::places::PlainPair;
use crate::settings::{Group, Settings, flags, number};
use crate::text::table;
use crate::tiles::{PixelPlace, Values};
use crate::widget::{Hit, MapState};

/// The zoom of the hidden map, which is high enough for vector tiles to have all their detail.
const ZOOM: f64 = 17.0;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Network]))]
#[command(after_help = examples::INSPECT)]
pub(super) struct Arguments {
    /// The place to inspect: a name, a map link or a position in any notation
    place: String,
    /// A file of features, a raster, or a source of vector tiles; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// List the points and lines within this distance of the place
    #[arg(long, value_name = "METRES", default_value = "10", value_parser = number)]
    within: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let position = find_position(&arguments.place, settings)?;
    let mut map = MapState::new(Camera::new(position.within_mercator(), ZOOM)?);
    map.set_area(Rect::new(0, 0, 2, 2));
    let options = settings.open_options(progress::hook(), arguments.files.len());
    let mut opened = Vec::new();
    for spec in &arguments.files {
        for mut layer in Layer::open_with(spec, &options).map_err(Failure::usage)? {
            layer.notes().iter().for_each(warn);
            let pixel = read_pixel(&layer, position)?;
            // A raster's pixel has just been read, so the map need not load the raster.
            layer.set_visible(pixel.is_none());
            opened.push((map.layers_mut().push(layer), pixel));
        }
    }
    map.load_all(&Look::default());
    let hits = map.features_within(position, arguments.within);
    let mut results = Vec::new();
    for (id, pixel) in opened {
        let Some(layer) = map.layers().get(id) else { continue };
        // If the tiles could not be loaded, "nothing here" might be untrue, so this is an error.
        if pixel.is_none() && layer.outage().is_some() {
            return Err(Failure::Failed(format!("{}: {}", layer.name(), layer.status())));
        }
        let hits = hits.iter().filter(|hit| hit.layer == id).collect();
        results.push(LayerResult { layer: layer.name(), hits, pixel });
    }
    if arguments.json {
        print(format_args!("{}\n", to_json(position, &results)))
    } else {
        print(listing(&results))
    }
}

/// Looks up the PLACE argument, and warns if the result is a guess.
fn find_position(text: &str, settings: &Settings) -> Result<LatLon, Failure> {
    let geocoder = settings.open_geocoder()?;
    match place::find(text, None, PlainPair::Geodetic, geocoder.as_ref()) {
        Ok(answer) => {
            if let Some(note) = answer.note() {
                warn(note);
            }
            Ok(answer.best.position)
        }
        Err(failure) if files::names_a_file(text) => {
            Err(failure.with_hint("give the place first, and then the files"))
        }
        Err(failure) => Err(failure),
    }
}

/// What one layer has at the place.
struct LayerResult<'a> {
    layer: &'a str,
    hits: Vec<&'a Hit>,
    /// `None` unless the layer is a raster.
    pixel: Option<Pixel>,
}

struct Pixel {
    /// The pixel's column and row, or `None` if the position is outside the raster.
    place: Option<PixelPlace>,
    /// The value of each band as text, or `None` where the band has no data.
    values: Values,
}

/// Reads the pixel at `position`. Returns `None` if the layer is not a raster.
fn read_pixel(layer: &Layer, position: LatLon) -> Result<Option<Pixel>, Failure> {
    let Some(view) = layer.raster() else { return Ok(None) };
    let place = view.raster.pixel_at(position);
    let values = match place {
        Some(place) => view
            .raster
            .read_values(place)
            .map_err(|cause| Failure::Failed(format!("{}: {cause}", layer.name())))?,
        None => vec![None; view.raster.band_count()],
    };
    Ok(Some(Pixel { place, values }))
}

fn to_json(position: LatLon, results: &[LayerResult]) -> Json {
    let layers: Vec<_> = results.iter().map(layer_json).collect();
    json!({ "lat": position.lat(), "lon": position.lon(), "layers": layers })
}

fn layer_json(LayerResult { layer, hits, pixel }: &LayerResult) -> Json {
    let Some(Pixel { place, values }) = pixel else {
        let features: Vec<_> = hits.iter().copied().map(feature_json).collect();
        return json!({ "name": layer, "features": features });
    };
    let values: Vec<Option<Number>> =
        values.iter().map(|text| text.as_ref()?.parse().ok()).collect();
    let mut object = json!({ "name": layer, "values": values });
    if let Some(place) = place {
        object["column"] = place.x.into();
        object["row"] = place.y.into();
    }
    object
}

fn feature_json(Hit { feature, tile_layer, .. }: &Hit) -> Json {
    let mut object = json!({ "properties": properties(feature) });
    if !feature.name().is_empty() {
        object["name"] = feature.name().into();
    }
    if let Some(id) = feature.id() {
        object["id"] = id.to_string().into();
    }
    if let Some(tile_layer) = tile_layer {
        object["tile_layer"] = tile_layer.as_str().into();
    }
    object
}

/// Formats the default output: a block of text for each feature or pixel, or "nothing here".
fn listing(results: &[LayerResult]) -> String {
    let mut blocks = Vec::new();
    for LayerResult { layer, hits, pixel } in results {
        if let Some(Pixel { place: Some(place), values }) = pixel {
            blocks.push(pixel_text(layer, place, values));
        } else if hits.is_empty() {
            blocks.push(format!("{layer}: nothing here\n"));
        } else {
            blocks.extend(hits.iter().map(|hit| feature_text(layer, hit)));
        }
    }
    blocks.join("\n")
}

fn pixel_text(layer: &str, place: &PixelPlace, values: &Values) -> String {
    let mut rows = Vec::new();
    for (band, value) in (1..).zip(values) {
        rows.push([format!("  band {band}"), value.clone().unwrap_or("no data".into())]);
    }
    format!("{layer}: column {}, row {}\n{}", place.x, place.y, table(&rows))
}

fn feature_text(layer: &str, Hit { feature, tile_layer, .. }: &Hit) -> String {
    let name = match feature.name() {
        "" => tile_layer.as_deref().unwrap_or("unnamed"),
        name => name,
    };
    let rows: Vec<_> =
        feature.details().into_iter().map(|(key, value)| [format!("  {key}"), value]).collect();
    format!("{layer}: {name}\n{}", table(&rows))
}
