//! Searches the files of `locate --in`.

use std::sync::Arc;

use crate::cli::failure::{Failure, quoted, warn};
use crate::cli::{map_layers, progress};
use crate::coords::{Crs, LatLon};
use crate::features::measure;
use crate::layers::Layer;
use crate::memory;
use crate::places::{Answer, Location, Viewpoint};
use crate::saved_map::is_map_file;
use crate::settings::Settings;
use crate::text::units::Units;
use crate::tiles::{Coverage, Fit};
use crate::widget::{
    FoundPlace, NearSearch, Selection, SourceSearches, answer_among, id_in, id_remarks,
    search_limit,
};

const MAX_RESULTS: usize = 8;
/// A town within this distance of the file's middle is preferred to its namesakes.
const FILE_RADIUS_M: f64 = 30_000.0;

/// Opens the files, and makes them ready to be searched.
pub(super) fn open(files: &[String], settings: &Settings) -> Result<Vec<Layer>, Failure> {
    if files.is_empty() && settings.describes_coordinates() {
        return Err(Failure::Usage(
            "--from, --override-crs and the options for columns need --in; the CRS of a typed \
             position is named with --crs"
                .into(),
        ));
    }
    let mut layers = Vec::new();
    for spec in files {
        let options = settings.open_options(progress::hook(), files.len());
        let mut opened = map_layers::open(spec, settings, &options)?;
        // A map's rasters have no names, which is no reason to refuse its other layers.
        opened.retain(|layer| layer.content().raster().is_none() || !is_map_file(spec));
        layers.extend(opened);
    }
    layers.iter().flat_map(Layer::notes).for_each(warn);
    // The names in vector tiles can be searched only after the tiles have been indexed.
    for layer in &layers {
        let Some(tiles) = layer.tile_set() else { continue };
        if tiles.names.coverage() == Coverage::LoadedTiles {
            return Err(Failure::about(
                layer.name(),
                "--in can only search files of features and local vector tiles",
            ));
        }
        scan_around(center_of(layer).unwrap_or_default(), layer);
        if let Some(limit) = search_limit(layer) {
            warn(limit);
        }
    }
    Ok(layers)
}

/// Indexes the layer's vector tiles. Of a large file, only those around `center` are read.
fn scan_around(center: LatLon, layer: &Layer) {
    let Some(tiles) = layer.tile_set() else { return };
    tiles.names.aim_at(center, &Default::default());
    while tiles.names.coverage() == Coverage::Growing {
        tiles.names.scan_next_batch(center);
    }
}

/// Searches the layers for a feature with this name or id.
pub(super) fn find(text: &str, layers: &[Layer]) -> Result<Option<Answer>, Failure> {
    if layers.is_empty() {
        return Ok(None);
    }
    let center = layers.iter().find_map(center_of).unwrap_or_default();
    let layers: Vec<_> = layers.iter().collect();
    let (origin, found) =
        SourceSearches::answer(|searches| search(text, &layers, center, searches))
            .map_err(|(name, error)| Failure::Failed(format!("{name}: {error}")))?;
    match origin {
        Some(origin) => remark_on_origin(&origin, &layers, &found),
        None => remark_on_middle(center, &found),
    }
    if let Some(id) = id_in(text) {
        id_remarks(id, layers.iter().copied()).iter().for_each(warn);
        if found.is_empty() {
            let cause = "no feature that has a geometry has this id";
            return Err(Failure::Failed(format!("{}: {cause}", quoted(text))));
        }
    }
    if found.is_empty() {
        warn("no feature has such a name or id; looking elsewhere");
    }
    Ok(answer_among(found))
}

/// The matches, and the place that they are near if the text names one.
fn search(
    text: &str,
    layers: &[&Layer],
    center: LatLon,
    searches: &SourceSearches,
) -> (Option<Location>, Vec<(Fit, FoundPlace)>) {
    // An earlier search may have moved the index elsewhere.
    for layer in layers {
        scan_around(center_of(layer).unwrap_or_default(), layer);
    }
    let view = Viewpoint { center, radius_m: FILE_RADIUS_M };
    let Some(search) = NearSearch::read(text, layers, &Crs::default(), view, searches) else {
        return (None, searches.find_places(layers.iter().copied(), text, center, MAX_RESULTS));
    };
    for layer in layers {
        scan_around(search.origin.position, layer);
    }
    let found = search.find(layers, MAX_RESULTS, searches);
    (Some(search.origin), found)
}

fn remark_on_origin(origin: &Location, layers: &[&Layer], found: &[(Fit, FoundPlace)]) {
    for layer in layers {
        if search_limit(layer).is_some() {
            warn(format_args!("the tiles around {} were searched instead", origin.label()));
        }
    }
    if let Some((_, best)) = found.first() {
        let metres = measure::leg(origin.position, best.location.position).metres;
        let distance = Units::default().rough_length(metres);
        warn(format_args!("searched from {}; the answer is {distance} away", origin.label()));
    }
}

/// Says so if it was the distance from the middle that chose among equal matches in the tiles.
fn remark_on_middle(center: LatLon, found: &[(Fit, FoundPlace)]) {
    if let [(fit, best), (next_fit, _), ..] = found
        && fit == next_fit
        && best.in_tiles.is_some()
    {
        warn(format_args!(
            "searched from the middle of the file, {:.4},{:.4}; add \"near PLACE\" to start elsewhere",
            center.lat(),
            center.lon()
        ));
    }
}

/// Reads the names and keys of each large layer into memory if they fit, so that a list of places
/// does not read the file once for each line.
pub(super) fn hold_names(layers: &mut [Layer]) {
    for layer in layers {
        let Some(selection) = Selection::of(layer) else { continue };
        // A failure is reported by the search that then meets it.
        if let Ok(Some(names)) = selection.searched_columns(memory::available()) {
            *layer = Layer::from_set(layer.name(), Arc::new(names));
        }
    }
}

fn center_of(layer: &Layer) -> Option<LatLon> {
    layer.bounds().map(|bounds| bounds.at(0.5, 0.5))
}
