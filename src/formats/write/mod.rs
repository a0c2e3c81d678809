//! Saves features as GeoJSON or CSV, and pins also as GPX or KML.
//!
//! A feature is saved as its file has it, and not as it is shown: `attributes` and `figure` undo what
//! reading has done to its values and its geometry. `losses` reports whatever cannot be kept.

mod attributes;
mod csv;
mod figure;
mod geojson;
mod geometry;
mod losses;
mod pins;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub(crate) use self::geojson::properties;
use self::losses::Tally;
pub(crate) use self::losses::counted;
pub(crate) use self::pins::PinFormat;
use crate::features::source::Columns;
use crate::features::{Feature, FeatureSet};
use crate::folders::Draft;

/// The files beside a CSV file that say how it is to be read.
const CSV_SIDECARS: [&str; 2] = ["csvt", "prj"];

/// A file format that features can be saved in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OutputFormat {
    GeoJson(Rings),
    Csv,
}

/// Which way round the rings of polygons are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rings {
    Unchanged,
    /// Outer rings run anticlockwise and holes clockwise, as RFC 7946 asks.
    Anticlockwise,
}

impl OutputFormat {
    /// Chooses the format by the path's extension.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "geojson" | "json" => Some(Self::GeoJson(Rings::Unchanged)),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }
}

pub(crate) type TakeRow<'a> = &'a mut dyn FnMut(&Feature) -> io::Result<()>;

/// Features to save, which need not be in memory all at once.
pub(crate) trait Rows {
    /// A set that has the fields and the provenance of the features.
    fn model(&self) -> &FeatureSet;

    /// Whether the features' ids are the values of one of their fields.
    fn has_id_field(&self) -> bool {
        false
    }

    /// Passes each feature to `take`, with the values of at least these columns. Returns the number
    /// of records that could not be read.
    fn for_each(&self, columns: Columns, take: TakeRow) -> io::Result<usize>;
}

impl Rows for FeatureSet {
    fn model(&self) -> &FeatureSet {
        self
    }

    fn for_each(&self, _: Columns, take: TakeRow) -> io::Result<usize> {
        self.iter().try_for_each(|feature| take(&feature))?;
        Ok(0)
    }
}

/// What has been saved.
pub(crate) struct Report {
    pub count: u64,
    /// One line for each way in which the file differs from the one that the features were read from.
    pub remarks: Vec<String>,
}

/// Writes the features into a draft of the file at `path`, and finishes that.
pub(crate) fn save(
    rows: &dyn Rows,
    format: OutputFormat,
    mut draft: Draft,
    path: &Path,
) -> io::Result<Report> {
    let mut out = BufWriter::new(&mut draft.file);
    let mut tally = Tally::default();
    let unread_count = match format {
        OutputFormat::GeoJson(rings) => geojson::write(rows, rings, &mut out, &mut tally)?,
        OutputFormat::Csv => csv::write(rows, &mut out, &mut tally)?,
    };
    out.flush()?;
    drop(out);
    draft.finish()?;
    let mut remarks = tally.remarks(&rows.model().provenance, unread_count);
    if format == OutputFormat::Csv {
        let found = CSV_SIDECARS.into_iter().filter(|name| path.with_extension(name).exists());
        remarks.extend(found.map(|name| format!("the .{name} file beside it may no longer fit")));
    }
    Ok(Report { count: tally.rows, remarks })
}
