//! The cells that a layer of features gives: the attributes of the area that holds each position.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::super::addition::CellWriter;
use super::super::warning::warn_over_bar;
use super::outcome::Outcome;
use crate::coords::{Bounds, LatLon};
use crate::features::source::{Query, ScanError, SharedSource};
use crate::features::{Column, FeatureSet, Geometry, MAX_LISTED, Scatter, Value};
use crate::layers::Layer;
use crate::widget::Selection;

/// One query of a source's index takes about as long as reading this many features.
const FEATURES_PER_QUERY: u64 = 1000;
/// How finely the index is asked when the features in a box are counted.
const CLUSTERS_PER_ESTIMATE: usize = 32;
/// The areas whose points are found at a time, which bounds the memory where many overlap.
const AREAS_PER_STEP: usize = 1024;
/// A box is widened by this many degrees, so that rounding loses no area on its edge.
const SLACK_DEGREES: f64 = 1e-7;
const USUAL_CELL_BYTES: usize = 16;
/// The header for the row numbers, which stand in for the attributes of a layer that has none.
const ROW_HEADER: &str = "fid";

pub(super) struct Areas {
    supply: Supply,
    columns: Vec<Column>,
    /// The layer's name, for the problems that come to light only when their records are read.
    name: String,
    reported: Mutex<Vec<String>>,
}

enum Supply {
    Held(Box<FeatureSet>),
    Large(SharedSource),
}

/// The first area in the file that holds a position.
#[derive(Clone)]
struct Match {
    row: u64,
    /// The area's cells, each after a delimiter.
    cells: Arc<str>,
    has_rival: bool,
}

pub(super) struct AreaCells {
    matches: Vec<Option<Match>>,
    column_count: usize,
}

/// A position with its index in the batch.
type Numbered = (usize, LatLon);

