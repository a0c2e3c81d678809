//! Saving features as GeoJSON or CSV, and pins also as GPX or KML.

mod csv;
mod geojson;
mod geometry;
mod pins;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub(crate) use self::geojson::properties;
pub(crate) use self::pins::PinFormat;
use crate::features::FeatureSet;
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

/// Saves the features with these indices, in this order. An existing file is replaced only after
/// everything has been written.
pub(crate) fn save(
    set: &FeatureSet,
    indices: &[usize],
    format: OutputFormat,
    path: &Path,
) -> io::Result<()> {
    let mut draft = Draft::new(path)?;
    let mut out = BufWriter::new(&mut draft.file);
    match format {
        OutputFormat::GeoJson => geojson::write(set, indices, &mut out)?,
        OutputFormat::Csv => csv::write(set, indices, &mut out)?,
    }
    out.flush()?;
    drop(out);
    draft.finish()
}
