//! Describes one layer of a file, whatever its kind.

use super::output::Described;
use super::wanted::Wanted;
use super::{features, stats, tiles};
use crate::cli::failure::Failure;
use crate::features::{PassError, Selection, StyleError};
use crate::formats::{Data, ProgressHook};
use crate::tiles::Source;

pub(super) struct Layer {
    pub name: String,
    pub kind: &'static str,
    pub described: Described,
}

/// Why a layer cannot be described.
pub(super) enum LayerError {
    Filter(StyleError),
    Other(Failure),
}

impl Layer {
    pub fn new(
        name: String,
        data: Data,
        wanted: &Wanted,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, LayerError> {
        let filter = wanted.filter.as_deref();
        let mut selection = match data {
            Data::Features(set) => Selection::of_set(set, filter).map_err(LayerError::Filter)?,
            Data::Source(source) => Selection::of_source(source, filter),
            Data::Tiles(source) => {
                return Self::of_tiles(name, &source, wanted, progress).map_err(LayerError::Other);
            }
        };
        if let Some(hook) = progress.cloned() {
            let name = name.clone();
            selection.on_pass = Some(Box::new(move |rows| hook(&name, Some(rows))));
        }
        let described = features::describe(&selection, wanted).map_err(|error| match error {
            PassError::Filter(cause) => LayerError::Filter(cause),
            PassError::Scan(cause) => LayerError::Other(Failure::about(&name, cause)),
        })?;
        Ok(Self { name, kind: "features", described })
    }

    fn of_tiles(
        name: String,
        source: &Source,
        wanted: &Wanted,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, Failure> {
        let Some(view) = &source.raster else {
            let mut described = tiles::describe_tiles(source)?;
            if wanted.stats {
                let note = if described.json.contains_key("vector_layers") {
                    "choose one of its layers with --layer to get statistics"
                } else {
                    "tiles have no statistics; --stats is for features and rasters"
                };
                described.notes.push(note.into());
            }
            return Ok(Self { name, kind: "tiles", described });
        };
        let mut described = tiles::describe_raster(&view.raster);
        if wanted.stats {
            stats::add_bands(&name, &view.raster, progress, &mut described)
                .map_err(|cause| Failure::about(&name, cause))?;
        }
        Ok(Self { name, kind: "raster", described })
    }
}
