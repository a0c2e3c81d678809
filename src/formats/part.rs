//! Applies `--layer` and `--bbox`, which select one layer of a file or the features in a box.

use super::boxed::narrow;
use super::error::{ContentError, ReadError};
use super::format::{Data, Dataset, Part};
use super::index::max_whole_bytes;
use super::tile_layer::layer_for;
use crate::coords::Bounds;
use crate::features::Collected;
use crate::tiles::Source;

/// The maximum number of layer names in an error message.
const MAX_LISTED_LAYERS: usize = 30;

impl Part {
    /// Keeps the layers that match `--layer`, or all of them if it was not given.
    pub(super) fn select_layers<T>(
        &self,
        mut layers: Vec<T>,
        name_of: fn(&T) -> &str,
    ) -> Result<Vec<T>, PartError> {
        let Some(wanted) = &self.layer else { return Ok(layers) };
        let is_wanted = |layer: &T| self.is_layer(name_of(layer));
        if layers.iter().any(is_wanted) {
            layers.retain(is_wanted);
        } else if !(self.has_other_inputs && layers.len() == 1) {
            let names: Vec<_> = layers.iter().take(MAX_LISTED_LAYERS).map(name_of).collect();
            return Err(PartError::NoSuchLayer { wanted: wanted.clone(), names: names.join(", ") });
        }
        Ok(layers)
    }

    /// Returns the source switched to the `--layer` layer, or `None` if the source is not a map
    /// service or no layer was named.
    pub fn select_service_layer(&self, source: &Source) -> Option<Source> {
        source.with_layer(self.layer.as_ref()?)
    }

    /// Filters datasets that have already been read. Most formats cannot skip layers or features
    /// while reading, and rely on this.
    pub(super) fn apply(&self, datasets: Vec<Dataset>) -> Result<Vec<Dataset>, ReadError> {
        // A file of grids has opened only the variables that were asked for.
        if datasets.iter().all(|dataset| dataset.grids.is_some()) {
            return Ok(datasets);
        }
        if let [Dataset { data: Data::Tiles(source), .. }] = &datasets[..]
            && let Some(service) = self.select_service_layer(source)
        {
            return Ok(vec![Dataset::from_tiles(service)]);
        }
        if let [Dataset { data: Data::Tiles(source), .. }] = &datasets[..]
            && let Some(features) = self.select_tile_layer(source)?
        {
            return Ok(features);
        }
        self.select_in_box(self.select_layers(datasets, |dataset| &dataset.name)?)
    }

    /// Returns one layer of vector tiles as features, or `None` if the source is to be drawn as tiles.
    pub(super) fn select_tile_layer(
        &self,
        source: &Source,
    ) -> Result<Option<Vec<Dataset>>, ReadError> {
        layer_for(source, self)?.map(|dataset| self.select_in_box(vec![dataset])).transpose()
    }

    fn select_in_box(&self, datasets: Vec<Dataset>) -> Result<Vec<Dataset>, ReadError> {
        let Some(bounds) = self.bounds else { return Ok(datasets) };
        let mut kept = Vec::new();
        for dataset in datasets {
            let dataset = within(dataset, bounds)?;
            if !matches!(&dataset.data, Data::Features(set) if set.is_empty()) {
                kept.push(dataset);
            }
        }
        if kept.is_empty() { Err(PartError::NothingInBox.into()) } else { Ok(kept) }
    }
}

/// Keeps the features that overlap `bounds`. Those of a source are read, unless they are too many.
fn within(mut dataset: Dataset, bounds: Bounds) -> Result<Dataset, ReadError> {
    dataset.data = match dataset.data {
        Data::Features(set) => Data::Features(set.within(&bounds)),
        Data::Source(source) => match narrow(&source, bounds, max_whole_bytes())? {
            Collected::Whole(set) => Data::Features(set),
            Collected::Indexed(source) => Data::Source(source),
        },
        tiles @ Data::Tiles(_) => tiles,
    };
    // A set keeps its notes itself.
    for note in std::mem::take(&mut dataset.notes) {
        dataset.note(note);
    }
    Ok(dataset)
}

#[derive(Debug, thiserror::Error)]
pub(super) enum PartError {
    #[error("it has no layer \"{wanted}\", but {names}")]
    NoSuchLayer { wanted: String, names: String },
    #[error("nothing of it lies in --bbox, which is west,south,east,north in degrees")]
    NothingInBox,
}

impl ContentError for PartError {}
