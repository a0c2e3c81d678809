//! `mapglass inspect`: lists the features or raster values that files have at a place.
//!
//! Features are found as in the explorer, on a tiny map that is centred on the place and is never
//! shown. Raster values, and the features of a large layer, are read straight from the file.

use std::fmt::Display;

use clap::Args;
use ratatui::layout::Rect;
use serde_json::{Number, Value as Json, json};

use super::examples;
use super::failure::{Failure, print, quoted, warn};
use super::json::coordinate_json;
use super::series::Series;
use super::{files, map_layers, place, progress};
use crate::coords::{Camera, LatLon};
use crate::features::FeatureSet;
use crate::features::source::stated_row;
use crate::formats::write::properties;
use crate::layers::{Layer, LayerId, Stack};
use crate::paint::Look;
use crate::places::PlainPair;
use crate::raster::{Band, PixelPlace, Slice, Values};
use crate::settings::{Group, Settings, flags, number};
use crate::text::{escaped_json, table};
use crate::tiles::Fit;
use crate::widget::{
    Hit, MapState, Selection, SourceSearches, Unwatched, answer_among, id_in, id_remarks,
};

/// The zoom of the hidden map, which is high enough for vector tiles to have all their detail.
const ZOOM: f64 = 17.0;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Memory, Group::Network, Group::Trust]))]
#[command(after_help = examples::INSPECT)]
pub(super) struct Arguments {
    /// The place to inspect: a name, a map link, a position in any notation, a feature's name, or id:42
    place: String,
    /// A file of features, a raster, or a source of vector tiles; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// List the points and lines within this distance of the place
    #[arg(long, value_name = "METRES", default_value = "10", value_parser = number)]
    within: f64,
    /// Print a variable's values at the place as CSV, for each step of time or of another dimension
    #[arg(long, value_name = "DIMENSION", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    series: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let text = &arguments.place;
    if files::names_a_file(text) && id_in(text).is_none() {
        // The arguments may be in the wrong order, which is reported before any file is read.
        find_position(text, settings)?;
    }
    let mut map = MapState::new(Camera::default());
    map.set_area(Rect::new(0, 0, 2, 2));
    let specs = settings.with_runs_joined(&arguments.files);
    let options = settings.options_for(&specs, progress::hook());
    let mut layer_ids = Vec::new();
    for spec in &specs {
        for layer in map_layers::open(spec, settings, &options)? {
            layer.notes().iter().for_each(warn);
            layer_ids.push(map.layers_mut().push(layer));
        }
    }
    options.check_calculation().map_err(Failure::usage)?;
    let (position, identified) = match id_in(text) {
        Some(id) => find_by_id(id, map.layers()).map(|(at, hit)| (at, Some(hit)))?,
        None => match find_by_name(text, map.layers())? {
            Some(position) => (position, None),
            None => (find_position(text, settings)?, None),
        },
    };
    map.layers_mut().align_new_cubes();
    if let Some(dimension) = &arguments.series {
        return print_series(map.layers(), position, dimension, arguments.json, settings);
    }
    *map.camera_mut() = Camera::new(position.within_mercator(), ZOOM)?;
    let mut opened = Vec::new();
    let mut hits = Vec::new();
    for id in layer_ids {
        let Some(layer) = map.layers_mut().get_mut(id) else { continue };
        let pixel = read_pixel(layer, position)?;
        let read = match &identified {
            Some(hit) if hit.layer == id => Some(vec![hit.clone()]),
            _ => read_large_layer(id, layer, position, arguments.within)?,
        };
        // The map need not load what has just been read.
        layer.set_visible(pixel.is_none() && read.is_none());
        hits.extend(read.into_iter().flatten());
        opened.push((id, pixel));
    }
    map.load_all(&Look::default());
    hits.extend(map.inspection().features_within(position, arguments.within));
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
        print(escaped_json(format!("{}\n", to_json(position, &results))))
    } else {
        print(listing(&results, arguments.within))
    }
}

