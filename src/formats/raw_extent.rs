//! Measures the x and y in a file without knowing their CRS, for guessing what that might be.

use std::ops::ControlFlow;
use std::sync::Arc;

use euclid::default::Point2D;

use super::error::OpenError;
use super::format::{Data, OpenOptions, Part};
use super::open::open;
use super::system::CrsOptions;
use crate::coords::System;
use crate::features::source::{Columns, Query, ScanError, SharedSource, Thinning};
use crate::features::{Envelope, FeatureSet, Geometry, enclosing};

/// A CRS in which every x and y up to a billion is valid. Its unit is a centimetre, so the numbers
/// of any real CRS fit on the globe. With it, each format is read by its usual reader.
const ANY_PLANE: &str = "+proj=eqc +datum=WGS84 +to_meter=0.01";
/// The middle of a layer is found from about this many of its features.
const SAMPLE_SIZE: u64 = 1000;

/// Where a file's numbers lie, whatever they mean.
pub(crate) struct RawExtent {
    pub bounds: Envelope,
    /// The median x and y of a sample of the features, which a few stray ones do not move. For a
    /// raster it is the centre.
    pub middle: Point2D<f64>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RawExtentError {
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(transparent)]
    Scan(#[from] ScanError),
    #[error("the file has no x and y of its own")]
    NoNumbers,
}

/// Reads a file as `open` does, but ignores any CRS that it states and any `--bbox`.
pub(crate) fn raw_extent(spec: &str, options: &OpenOptions) -> Result<RawExtent, RawExtentError> {
    let mut options = options.clone();
    options.part = Part { bounds: None, ..options.part };
    let replacement = Some(Arc::new(System::parse(ANY_PLANE).expect("the definition is valid")));
    options.table.crs = CrsOptions { replacement, ..CrsOptions::default() };
    let mut bounds = None;
    let mut points = Vec::new();
    for dataset in open(spec, &options)?.datasets {
        let extent = match (dataset.data.native_bounds(), &dataset.data) {
            (None, Data::Source(source)) => measure(source)?,
            (stated, _) => stated,
        };
        let Some(extent) = extent else { continue };
        bounds = Some(enclosing(bounds, extent));
        match &dataset.data {
            Data::Features(set) => points.extend(sample_of(set, thinning_for(set.len() as u64))),
            Data::Source(source) => {
                let thinning = thinning_for(source.describe().count);
                let query = Query { thinning, columns: Columns::NONE, ..Query::default() };
                points.extend(sample_of(&source.read(&query)?, thinning));
            }
            Data::Tiles(_) => points.push(extent.center()),
        }
    }
    let x = median(points.iter().map(|point| point.x).collect());
    let y = median(points.iter().map(|point| point.y).collect());
    match (bounds, x, y) {
        (Some(bounds), Some(x), Some(y)) => Ok(RawExtent { bounds, middle: Point2D::new(x, y) }),
        _ => Err(RawExtentError::NoNumbers),
    }
}

/// Reads the extent of a source that states none.
fn measure(source: &SharedSource) -> Result<Option<Envelope>, ScanError> {
    let mut extent = None;
    source.scan(&Query { columns: Columns::NONE, ..Query::default() }, &mut |batch| {
        extent = batch.native_bounds().map(|own| enclosing(extent, own)).or(extent);
        ControlFlow::Continue(())
    })?;
    Ok(extent)
}

fn thinning_for(count: u64) -> Thinning {
    Thinning::to_at_most(count, SAMPLE_SIZE)
}

/// The first point of features from all over the set.
fn sample_of(set: &FeatureSet, thinning: Thinning) -> impl Iterator<Item = Point2D<f64>> {
    (0..set.len()).filter(move |&index| thinning.picks(set.row_of(index))).filter_map(|index| {
        set.native_point(set.feature(index).parts.first().and_then(Geometry::first_position)?)
    })
}

fn median(mut numbers: Vec<f64>) -> Option<f64> {
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len() / 2).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bounds and the middle of the first of these files, rounded to whole numbers.
    fn measured(files: &[(&str, &[u8])]) -> [f64; 6] {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            std::fs::write(folder.path().join(name), content).unwrap();
        }
        let path = folder.path().join(files[0].0);
        let RawExtent { bounds: Envelope { min, max }, middle } =
            raw_extent(path.to_str().unwrap(), &OpenOptions::default()).unwrap();
        [min.x, min.y, max.x, max.y, middle.x, middle.y].map(f64::round)
    }

    #[test]
    fn a_stray_row_widens_the_bounds_but_does_not_move_the_middle() {
        let table = b"id,x,y\na,0,0\nb,32500100,5300200\nc,32500300,5300400\n";
        let expected = [0.0, 0.0, 32_500_300.0, 5_300_400.0, 32_500_100.0, 5_300_200.0];
        assert_eq!(measured(&[("t.csv", table)]), expected);
    }

    #[test]
    fn a_stated_crs_is_ignored_even_if_it_is_unknown() {
        let point = br#"{"type":"Point","crs":"EPSG:99999","coordinates":[-743000,-1043000]}"#;
        assert_eq!(measured(&[("p.geojson", point)])[4..], [-743_000.0, -1_043_000.0]);
    }

    #[test]
    fn a_picture_is_measured_by_its_world_file() {
        let mut png = std::io::Cursor::new(Vec::new());
        image::RgbImage::new(4, 2).write_to(&mut png, image::ImageFormat::Png).unwrap();
        let files = [("a.png", &png.get_ref()[..]), ("a.pgw", b"10 0 0 -10 500005 5299995")];
        let expected = [500_000.0, 5_299_980.0, 500_040.0, 5_300_000.0, 500_020.0, 5_299_990.0];
        assert_eq!(measured(&files), expected);
    }
}
