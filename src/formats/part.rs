//! Opening a part of a file: one of its layers, or what lies in a box.

use super::format::{Data, Dataset, Part};
use crate::tiles::Source;

const MOST_LISTED: usize = 30;

impl Part {
    /// Those of a file's layers that are asked for.
    pub(super) fn chosen<T>(
        &self,
        mut layers: Vec<T>,
        name_of: fn(&T) -> &str,
    ) -> Result<Vec<T>, String> {
        let Some(wanted) = &self.layer else { return Ok(layers) };
        // A file's one layer goes by the file's name, with or without its ending.
        let is_wanted = |layer: &T| {
            let name = name_of(layer).rsplit('/').next().unwrap_or_default();
            let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
            [name_of(layer), name, stem]
                .iter()
                .any(|name| name.to_lowercase() == wanted.to_lowercase())
        };
        if layers.iter().any(is_wanted) {
            layers.retain(is_wanted);
        } else if !(self.is_among_others && layers.len() == 1) {
            let names: Vec<_> = layers.iter().take(MOST_LISTED).map(name_of).collect();
            return Err(format!("it has no layer \"{wanted}\", but {}", names.join(", ")));
        }
        Ok(layers)
    }

    /// `None` unless it is a map service, and a layer is asked for.
    pub fn of_service(&self, source: &Source) -> Option<Source> {
        source.with_layer(self.layer.as_ref()?)
    }

    /// For the formats that can only be read whole.
    pub(super) fn of(&self, datasets: Vec<Dataset>) -> Result<Vec<Dataset>, String> {
        if let [Dataset { data: Data::Tiles(source), .. }] = &datasets[..]
            && let Some(service) = self.of_service(source)
        {
            return Ok(vec![Dataset::of_tiles(service)]);
        }
        let mut datasets = self.chosen(datasets, |dataset| &dataset.name)?;
        let Some(bounds) = self.bounds else { return Ok(datasets) };
        datasets.retain_mut(|dataset| match &mut dataset.data {
            Data::Tiles(_) => true,
            Data::Features(set) => {
                set.retain(|feature| feature.bounds().is_some_and(|own| own.overlaps(&bounds)));
                !set.is_empty()
            }
        });
        if datasets.is_empty() { Err(NOTHING_IN_BOX.into()) } else { Ok(datasets) }
    }
}

pub(super) const NOTHING_IN_BOX: &str =
    "nothing of it lies in --bbox, which is west,south,east,north in degrees";
