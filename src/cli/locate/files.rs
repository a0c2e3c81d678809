//! Searches the files of `locate --in`.

use crate::cli::failure::{Failure, warn};
use crate::cli::progress;
use crate::coords::LatLon;
use crate::layers::Layer;
use crate::places::Answer;
use crate::settings::Settings;
use crate::tiles::Coverage;
use crate::widget::{find_answer, search_limit};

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
        layers.extend(Layer::open_with(spec, &options).map_err(Failure::Usage)?);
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
        while tiles.names.coverage() == Coverage::Growing {
            tiles.names.scan_next_batch(center_of(layer).unwrap_or_default());
        }
        if let Some(limit) = search_limit(layer) {
            warn(limit);
        }
    }
    Ok(layers)
}

/// Searches the layers for a feature with this name or id.
pub(super) fn find(text: &str, layers: &[Layer]) -> Option<Answer> {
    let center = layers.iter().find_map(center_of).unwrap_or_default();
    let answer = find_answer(layers.iter(), text, center);
    if answer.is_none() && !layers.is_empty() {
        warn("no feature has such a name or id; looking elsewhere");
    }
    answer
}

fn center_of(layer: &Layer) -> Option<LatLon> {
    layer.bounds().map(|bounds| bounds.at(0.5, 0.5))
}
