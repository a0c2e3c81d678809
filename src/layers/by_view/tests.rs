use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::limits::Limits;
use super::reading::{self, Recipient};
use super::request::Request;
use super::snapshot::Snapshot;
use super::{Coverage, Detail, Loader};
use crate::coords::{Bounds, LatLon, MercatorBox};
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::features::{Builder, Cell, Field, FieldType, Schema};
use crate::style::StyleOption;

const SIDE: u64 = 100;
const EXTENT: Bounds = Bounds { west: 0.0, south: 0.0, east: 9.9, north: 9.9 };
const LIMITS: Limits = Limits {
    first_features: 100,
    few_features: 200,
    max_features: 1500,
    max_bytes: u64::MAX,
    max_remote_features: 2000,
    room_bytes: u64::MAX,
};

/// A square of points a tenth of a degree apart. The field `n` holds each one's row number.
#[derive(Default)]
struct Grid {
    is_remote: bool,
    is_thinning_slow: bool,
    rows_read: AtomicU64,
}

impl FeatureSource for Grid {
    fn describe(&self) -> Description {
        Description {
            schema: Schema {
                fields: vec![Field::new("n", FieldType::Number)],
                ..Schema::default()
            },
            count: SIDE * SIDE,
            extent: Some(EXTENT),
            is_remote: self.is_remote,
            is_thinning_slow: self.is_thinning_slow,
            ..Description::default()
        }
    }

    fn clusters(&self, _: Option<Bounds>, _: usize) -> Result<Vec<Cluster>, ScanError> {
        Ok(vec![Cluster { bounds: EXTENT, count: SIDE * SIDE }])
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        for line in 0..SIDE {
            let mut builder = Builder::with_schema(&self.describe().schema);
            for row in line * SIDE..(line + 1) * SIDE {
                let position = LatLon::new(line as f64 / 10.0, (row % SIDE) as f64 / 10.0).unwrap();
                if query.picks(row, false)
                    && query.bounds.is_none_or(|box_| box_.contains(position))
                {
                    self.rows_read.fetch_add(1, Ordering::Relaxed);
                    let n =
                        if query.columns.includes("n") { Cell::Unsigned(row) } else { Cell::Null };
                    builder.add_record(row, position.into(), [n]);
                }
            }
            if take(builder.finish("")).is_break() {
                break;
            }
        }
        Ok(())
    }
}

impl Recipient for RefCell<Vec<Snapshot>> {
    fn is_cancelled(&self) -> bool {
        false
    }

    fn wants_progress(&self) -> bool {
        true
    }

    fn receive(&self, snapshot: Snapshot) {
        self.borrow_mut().push(snapshot);
    }
}

/// A square view between these degrees of latitude and longitude.
fn view(from: f64, to: f64) -> MercatorBox {
    MercatorBox::from_points(
        [from, to].map(|degrees| LatLon::new(degrees, degrees).unwrap().to_mercator()),
    )
}

fn stages(grid: &Grid, view: MercatorBox, filter: Option<&str>, limits: Limits) -> Vec<Snapshot> {
    let mut style = grid.read(&Query { rows: Some(0..0), ..Query::default() }).unwrap();
    style.styler().set(StyleOption::Where, filter).unwrap();
    let request = Request::new(view, false, grid.is_remote, Arc::new(style));
    let stages = RefCell::default();
    reading::read(grid, &request, None, limits, &stages).unwrap();
    stages.into_inner()
}

fn local_grids() -> [Grid; 2] {
    [false, true].map(|is_thinning_slow| Grid { is_thinning_slow, ..Grid::default() })
}