impl Areas {
    /// Returns `None` if the layer is known to hold no area.
    pub fn of(layer: &Layer) -> Result<Option<Self>, ScanError> {
        let (supply, columns) = match (Selection::of(layer), layer.feature_set()) {
            (Some(large), _) => {
                // The first features show whether they have names and ids besides their fields.
                let mut start = large.empty_set();
                large.source().scan(&Query::default(), &mut |batch| {
                    start.append(batch);
                    if start.is_empty() {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })?;
                (Supply::Large(large.source().clone()), columns_of(&start))
            }
            (None, Some(set)) if has_areas(set) => {
                (Supply::Held(Box::new(FeatureSet::clone(set))), columns_of(set))
            }
            (None, _) => return Ok(None),
        };
        let reported = Mutex::new(layer.notes());
        Ok(Some(Self { supply, columns, name: layer.name().into(), reported }))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let stand_in = self.columns.is_empty().then_some(ROW_HEADER);
        self.columns.iter().map(Column::name).chain(stand_in)
    }

    pub fn bytes_per_row(&self) -> usize {
        size_of::<Match>() + self.columns.len() * USUAL_CELL_BYTES
    }

    pub fn look_up(
        &self,
        positions: &[LatLon],
        writer: CellWriter,
    ) -> Result<AreaCells, ScanError> {
        let mut matches = vec![None; positions.len()];
        match &self.supply {
            Supply::Held(set) => {
                self.match_in(set, &Scatter::new(positions.iter().copied()), writer, &mut matches);
            }
            Supply::Large(source) => {
                let mut points: Vec<_> = positions.iter().copied().enumerate().collect();
                let found = self.search(source, &mut points, writer)?;
                for ((index, _), found) in points.into_iter().zip(found) {
                    matches[index] = found;
                }
            }
        }
        Ok(AreaCells { matches, column_count: self.names().count() })
    }

    /// Reads the areas around the points. Where those are far more than the points, each half of the
    /// points is searched for alone. The result is in the order in which `points` are left.
    fn search(
        &self,
        source: &SharedSource,
        points: &mut [Numbered],
        writer: CellWriter,
    ) -> Result<Vec<Option<Match>>, ScanError> {
        let Some(bounds) = bounds_around(points) else { return Ok(Vec::new()) };
        if points.len() > 1 && source.describe().has_index {
            let clusters = source.clusters(Some(bounds), CLUSTERS_PER_ESTIMATE)?;
            let count: u64 = clusters.iter().map(|cluster| cluster.count).sum();
            if count > points.len() as u64 * FEATURES_PER_QUERY {
                let is_wide = bounds.east - bounds.west > bounds.north - bounds.south;
                let along = |(_, at): &Numbered| if is_wide { at.lon() } else { at.lat() };
                let middle = points.len() / 2;
                points.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
                let (first, second) = points.split_at_mut(middle);
                let mut found = self.search(source, first, writer)?;
                found.extend(self.search(source, second, writer)?);
                return Ok(found);
            }
        }
        let scatter = Scatter::new(points.iter().map(|&(_, position)| position));
        let mut matches = vec![None; points.len()];
        source.scan(&Query::within(bounds), &mut |batch| {
            self.report_problems(&batch);
            self.match_in(&batch, &scatter, writer, &mut matches);
            ControlFlow::Continue(())
        })?;
        Ok(matches)
    }

    /// Records the areas of `set` in `matches`, which has an entry for each position of `scatter`.
    fn match_in(
        &self,
        set: &FeatureSet,
        scatter: &Scatter,
        writer: CellWriter,
        matches: &mut [Option<Match>],
    ) {
        if set.is_empty() {
            return;
        }
        let columns: Vec<_> = self.columns.iter().map(|column| column.in_batch(set)).collect();
        let points_of = |feature: usize| {
            let inside = scatter.inside(&set.store().parts_of(feature));
            if inside.is_empty() {
                return None;
            }
            let cells = cells_of(set, feature, &columns, writer).into();
            Some((Match { row: set.row_of(feature), cells, has_rival: false }, inside))
        };
        for start in (0..set.len()).step_by(AREAS_PER_STEP) {
            let step = start..set.len().min(start + AREAS_PER_STEP);
            for (area, inside) in step.into_par_iter().filter_map(points_of).collect::<Vec<_>>() {
                for index in inside {
                    match &mut matches[index] {
                        Some(earlier) if earlier.row <= area.row => earlier.has_rival = true,
                        entry => {
                            *entry = Some(Match { has_rival: entry.is_some(), ..area.clone() });
                        }
                    }
                }
            }
        }
    }

    fn report_problems(&self, batch: &FeatureSet) {
        let mut reported = self.reported.lock().unwrap_or_else(PoisonError::into_inner);
        for remark in batch.provenance.notes.iter().chain(&batch.provenance.problems) {
            let line = format!("{}: {remark}", self.name);
            if reported.len() < MAX_LISTED && !reported.contains(&line) {
                warn_over_bar(line.clone());
                reported.push(line);
            }
        }
    }
}

impl AreaCells {
    pub fn push(&self, index: usize, writer: CellWriter, row: &mut String) -> Outcome {
        let Some(Match { cells, has_rival, .. }) = &self.matches[index] else {
            row.extend(std::iter::repeat_n(writer.delimiter, self.column_count));
            return Outcome::InNoArea;
        };
        row.push_str(cells);
        if *has_rival { Outcome::InSeveralAreas } else { Outcome::Filled }
    }
}

/// The fields, and any name or id that the features have besides. An id that only numbers the rows is
/// left out.
fn columns_of(set: &FeatureSet) -> Vec<Column> {
    let is_serial = |column: &Column| {
        !set.has_field(column.name())
            && column.value(set, 0).to_string() == set.row_of(0).to_string()
    };
    let mut columns = Column::all(set);
    columns.retain(|column| !is_serial(column));
    columns
}

fn has_areas(set: &FeatureSet) -> bool {
    let is_area = |part: &Geometry| matches!(part, Geometry::Area(_));
    (0..set.len()).any(|index| set.store().parts_of(index).iter().any(is_area))
}

fn cells_of(set: &FeatureSet, feature: usize, columns: &[Column], writer: CellWriter) -> String {
    let mut cells = String::new();
    for column in columns {
        match &*column.value(set, feature) {
            Value::Number(number) => writer.push_decimal(&number.to_string(), &mut cells),
            other => writer.push(&other.to_string(), &mut cells),
        }
    }
    if columns.is_empty() {
        writer.push(&set.row_of(feature).to_string(), &mut cells);
    }
    cells
}

fn bounds_around(points: &[Numbered]) -> Option<Bounds> {
    let lats = || points.iter().map(|(_, position)| position.lat());
    let lons = || points.iter().map(|(_, position)| position.lon());
    Some(Bounds {
        west: (lons().reduce(f64::min)? - SLACK_DEGREES).max(-180.0),
        south: (lats().reduce(f64::min)? - SLACK_DEGREES).max(-90.0),
        east: (lons().reduce(f64::max)? + SLACK_DEGREES).min(180.0),
        north: (lats().reduce(f64::max)? + SLACK_DEGREES).min(90.0),
    })
}
