//! Collects what a reader finds, and turns it into a set.

use std::fmt::Display;

use super::feature::Feature;
use super::fields::Fields;
use super::geometry::Geometry;
use super::rows::{Header, Rows};
use super::set::{Entry, FeatureSet};
use crate::coords::LatLon;
use crate::text::{clean, shortened};

const LISTED_PROBLEMS: usize = 20;
/// A cause may quote the file, and a line of a file may be any length.
const PROBLEM_WIDTH: usize = 200;
/// Further lines with heights are a survey and no tracks, and would only cost memory.
const MOST_PROFILES: usize = 2_000;

#[derive(Default)]
pub(crate) struct Builder {
    entries: Vec<Entry>,
    rows: Rows,
    /// Rows that are more than a point. They wait for the types of the columns.
    shape_rows: Vec<ShapeRow>,
    fields: Fields,
    profile_count: usize,
    problems: Vec<String>,
    /// How many entries there were at the last problem.
    last_problem_at: Option<usize>,
    /// Whether a problem is told by the number of its feature, since the file has no lines.
    counts_records: bool,
    pub problem_count: usize,
    pub notes: Vec<String>,
    /// The file's own system, if that is not degrees on WGS84.
    pub crs: Option<String>,
    /// Where in the file the positions were found, if its format leaves a choice.
    pub read_as: Option<String>,
    /// Those that a reader has put into long edges. They are not counted as the file's.
    pub added_vertices: usize,
}

struct ShapeRow {
    entry: usize,
    row: usize,
    parts: Vec<Geometry>,
}

impl Builder {
    pub fn of_records() -> Self {
        Self { counts_records: true, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// One with no positions is left out: its reader says why. One whose id is taken is kept.
    pub fn add(&mut self, mut feature: Feature) {
        if !feature.parts.is_empty() {
            self.profile_count += usize::from(feature.profile.is_some());
            feature.profile.take_if(|_| self.profile_count > MOST_PROFILES);
            self.fields.add(&mut feature);
            let rank = self.entries.len() as u64;
            self.entries.push(Entry::Whole { feature: Box::new(feature), rank });
        }
    }

    /// Describes the cells that `add_row` is given. A builder takes one table.
    pub fn start_table(&mut self, header: Header) {
        self.rows = Rows::new(header);
    }

    pub fn add_row<'a>(&mut self, geometry: Geometry, cells: impl Iterator<Item = &'a str>) {
        if let Geometry::Point(position) = geometry {
            return self.entries.push(Entry::Row(self.rows.push(position, cells)));
        }
        let parts = geometry.into_parts();
        if !parts.is_empty() {
            let row = self.rows.push(LatLon::default(), cells);
            self.shape_rows.push(ShapeRow { entry: self.entries.len(), row, parts });
            self.entries.push(Entry::Row(row));
        }
    }

    pub fn problem(&mut self, line: u64, cause: impl Display) {
        let unit = if self.counts_records { "feature" } else { "line" };
        self.problem_of(format_args!("{unit} {line}"), cause);
    }

    pub fn problem_of(&mut self, what: impl Display, cause: impl Display) {
        self.problem_count += 1;
        self.last_problem_at = Some(self.entries.len());
        if self.problems.len() < LISTED_PROBLEMS {
            self.problems.push(shortened(&clean(&format!("{what}: {cause}")), PROBLEM_WIDTH));
        }
    }

    /// An assumption that the user should know was made.
    pub fn note(&mut self, text: String) {
        let text = clean(&text);
        if self.notes.len() < LISTED_PROBLEMS && !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn finish(mut self, name: &str) -> FeatureSet {
        // A reader may yet add what it had of the record that broke off.
        let is_whole = matches!(self.entries.last(), Some(Entry::Whole { .. }));
        let end = self.entries.len() - usize::from(is_whole);
        let ends_in_problem = self.last_problem_at.is_some_and(|at| at >= end);
        self.rows.add_columns_to(&mut self.fields);
        self.rows.note().into_iter().for_each(|note| self.note(note));
        for ShapeRow { entry, row, parts } in self.shape_rows {
            let feature = Box::new(Feature { parts, ..self.rows.feature(row) });
            self.entries[entry] = Entry::Whole { feature, rank: entry as u64 };
        }
        let mut set = FeatureSet::of_entries(self.entries, self.rows, self.fields);
        set.name = clean(name);
        set.problems = self.problems;
        set.problem_count = self.problem_count;
        set.ends_in_problem = ends_in_problem;
        set.notes = self.notes;
        set.crs = self.crs;
        set.read_as = self.read_as.map(|text| clean(&text));
        set.discount_vertices(self.added_vertices);
        set
    }
}
