//! A source of features whose answers a test can hold back.

use std::sync::{Arc, Condvar, Mutex};

use super::position;
use crate::coords::{Bounds, LatLon};
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::features::{Builder, Cell, Field, FieldType, Schema};
use crate::layers::Layer;

pub const COLUMNS: u64 = 120;
/// More than a table lists.
pub const COUNT: u64 = COLUMNS * 100;
const EXTENT: Bounds = Bounds { west: 10.0, south: 40.0, east: 11.19, north: 40.99 };

/// Points a hundredth of a degree apart. Row 7 is named "hut 7", and has the note "note 7".
#[derive(Default)]
pub struct Huts {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_held: bool,
    /// Each query, with the number of batches that were taken of it.
    scans: Vec<(Query, u64)>,
    running: usize,
}

pub fn position_of(row: u64) -> LatLon {
    position(40.0 + (row / COLUMNS) as f64 / 100.0, 10.0 + (row % COLUMNS) as f64 / 100.0)
}

/// The heights are the numbers below `COUNT`, shuffled.
pub fn height_of(row: u64) -> u64 {
    row * 7919 % COUNT
}

impl Huts {
    pub fn layer(self: &Arc<Self>) -> Layer {
        Layer::from_source("huts", self.clone())
    }

    /// While the source is held, no scan gets a batch.
    pub fn hold(&self, is_held: bool) {
        self.state.lock().unwrap().is_held = is_held;
        self.changed.notify_all();
    }

    /// Waits until this many scans are under way.
    pub fn wait_for_running(&self, count: usize) {
        drop(self.changed.wait_while(self.state.lock().unwrap(), |state| state.running != count));
    }

    pub fn take_scans(&self) -> Vec<(Query, u64)> {
        std::mem::take(&mut self.state.lock().unwrap().scans)
    }
}

impl FeatureSource for Huts {
    fn describe(&self) -> Description {
        let fields =
            [("name", FieldType::Text), ("height", FieldType::Number), ("note", FieldType::Text)];
        let fields = fields.map(|(name, field_type)| Field::new(name, field_type)).into();
        Description {
            schema: Schema { fields, name_field: Some(0), id_field: None },
            count: COUNT,
            extent: Some(EXTENT),
            has_index: true,
            ..Description::default()
        }
    }

    fn clusters(&self, _: Option<Bounds>, _: usize) -> Result<Vec<Cluster>, ScanError> {
        Ok(vec![Cluster { bounds: EXTENT, count: COUNT }])
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let mut state = self.state.lock().unwrap();
        state.running += 1;
        self.changed.notify_all();
        drop(self.changed.wait_while(state, |state| state.is_held));
        let is_wanted = |&row: &u64| {
            query.picks(row, false)
                && query.bounds.is_none_or(|area| area.contains(position_of(row)))
        };
        let rows: Vec<_> = (0..COUNT).filter(is_wanted).collect();
        let mut batches = 0;
        for rows in rows.chunks(1000) {
            let mut builder = Builder::with_schema(&self.describe().schema);
            for &row in rows {
                let name = format!("hut {row}");
                let note = format!("note {row}");
                let cells = [
                    ("name", Cell::Text(name.as_str())),
                    ("height", Cell::Unsigned(height_of(row))),
                    ("note", Cell::Text(note.as_str())),
                ];
                let read =
                    |(name, cell)| if query.columns.includes(name) { cell } else { Cell::Null };
                builder.add_record(row, position_of(row).into(), cells.map(read));
            }
            batches += 1;
            if take(builder.finish("huts")).is_break() {
                break;
            }
        }
        let mut state = self.state.lock().unwrap();
        state.running -= 1;
        state.scans.push((query.clone(), batches));
        self.changed.notify_all();
        Ok(())
    }
}
