//! Saving features as GeoJSON or CSV, and pins also as GPX or KML.

mod csv;
mod geojson;
mod geometry;
mod pins;

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::Path;

pub(crate) use self::geojson::properties;
pub(crate) use self::pins::PinFormat;
use crate::features::FeatureSet;
use crate::features::source::Columns;
use crate::folders::Draft;

/// A file format that features can be saved in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OutputFormat {
    GeoJson,
    Csv,
}

impl OutputFormat {
    /// Chooses the format by the path's extension.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "geojson" | "json" => Some(Self::GeoJson),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }
}

/// Receives the features of a set that have these indices, and says whether to go on.
pub(crate) type TakeRows<'a> =
    &'a mut dyn FnMut(&FeatureSet, &[usize]) -> io::Result<ControlFlow<()>>;

/// Features to save, which need not be in memory all at once.
pub(crate) trait Rows {
    /// Passes all features to `take`, in one batch or more, with at least these columns.
    fn for_each_batch(&self, columns: Columns, take: TakeRows) -> io::Result<()>;
}

impl Rows for FeatureSet {
    fn for_each_batch(&self, _: Columns, take: TakeRows) -> io::Result<()> {
        take(self, &(0..self.len()).collect::<Vec<_>>()).map(drop)
    }
}

/// Saves the features, and returns their number. An existing file is replaced only after everything
/// has been written.
pub(crate) fn save(rows: &dyn Rows, format: OutputFormat, path: &Path) -> io::Result<u64> {
    let mut draft = Draft::new(path)?;
    let mut out = BufWriter::new(&mut draft.file);
    let count = match format {
        OutputFormat::GeoJson => geojson::write(rows, &mut out)?,
        OutputFormat::Csv => csv::write(rows, &mut out)?,
    };
    out.flush()?;
    drop(out);
    draft.finish()?;
    Ok(count)
}
