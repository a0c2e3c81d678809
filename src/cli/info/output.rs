//! `Described`, what `info` has to say about one layer, and helpers for writing it.

use serde_json::{Map, Value};

use crate::text::number::grouped;
use crate::text::{clean, shortened};

const MAX_VALUE_WIDTH: usize = 24;

/// A label and its value in the text output.
pub(super) type Row = (&'static str, String);

/// One layer, both as JSON and as text.
#[derive(Default)]
pub(super) struct Described {
    pub json: Map<String, Value>,
    pub rows: Vec<Row>,
    /// The tables of `--stats` and `--check`, which follow the rows of all layers.
    pub tables: Vec<String>,
    pub notes: Vec<String>,
    pub has_faults: bool,
}

impl Described {
    /// Adds the members of a `json!({ ... })` that are not null.
    pub fn add_known(&mut self, members: Value) {
        self.json.extend(object(members).into_iter().filter(|(_, value)| !value.is_null()));
    }

    /// Adds a row for each line, of which only the first has the label.
    pub fn add_list(&mut self, label: &'static str, lines: impl IntoIterator<Item = String>) {
        let labels = [label].into_iter().chain(std::iter::repeat(""));
        self.rows.extend(labels.zip(lines));
    }
}

/// Unwraps the map of a `json!({ ... })`.
pub(super) fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(members) = value { members } else { Map::new() }
}

pub(super) fn count_text(count: u64) -> String {
    grouped(count as f64)
}

pub(super) fn quoted_value(text: &str) -> String {
    format!("\"{}\"", shortened(&clean(text), MAX_VALUE_WIDTH))
}
