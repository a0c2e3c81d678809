//! Finds the columns that hold each row's bounding box, which GeoParquet calls the covering.

use parquet::basic::Type as Physical;
use serde_json::Value;

use super::boxes::{Axis, Boxes};
use super::file::ParquetFile;
use super::geometry::StoredGeometry;
use super::runs::Runs;
use super::wkb_box;
use crate::features::{Envelope, enclosing};

const EDGES: [&str; 4] = ["xmin", "ymin", "xmax", "ymax"];
/// Overture's first releases named the edges so.
const OLD_EDGES: [&str; 4] = ["minx", "miny", "maxx", "maxy"];
/// This many rows are compared with their boxes.
const CHECKED_ROWS: u64 = 100;
/// A box in single precision may miss its geometry by this share of the coordinates.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// The covering that the metadata of a geometry column declares.
pub(super) fn declared(file: &ParquetFile, column: &Value) -> Option<Boxes> {
    let paths = &column["covering"]["bbox"];
    boxes_at(
        file,
        EDGES.map(|edge| serde_json::from_value(paths[edge].clone()).unwrap_or_default()),
    )
}

/// A struct that is named like a covering of the geometry column `name`. Nothing keeps such a struct
/// up to date when the geometry is changed, so it counts only if it is seen to fit: to the `stated`
/// extent of the geometry, or else to the first rows.
pub(super) fn undeclared(
    file: &ParquetFile,
    name: &str,
    geometry: &StoredGeometry,
    stated: Option<Envelope>,
) -> Option<Boxes> {
    let structs = [format!("{name}_bbox"), "bbox".into()];
    let mut namings = structs.iter().flat_map(|name| [(name, EDGES), (name, OLD_EDGES)]);
    let boxes = namings.find_map(|(name, edges)| {
        boxes_at(file, edges.map(|edge| vec![name.clone(), edge.into()]))
    })?;
    let fits = stated.zip(extent_of(file, boxes)).is_some_and(|(one, other)| are_alike(one, other))
        || fits_first_rows(file, boxes, geometry);
    fits.then_some(boxes)
}

/// Widens a box by what rounding to single precision may have taken from it.
pub(super) fn with_rounding(envelope: Envelope) -> Envelope {
    let reach = envelope.min.to_vector().abs().max(envelope.max.to_vector().abs());
    envelope.inflate(reach.x * ROUNDING, reach.y * ROUNDING)
}

fn boxes_at(file: &ParquetFile, paths: [Vec<String>; 4]) -> Option<Boxes> {
    let [west, south, east, north] = paths.map(|path| {
        let index = file.column_at(&path)?;
        let column = &file.columns()[index];
        let is_float = matches!(column.physical_type(), Physical::FLOAT | Physical::DOUBLE);
        (is_float && column.max_rep_level() == 0).then_some(Axis::at(index))
    });
    Some(Boxes([west?, south?, east?, north?]))
}

fn extent_of(file: &ParquetFile, boxes: Boxes) -> Option<Envelope> {
    let mut groups = file.groups().iter();
    groups.try_fold(None, |all, group| Some(Some(enclosing(all, boxes.of_group(group)?))))?
}

fn are_alike(one: Envelope, other: Envelope) -> bool {
    let holds = |outer: Envelope, inner: Envelope| {
        let outer = with_rounding(outer);
        enclosing(Some(outer), inner) == outer
    };
    holds(one, other) && holds(other, one)
}

fn fits_first_rows(file: &ParquetFile, boxes: Boxes, geometry: &StoredGeometry) -> bool {
    let Some(group) = file.group_rows.iter().position(|rows| !rows.is_empty()) else {
        return true;
    };
    let mut leaves = file.leaves(group, &file.allowance());
    let count = leaves.pages.row_count().min(CHECKED_ROWS);
    let columns = [boxes.columns(), geometry.columns.clone()].concat();
    if leaves.load(&columns, &Runs::from([0..count; 1])).is_err() {
        return false;
    }
    let fits = |index| {
        let measured = wkb_box::measure(geometry.wkb(&leaves, index)?)?;
        Some(are_alike(boxes.of_row(&leaves, index)?, measured))
    };
    let verdicts: Vec<_> = (0..count as usize).filter_map(fits).collect();
    !verdicts.is_empty() && !verdicts.contains(&false)
}
