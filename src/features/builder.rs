//! Collects what a reader finds, and turns it into a layer.

use std::fmt::Display;

use super::rows::Rows;
use super::{Feature, FeatureSet, Geometry};
use crate::coords::LatLon;
use crate::text::{clean, shortened};

const LISTED_PROBLEMS: usize = 20;
/// A cause may quote the file, and a line of a file may be any length.
const PROBLEM_WIDTH: usize = 200;

/// Where a feature is kept: the rows of a table are too many to keep whole.
pub(super) enum Entry {
    Whole(Box<Feature>),
    Row(usize),
}

#[derive(Default)]
pub(crate) struct Builder {
    pub(super) entries: Vec<Entry>,
    pub(super) rows: Rows,
    pub(super) problems: Vec<String>,
    pub problem_count: usize,
    pub notes: Vec<String>,
}

impl Builder {
    /// Cleans the feature's text. One with no positions is left out: its reader says why.
    pub fn add(&mut self, mut feature: Feature) {
        feature.parts.retain_mut(|part| match part {
            Geometry::Point(_) => true,
            Geometry::Line(line) => {
                // A line of one position would not show.
                if let [only] = line[..] {
                    *part = Geometry::Point(only);
                    return true;
                }
                !line.is_empty()
            }
            Geometry::Area(rings) => rings.first().is_some_and(|outer| !outer.is_empty()),
        });
        if feature.parts.is_empty() {
            return;
        }
        feature.name = clean(&feature.name);
        for (key, value) in &mut feature.attributes {
            (*key, *value) = (clean(key), clean(value));
        }
        feature.attributes.retain(|(_, value)| !value.is_empty());
        self.entries.push(Entry::Whole(Box::new(feature)));
    }

    /// Names the cells that `add_row` is given.
    pub fn columns(&mut self, headers: Vec<String>, name_column: Option<usize>) {
        self.rows.headers = headers;
        self.rows.name_column = name_column;
    }

    pub fn add_row<'a>(&mut self, position: LatLon, cells: impl Iterator<Item = &'a str>) {
        self.entries.push(Entry::Row(self.rows.push(position, cells)));
    }

    pub fn problem(&mut self, line: u64, cause: impl Display) {
        self.problem_count += 1;
        if self.problems.len() < LISTED_PROBLEMS {
            self.problems.push(shortened(&clean(&format!("line {line}: {cause}")), PROBLEM_WIDTH));
        }
    }

    /// An assumption that the user should know was made.
    pub fn note(&mut self, text: String) {
        let text = clean(&text);
        if self.notes.len() < LISTED_PROBLEMS && !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn finish(self, name: &str) -> FeatureSet {
        FeatureSet::new(clean(name), self)
    }
}
