//! Says where the geometries of a row group, a page or a row lie, without decoding them. That is
//! known from columns of bounding boxes or of coordinates, and from their statistics.

use std::ops::Range;

use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};
use parquet::file::statistics::Statistics;

use super::columns::Leaves;
use super::error::GroupFault;
use super::pages::{GroupPages, range_of};
use super::runs::{self, Runs};
use crate::features::Envelope;

const FULL_TURN: f64 = 360.0;

/// A column of coordinates.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub column: usize,
    /// What a stored number must be divided by. It is 1 unless the column holds decimals.
    pub divisor: f64,
}

/// The columns that hold the west, south, east and north of each row.
#[derive(Clone, Copy)]
pub(super) struct Boxes(pub [Axis; 4]);

impl Axis {
    pub fn at(column: usize) -> Self {
        Self { column, divisor: 1.0 }
    }

    /// The coordinate of a loaded row.
    pub fn value(self, leaves: &Leaves, index: usize) -> Option<f64> {
        Some(leaves.value(self.column, index)?.as_f64()? / self.divisor)
    }

    /// The least and the greatest coordinate in a row group.
    fn range_in(self, group: &RowGroupMetaData) -> Option<[f64; 2]> {
        let chunk = group.column(self.column);
        let range = match chunk.statistics()? {
            Statistics::Int32(values) => [*values.min_opt()?, *values.max_opt()?].map(f64::from),
            Statistics::Int64(values) => [*values.min_opt()? as f64, *values.max_opt()? as f64],
            other => {
                range_of([other.min_bytes_opt()?, other.max_bytes_opt()?], chunk.column_type())?
            }
        };
        Some(range.map(|stored| stored / self.divisor))
    }
}

impl Boxes {
    /// The box of a point is the point itself.
    pub fn of_points(x: Axis, y: Axis) -> Self {
        Self([x, y, x, y])
    }

    pub fn columns(self) -> Vec<usize> {
        let mut columns = self.0.map(|axis| axis.column).to_vec();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    pub fn of_group(self, group: &RowGroupMetaData) -> Option<Envelope> {
        around(self.0.map(|axis| axis.range_in(group)))
    }

    /// The box of a loaded row, if the columns lie in no list.
    pub fn of_row(self, leaves: &Leaves, index: usize) -> Option<Envelope> {
        let [west, south, east, north] = self.0.map(|axis| axis.value(leaves, index));
        envelope([west?, south?, east?, north?])
    }

    /// Leaves out the pages whose statistics show that they lie where nothing is wanted.
    pub fn rows_in_pages(
        self,
        pages: &mut GroupPages,
        rows: Range<u64>,
        is_wanted: impl Fn(Envelope) -> bool,
    ) -> Result<Runs, GroupFault> {
        pages.list(&self.columns(), false)?;
        let [west, south, east, north] = self.0.map(|axis| pages.table(axis.column));
        let tables = [west?, south?, east?, north?];
        let mut wanted = Runs::new();
        let mut start = rows.start;
        // The pages of the four columns need not end at the same rows.
        while start < rows.end {
            let mut end = rows.end;
            let ranges = tables.each_ref().map(|table| {
                let page = table.page_with(start)?;
                end = end.min(page.rows.as_ref()?.end);
                page.range
            });
            if around(ranges).is_none_or(&is_wanted) {
                runs::push(&mut wanted, start..end);
            }
            start = end;
        }
        Ok(wanted)
    }
}

/// The box around many boxes, from the ranges of their west, south, east and north.
fn around([wests, souths, easts, norths]: [Option<[f64; 2]>; 4]) -> Option<Envelope> {
    let [west, last_west] = wests?;
    let [first_east, east] = easts?;
    let [south, _] = souths?;
    let [_, north] = norths?;
    // Some box then ends to the west of where it starts, so it crosses the date line.
    if last_west > east || first_east < west {
        return envelope([-FULL_TURN / 2.0, south, FULL_TURN / 2.0, north]);
    }
    envelope([west, south, east, north])
}

/// Makes an envelope of west, south, east and north. If the box crosses the date line, its east
/// lies beyond 180. Returns `None` if the numbers make no box.
pub(super) fn envelope([west, south, mut east, north]: [f64; 4]) -> Option<Envelope> {
    if west > east && west - east <= FULL_TURN && west.abs() <= FULL_TURN {
        east += FULL_TURN;
    }
    let envelope = Envelope::new([west, south].into(), [east, north].into());
    (west <= east && south <= north && envelope.size().is_finite()).then_some(envelope)
}

/// The box that the statistics of Parquet's own geometry types state.
pub(super) fn in_geo_statistics(chunk: &ColumnChunkMetaData) -> Option<Envelope> {
    let bounds = chunk.geo_statistics()?.bounding_box()?;
    envelope([bounds.get_xmin(), bounds.get_ymin(), bounds.get_xmax(), bounds.get_ymax()])
}

/// Whether the statistics show that a chunk has only nulls.
pub(super) fn is_blank(chunk: &ColumnChunkMetaData) -> bool {
    let nulls = chunk.statistics().and_then(Statistics::null_count_opt);
    nulls == Some(chunk.num_values().unsigned_abs())
}

/// Widens a box in degrees to hold every great circle between points in it. Those bend towards the
/// nearer pole, and most writers measure only the vertices.
pub(super) fn with_great_circles(mut envelope: Envelope) -> Envelope {
    let narrowing = (envelope.width().min(FULL_TURN / 2.0) / 2.0).to_radians().cos();
    let highest = |lat: f64| lat.max(lat.to_radians().tan().atan2(narrowing).to_degrees());
    envelope.max.y = highest(envelope.max.y);
    envelope.min.y = -highest(-envelope.min.y);
    envelope
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_across_the_date_line_goes_on_beyond_180_and_widens_its_group() {
        assert_eq!(envelope([170.0, 1.0, -175.0, 2.0]).unwrap().max.x, 185.0);
        assert_eq!(envelope([f64::NAN, 1.0, 2.0, 2.0]), None);
        let lats = Some([1.0, 2.0]);
        let group = around([Some([160.0, 170.0]), lats, Some([-175.0, 165.0]), lats]).unwrap();
        assert_eq!(group.x_range(), -180.0..180.0);
    }

    /// By Napier's rules, the great circle from 45°N 0°E to 45°N 90°E reaches atan(√2).
    #[test]
    fn a_great_circle_leaves_its_box_only_towards_the_nearer_pole() {
        let widened = with_great_circles(envelope([0.0, 10.0, 90.0, 45.0]).unwrap());
        assert!((widened.max.y - 54.735_610).abs() < 1e-6 && widened.min.y == 10.0, "{widened:?}");
    }
}
