//! Recognises a reduced grid in a list of positions: rows of one latitude, each with evenly spaced longitudes.

use euclid::{Size2D, size2};

use super::file::coordinate_values;
use super::horizontal::Pair;
use crate::coords::wrap_degrees;
use crate::formats::error::ReadError;
use crate::formats::grids::error::GridError;
use crate::raster::{Edges, Pixel, Row, Rows};

/// The positions are read in parts of this many, since a fine grid has millions.
const BATCH: usize = 1 << 20;
/// A longitude may be this share of a step from its even place. GRIB 1 rounds them to 0.001°.
const TOLERANCE: f64 = 0.05;
/// The rows are stored in a rectangle, which must not be mostly empty.
const MAX_CELLS_PER_POINT: usize = 8;

pub(super) fn rows_of([lons, lats]: Pair) -> Result<(Rows, Size2D<usize, Pixel>), ReadError> {
    let count = lats.dimensions[0].length;
    let mut latitudes: Vec<f64> = Vec::new();
    let mut rows = Vec::new();
    let mut current = Vec::new();
    for start in (0..count).step_by(BATCH) {
        let region = [start..count.min(start + BATCH); 1];
        for (lat, lon) in
            coordinate_values(lats, &region)?.into_iter().zip(coordinate_values(lons, &region)?)
        {
            if latitudes.last() != Some(&lat) {
                if !current.is_empty() {
                    rows.push(row_of(&std::mem::take(&mut current))?);
                }
                latitudes.push(lat);
                // A mesh is recognised at once, because its latitudes go back and forth.
                if let [.., one, two, three] = latitudes[..]
                    && (two - one) * (three - two) <= 0.0
                {
                    return Err(GridError::Unstructured.into());
                }
            }
            current.push(lon);
        }
    }
    rows.push(row_of(&current)?);
    let width = rows.iter().map(|row| row.count).max().unwrap_or(0);
    let widest_step = rows.iter().map(|row| row.step.abs()).fold(0.0, f64::max);
    let edges = Edges::around(&latitudes, 1.0).ok_or(GridError::Unstructured)?;
    if rows.len() < 2
        || count < 2 * rows.len()
        || width.saturating_mul(rows.len()) > count.saturating_mul(MAX_CELLS_PER_POINT)
    {
        return Err(GridError::Unstructured.into());
    }
    for row in &mut rows {
        if row.count == 1 {
            row.step = widest_step;
        }
        row.start -= row.step / 2.0;
    }
    let size = size2(width, rows.len());
    Ok((Rows { latitudes: edges.up_to_poles(), rows }, size))
}

/// The row starts at the centre of its first cell, and a single cell has no step.
fn row_of(lons: &[f64]) -> Result<Row, GridError> {
    let start = *lons.first().ok_or(GridError::Unstructured)?;
    let span: f64 = lons.array_windows().map(|[from, to]| wrap_degrees(to - from)).sum();
    let step = span / (lons.len() - 1).max(1) as f64;
    let is_even = |(index, lon): (usize, &f64)| {
        wrap_degrees(lon - start - step * index as f64).abs() <= TOLERANCE * step.abs()
    };
    let is_row = lons.iter().enumerate().all(is_even) && (lons.len() == 1 || step != 0.0);
    if is_row { Ok(Row { count: lons.len(), start, step }) } else { Err(GridError::Unstructured) }
}
