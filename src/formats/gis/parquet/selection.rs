//! Chooses the rows of a row group that a query wants, before their other columns are decoded.
//!
//! The statistics of pages rule out most rows. The box of each remaining row is then looked at.

use std::ops::Range;

use super::boxes::Boxes;
use super::columns::Leaves;
use super::error::GroupFault;
use super::geometry::{Encoding, StoredGeometry};
use super::index::Whereabouts;
use super::layer::{Layer, Positions};
use super::runs::{self, Runs};
use super::wkb_box;
use crate::features::Envelope;
use crate::formats::gis::source::Collector;

/// Geometries that take no more than this on average are points, and as quick to read as their boxes.
const MAX_POINT_BYTES: i64 = 48;

/// Where the box of a single row is found.
#[derive(Clone, Copy)]
enum RowBoxes<'a> {
    Stored(Boxes),
    Measured(&'a StoredGeometry),
}

/// `rows` and the result are counted within the group.
pub(super) fn select(
    layer: &Layer,
    group: usize,
    rows: Range<u64>,
    leaves: &mut Leaves,
    collector: &Collector,
) -> Result<Runs, GroupFault> {
    let query = collector.query();
    let windows = collector.windows();
    let is_in_view = |envelope| windows.overlap(&layer.positions.reach_of(envelope));
    let candidates = match layer.positions.boxes() {
        Some(boxes) if !windows.are_everywhere() => {
            boxes.rows_in_pages(&mut leaves.pages, rows, is_in_view)?
        }
        _ => vec![rows],
    };
    let first_row = layer.file.group_rows[group].start;
    let sizes = boxes_for_sizes(layer, group, collector);
    let candidates = if query.thinning.picks_all() || sizes.is_some() {
        candidates
    } else {
        let in_file = candidates.iter().map(|run| first_row + run.start..first_row + run.end);
        let mut picked = Runs::new();
        for row in in_file.flat_map(|run| query.thinning.rows_in(run)) {
            runs::push(&mut picked, row - first_row..row - first_row + 1);
        }
        picked
    };
    let row_boxes = match sizes {
        Some(boxes) => Some(RowBoxes::Stored(boxes)),
        None if windows.are_everywhere() => None,
        None => quickest_row_boxes(layer, group),
    };
    let Some(row_boxes) = row_boxes else { return Ok(candidates) };
    let columns = row_boxes.columns();
    leaves.pages.prefetch(&columns, &candidates)?;
    let mut selected = Runs::new();
    for slice in runs::slices(candidates, leaves.slice_rows(&columns)) {
        leaves.load(&columns, &slice)?;
        for (index, row) in runs::rows_of(&slice).enumerate() {
            let envelope = row_boxes.of_row(leaves, index);
            let is_large = envelope.is_some_and(|envelope| collector.is_large(&envelope));
            let is_picked = sizes.is_none() || query.picks(first_row + row, is_large);
            if is_picked && envelope.is_none_or(is_in_view) {
                runs::push(&mut selected, row..row + 1);
            }
        }
    }
    Ok(selected)
}

/// The columns that tell large features from small ones, if the query needs that in this group.
fn boxes_for_sizes(layer: &Layer, group: usize, collector: &Collector) -> Option<Boxes> {
    let Positions::Geometry(column) = &layer.positions else { return None };
    let query = collector.query();
    let may_hold_large = match &layer.index.groups[group].0 {
        Whereabouts::Within(envelope) => collector.is_large(envelope),
        Whereabouts::Unknown | Whereabouts::Nowhere => query.keeps_large,
    };
    let is_needed = may_hold_large && !column.has_only_points && !query.thinning.picks_all();
    if is_needed { column.covering } else { None }
}

fn quickest_row_boxes(layer: &Layer, group: usize) -> Option<RowBoxes<'_>> {
    let Positions::Geometry(column) = &layer.positions else {
        return layer.positions.boxes().map(RowBoxes::Stored);
    };
    let metadata = &layer.file.groups()[group];
    let stored_bytes = metadata.column(column.stored.columns[0]).uncompressed_size();
    let are_points = stored_bytes / metadata.num_rows().max(1) <= MAX_POINT_BYTES;
    let is_flat = |boxes: &Boxes| layer.file.columns()[boxes.0[0].column].max_rep_level() == 0;
    if column.stored.encoding == Encoding::Wkb && (are_points || column.covering.is_none()) {
        return Some(RowBoxes::Measured(&column.stored));
    }
    column.coordinates.filter(is_flat).or(column.covering).map(RowBoxes::Stored)
}

impl RowBoxes<'_> {
    fn columns(self) -> Vec<usize> {
        match self {
            Self::Stored(boxes) => boxes.columns(),
            Self::Measured(geometry) => geometry.columns.clone(),
        }
    }

    /// Returns `None` if the box is not known, so that the row cannot be ruled out.
    fn of_row(self, leaves: &Leaves, index: usize) -> Option<Envelope> {
        match self {
            Self::Stored(boxes) => boxes.of_row(leaves, index),
            Self::Measured(geometry) => wkb_box::measure(geometry.wkb(leaves, index)?),
        }
    }
}