fn print_series(
    layers: &Stack,
    at: LatLon,
    dimension: &str,
    as_json: bool,
    settings: &Settings,
) -> Result<(), Failure> {
    let mut all = Vec::new();
    for (_, layer) in layers.shown() {
        all.extend(Series::read(layer, at, dimension, &settings.steps())?);
    }
    if all.is_empty() {
        return Err(Failure::about(
            "--series",
            "it needs a file with further dimensions, such as NetCDF, Zarr or GRIB",
        ));
    }
    if as_json {
        let layers: Vec<_> = all.iter().map(Series::json).collect();
        print(escaped_json(format!(
            "{}\n",
            json!({ "lat": at.lat(), "lon": at.lon(), "layers": layers })
        )))
    } else {
        print(all.iter().map(Series::csv).collect::<Vec<_>>().join("\n"))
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

/// Where the feature with exactly this name or code is, unless the text is a position or a built-in
/// place. It comes before the geocoder, which finds something for nearly any text.
fn find_by_name(text: &str, layers: &Stack) -> Result<Option<LatLon>, Failure> {
    if place::find(text, None, PlainPair::Geodetic, None).is_ok() {
        return Ok(None);
    }
    let files =
        || layers.iter().map(|(_, layer)| layer).filter(|layer| layer.feature_set().is_some());
    let mut found = SourceSearches::answer(|searches| {
        searches.find_places(files(), text, LatLon::default(), 2)
    })
    .map_err(|(name, error)| Failure::Failed(format!("{name}: {error}")))?;
    found.retain(|(fit, _)| *fit == Fit::Exact);
    let Some(answer) = answer_among(found) else { return Ok(None) };
    answer.note().into_iter().for_each(warn);
    Ok(Some(answer.best.position))
}

/// The feature with this id in the first layer that has one, and a position on it.
fn find_by_id(id: &str, layers: &Stack) -> Result<(LatLon, Hit), Failure> {
    for (layer_id, layer) in layers.iter() {
        let found = match (Selection::of(layer), layer.feature_set()) {
            (Some(large), _) => {
                large.feature_with_id(id, &Unwatched).map_err(|cause| unreadable(layer, cause))?
            }
            (None, Some(set)) => set
                .index_with_id(id)
                .map(|index| (set.row_of(index), set.feature(index).into_owned())),
            (None, None) => None,
        };
        let Some((row, feature)) = found else { continue };
        let alone = FeatureSet::from_iter([feature]);
        let Some(position) = alone.representative_point(0) else { continue };
        id_remarks(id, [layer].into_iter()).iter().for_each(warn);
        return Ok((position, Hit { row: Some(row), ..Hit::at(layer_id, &alone, 0) }));
    }
    Err(Failure::Failed(format!("id:{}: no feature that has a geometry has this id", quoted(id))))
}

/// Asks the source for the features at the place. Returns `None` unless the layer is read by view.
fn read_large_layer(
    id: LayerId,
    layer: &Layer,
    position: LatLon,
    radius_m: f64,
) -> Result<Option<Vec<Hit>>, Failure> {
    let Some(selection) = Selection::of(layer) else { return Ok(None) };
    let nearby =
        selection.near(position, radius_m, &Unwatched).map_err(|cause| unreadable(layer, cause))?;
    // Some of a large file's problems come to light only when their records are read.
    let reported = layer.notes();
    let remarks = nearby.provenance.notes.iter().chain(&nearby.provenance.problems);
    let lines = remarks.map(|remark| format!("{}: {remark}", layer.name()));
    lines.filter(|line| !reported.contains(line)).for_each(warn);
    Ok(Some(Hit::all_in(id, &nearby, position, radius_m)))
}

fn unreadable(layer: &Layer, cause: impl Display) -> Failure {
    Failure::Failed(format!("{}: {cause}", layer.name()))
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
    /// The stored number of each band as text, or `None` where the band has no data.
    values: Values,
    bands: Vec<Band>,
    slice: Option<Slice>,
}

/// Reads the pixel at `position`. Returns `None` if the layer is not a raster.
fn read_pixel(layer: &Layer, position: LatLon) -> Result<Option<Pixel>, Failure> {
    let Some(view) = layer.content().raster() else { return Ok(None) };
    let place = view.raster.pixel_at(position);
    let values = match place {
        Some(place) => view.raster.read_values(place).map_err(|cause| unreadable(layer, cause))?,
        None => vec![None; view.raster.band_count()],
    };
    Ok(Some(Pixel {
        place,
        values,
        bands: view.raster.bands().into(),
        slice: layer.slice().cloned(),
    }))
}

fn to_json(position: LatLon, results: &[LayerResult]) -> Json {
    let layers: Vec<_> = results.iter().map(layer_json).collect();
    json!({ "lat": position.lat(), "lon": position.lon(), "layers": layers })
}

fn layer_json(LayerResult { layer, hits, pixel }: &LayerResult) -> Json {
    let Some(Pixel { place, values: stored, bands, slice }) = pixel else {
        let features: Vec<_> = hits.iter().copied().map(feature_json).collect();
        return json!({ "name": layer, "features": features });
    };
    let value_in =
        |(stored, band): (&Option<String>, &Band)| band.value_text(stored.as_ref()?).parse().ok();
    let scaled: Vec<Option<Number>> = stored.iter().zip(bands).map(value_in).collect();
    let units: Vec<_> = bands.iter().map(|band| &band.unit).collect();
    let values: Vec<Option<Number>> =
        stored.iter().map(|text| text.as_ref()?.parse().ok()).collect();
    let mut object = json!({ "name": layer, "values": values, "scaled": scaled, "units": units });
    if bands.iter().any(|band| !band.classes.is_empty()) {
        let class_in = |(stored, band): (&Option<String>, &Band)| {
            Some(band.class_name(stored.as_ref()?)?.to_owned())
        };
        object["classes"] = json!(stored.iter().zip(bands).map(class_in).collect::<Vec<_>>());
    }
    if let Some(slice) = slice {
        let steps =
            slice.steps().map(|(axis, step)| (axis.name.clone(), coordinate_json(axis, step)));
        object["slice"] = Json::Object(steps.collect());
    }
    if let Some(place) = place {
        object["column"] = place.x.into();
        object["row"] = place.y.into();
    }
    object
}

fn feature_json(Hit { feature, tile_layer, row, .. }: &Hit) -> Json {
    let mut object = json!({ "properties": properties(feature) });
    if !feature.name().is_empty() {
        object["name"] = feature.name().into();
    }
    if let Some(id) = feature
        .id()
        .map(ToString::to_string)
        .or(row.and_then(stated_row).map(|row| row.to_string()))
    {
        object["id"] = id.into();
    }
    if let Some(height) = feature.height() {
        object["z"] = height.into();
    }
    if let Some(tile_layer) = tile_layer {
        object["tile_layer"] = tile_layer.as_str().into();
    }
    object
}

/// Formats the default output: a block of text for each feature or pixel, or "nothing here".
fn listing(results: &[LayerResult], within_m: f64) -> String {
    let mut blocks = Vec::new();
    for LayerResult { layer, hits, pixel } in results {
        if let Some(Pixel { place: Some(place), values, bands, slice }) = pixel {
            blocks.push(pixel_text(layer, place, values, bands, slice.as_ref()));
        } else if pixel.is_some() {
            blocks.push(format!("{layer}: nothing here\n"));
        } else if hits.is_empty() {
            blocks.push(format!(
                "{layer}: nothing here within {within_m} m; --within looks further\n"
            ));
        } else {
            blocks.extend(hits.iter().map(|hit| feature_text(layer, hit)));
        }
    }
    blocks.join("\n")
}

fn pixel_text(
    layer: &str,
    place: &PixelPlace,
    values: &Values,
    bands: &[Band],
    slice: Option<&Slice>,
) -> String {
    let steps = slice.into_iter().flat_map(Slice::steps);
    let mut rows: Vec<_> =
        steps.map(|(axis, step)| [format!("  {}", axis.name), axis.label(step)]).collect();
    for (index, (stored, band)) in values.iter().zip(bands).enumerate() {
        let [name, value] = band.describe(index, stored.as_deref());
        rows.push([format!("  {name}"), value]);
    }
    format!("{layer}: column {}, row {}\n{}", place.x, place.y, table(&rows))
}

fn feature_text(layer: &str, Hit { feature, tile_layer, .. }: &Hit) -> String {
    let name = match feature.name() {
        "" => tile_layer.as_deref().unwrap_or("unnamed"),
        name => name,
    };
    let height = feature.height().map(|height| ("z".into(), height.to_string()));
    let details = feature.details().into_iter().chain(height);
    let rows: Vec<_> = details.map(|(key, value)| [format!("  {key}"), value]).collect();
    format!("{layer}: {name}\n{}", table(&rows))
}