#[test]
fn a_far_view_is_a_sample_from_all_over_the_extent() {
    for grid in local_grids() {
        let last = stages(&grid, view(-1.0, 11.0), None, LIMITS).pop().unwrap();
        assert_eq!(last.coverage.summary(), "1,250 of 10,000");
        let mut quarters = [0; 4];
        for row in (0..last.set.len()).map(|index| last.set.row_of(index)) {
            quarters[(row / SIDE / 50 * 2 + row % SIDE / 50) as usize] += 1;
        }
        assert!(quarters.iter().all(|count| (290..335).contains(count)), "{quarters:?}");
    }
}

#[test]
fn a_cheap_sample_fills_in_without_reading_a_row_twice() {
    let grid = Grid::default();
    let stages = stages(&grid, view(-1.0, 11.0), None, LIMITS);
    let fair = stages.iter().filter(|stage| stage.density.is_none() && stage.coverage.held > 70);
    let levels: Vec<_> = fair.map(|stage| stage.set.sample_level).collect();
    assert!(levels.ends_with(&[7, 4, 3]), "{levels:?}");
    assert_eq!(grid.rows_read.into_inner(), 1250);
}

#[test]
fn a_close_view_and_a_narrow_filter_are_complete() {
    for grid in local_grids() {
        let close = stages(&grid, view(2.05, 5.05), None, LIMITS).pop().unwrap();
        // The margin takes in the line at 2°, and the one at 5.1°.
        assert_eq!((close.coverage.detail, close.set.len()), (Detail::Complete, 32 * 32));
        let filtered = stages(&grid, view(-1.0, 11.0), Some("n >= 9000"), LIMITS).pop().unwrap();
        assert_eq!(filtered.coverage.summary(), "all 1,000 pass here, of 10,000");
    }
}

#[test]
fn a_small_budget_gives_a_smaller_sample_and_says_so() {
    for grid in local_grids() {
        let complete = stages(&grid, view(2.05, 5.05), None, LIMITS).pop().unwrap();
        let room_bytes = complete.set.bytes() * 2 / 3;
        let last =
            stages(&grid, view(2.05, 5.05), None, Limits { room_bytes, ..LIMITS }).pop().unwrap();
        assert!(last.set.bytes() <= room_bytes && !last.set.is_empty());
        assert!(last.coverage.note().unwrap().ends_with("raise --memory"), "{:?}", last.coverage);
    }
}

#[test]
fn a_far_view_of_a_server_reads_no_feature() {
    let grid = Grid { is_remote: true, ..Grid::default() };
    let last = stages(&grid, view(-1.0, 11.0), None, LIMITS).pop().unwrap();
    assert_eq!(last.coverage.summary(), "density of 10,000");
    let density = last.density.unwrap();
    assert_eq!(density.len() << density.sample_level, 10_000);
    assert!(EXTENT.encloses(&density.shown().bounds().unwrap()));
    assert_eq!(grid.rows_read.into_inner(), 0);
}

#[test]
fn a_small_pan_reads_nothing_and_colours_survive_a_large_one() {
    let grid = Arc::new(Grid::default());
    let mut loader = Loader::new(grid.clone());
    loader.set_style_option(StyleOption::ColorBy, Some("n")).unwrap();
    let mut legend_at = |from: f64| {
        loader.look_at(view(from, from + 2.0), 0, true);
        loader.wait(None);
        Some(loader.take_arrival()?.styled().color_classes().unwrap().legend_entries.clone())
    };
    let legend = legend_at(2.0).unwrap();
    assert_eq!(legend.len(), 5);
    assert!(legend_at(2.2).is_none());
    assert_eq!(legend_at(6.0), Some(legend));
}

#[test]
fn counts_are_put_in_few_words() {
    let sample = |held, in_view, is_estimate| {
        Coverage { detail: Detail::Sample, held, in_view, is_estimate, ..Coverage::default() }
            .summary()
    };
    assert_eq!(sample(1_240_000, 10_000_000, false), "1.2 of 10 million");
    assert_eq!(sample(612_345, 2_449_380, true), "612,345 of about 2.4 million");
    assert_eq!(sample(625_000, 2_500_000_000, false), "625,000 of 2,500 million");
}
