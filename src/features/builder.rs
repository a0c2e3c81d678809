//! `Builder` collects the features, table rows, problems and notes that a file reader finds, and
//! turns them into a `FeatureSet`. The index is built once, at the end.

use std::fmt::Display;

use super::cell::Cell;
use super::fault::{Fault, FaultKind};
use super::feature::Feature;
use super::fields::Fields;
use super::findings::Audit;
use super::geometry::Geometry;
use super::native::NativeSurvey;
use super::provenance::MAX_LISTED;
use super::rows::{Header, Rows};
use super::schema::Schema;
use super::set::{Entry, FeatureSet};
use super::value::Value;
use crate::coords::LatLon;
use crate::text::{clean, shortened};

/// A problem may quote a line of the file, which can be of any length.
const MAX_PROBLEM_WIDTH: usize = 200;
/// A file with more lines with heights than this is a survey rather than a set of tracks. Further
/// elevation profiles would only cost memory.
const MAX_PROFILES: usize = 2_000;

#[derive(Default)]
pub(crate) struct Builder {
    entries: Vec<Entry>,
    rows: Rows,
    /// Rows whose geometry is not a single point. They become whole features in `finish`, when the
    /// types of the columns are known.
    shape_rows: Vec<ShapeRow>,
    fields: Fields,
    schema: Schema,
    row_numbers: Vec<u64>,
    profile_count: usize,
    problems: Vec<String>,
    /// The number of entries when the last problem was reported.
    entries_at_last_problem: Option<usize>,
    /// Whether problems are located by feature number, for formats that have no lines.
    counts_records: bool,
    pub problem_count: usize,
    pub notes: Vec<String>,
    pub native: NativeSurvey,
    pub audit: Audit,
    /// Where the positions were found, such as which columns, if the format leaves a choice.
    pub read_as: Option<String>,
    /// How many vertices the reader has added to long edges. They do not count as the file's own.
    pub added_vertices: usize,
}

struct ShapeRow {
    /// The index of the row's placeholder in `Builder::entries`.
    entry: usize,
    row: usize,
    parts: Vec<Geometry>,
}

impl Builder {
    /// A builder for a format that has numbered records rather than lines.
    pub fn for_records() -> Self {
        Self { counts_records: true, ..Self::default() }
    }

    /// A builder for the records of a file that declares its columns, or for one batch of them.
    pub fn with_schema(schema: &Schema) -> Self {
        let mut builder = Self { schema: schema.clone(), ..Self::for_records() };
        builder.fields.declare(&schema.fields);
        builder
    }

    /// Adds a record of the schema. `cells` has one item for each field, which is null for a column
    /// that was not read. A record whose geometry has no positions is skipped.
    pub fn add_record<'a>(
        &mut self,
        row: u64,
        geometry: Geometry,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) {
        self.audit.row = row;
        let mut feature = Feature::new(geometry);
        for (field, cell) in self.schema.fields.iter().zip(cells) {
            feature.push_attribute(field.name(), cell);
        }
        if let Some(index) = self.schema.name_field {
            feature.name_after(index);
        }
        feature.id = match self.schema.id_field.and_then(|index| feature.attributes.get(index)) {
            Some((_, Value::Text(text))) => Some(text.into()),
            Some((_, number)) => number.as_i64().map(Into::into),
            None => None,
        };
        if !feature.parts.is_empty() {
            self.row_numbers.push(row);
        }
        self.add(feature);
    }

    /// Forgets all that has been added, so that the file can be read again.
    pub fn start_over(&mut self) {
        *self = Self::default();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds a feature. A feature without positions is skipped, and its reader must report why. A
    /// feature with a duplicate id is kept.
    pub fn add(&mut self, mut feature: Feature) {
        if feature.parts.is_empty() {
            return self.audit.skip_record(feature.id());
        }
        self.audit.keep_record();
        self.note_any_caveat(&feature.parts);
        if feature.profile.is_some() {
            self.profile_count += 1;
            if self.profile_count > MAX_PROFILES {
                feature.profile = None;
            }
        }
        self.fields.add(&mut feature);
        let paint_order = self.entries.len() as u64;
        self.entries.push(Entry::Whole { feature: Box::new(feature), paint_order });
    }

    /// Describes the columns of the rows that `add_row` will be given. A builder takes one table.
    pub fn start_table(&mut self, header: Header) {
        self.rows = Rows::new(header);
    }

    /// Adds a row of the table. A row whose geometry has no positions is skipped.
    pub fn add_row<'a>(&mut self, geometry: Geometry, cells: impl Iterator<Item = &'a str>) {
        self.note_any_caveat(std::slice::from_ref(&geometry));
        if let Geometry::Point(position) = geometry {
            self.entries.push(Entry::Row(self.rows.push(position, cells)));
            return self.audit.keep_record();
        }
        let parts = geometry.into_parts();
        if parts.is_empty() {
            self.audit.skip_record(None);
        } else {
            self.audit.keep_record();
            // The row's position and its entry are placeholders, which `finish` replaces.
            let row = self.rows.push(LatLon::default(), cells);
            self.shape_rows.push(ShapeRow { entry: self.entries.len(), row, parts });
            self.entries.push(Entry::Row(row));
        }
    }

    fn note_any_caveat(&mut self, parts: &[Geometry]) {
        if let Some(note) = self.native.caveat_note(parts) {
            self.note(note);
        }
    }

    /// Reports that the record at this line, or with this number, was left out.
    pub fn problem(&mut self, line: u64, cause: impl Display) {
        let unit = if self.counts_records { "feature" } else { "line" };
        self.problem_with(format_args!("{unit} {line}"), cause);
    }

    /// Like `problem`, for the record that is added or skipped next, so that a check can name it.
    pub fn record_problem(&mut self, line: u64, kind: FaultKind, cause: impl Display) {
        let unit = if self.counts_records { "feature" } else { "line" };
        let message = problem_message(format_args!("{unit} {line}"), &cause);
        // A record's number would only repeat the fault's id.
        let detail = if self.counts_records { clean(&cause.to_string()) } else { message.clone() };
        self.audit.flag(Fault { detail: Some(detail), ..Fault::new(kind, None) });
        self.count_problem(|| message);
    }

    /// Reports that something was left out. `what` names it for the user.
    pub fn problem_with(&mut self, what: impl Display, cause: impl Display) {
        let message = || problem_message(&what, &cause);
        self.audit.flag_damage(message);
        self.count_problem(message);
    }

    fn count_problem(&mut self, message: impl FnOnce() -> String) {
        self.problem_count += 1;
        self.entries_at_last_problem = Some(self.entries.len());
        if self.problems.len() < MAX_LISTED {
            self.problems.push(message());
        }
    }

    /// Records an assumption that the user should know about.
    pub fn note(&mut self, text: String) {
        let text = clean(&text);
        if self.notes.len() < MAX_LISTED && !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn finish(mut self, name: &str) -> FeatureSet {
        // The file seems cut short if nothing follows the last problem. One whole feature may
        // follow it, because a reader can still add what it had of the broken record.
        let ends_in_whole_feature = matches!(self.entries.last(), Some(Entry::Whole { .. }));
        let end = self.entries.len() - usize::from(ends_in_whole_feature);
        let ends_in_problem = self.entries_at_last_problem.is_some_and(|count| count >= end);
        self.rows.add_columns_to(&mut self.fields);
        if let Some(note) = self.rows.note() {
            self.note(note);
        }
        for ShapeRow { entry, row, parts } in self.shape_rows {
            let feature = Box::new(Feature { parts, ..self.rows.feature(row) });
            self.entries[entry] = Entry::Whole { feature, paint_order: entry as u64 };
        }
        let mut set = FeatureSet::from_entries(self.entries, self.rows, self.fields);
        set.provenance.name = clean(name);
        set.provenance.problems = self.problems;
        set.provenance.problem_count = self.problem_count;
        set.provenance.ends_in_problem = ends_in_problem;
        set.provenance.notes = self.notes;
        set.provenance.crs = self.native.system;
        set.row_numbers = self.row_numbers;
        if set.row_numbers.is_empty() {
            set.row_numbers = self.audit.kept_rows(set.len());
        }
        set.provenance.findings = self.audit.findings;
        set.native_bounds = self.native.bounds;
        set.provenance.read_as = self.read_as.map(|text| clean(&text));
        set.discount_vertices(self.added_vertices);
        set
    }
}

fn problem_message(what: impl Display, cause: impl Display) -> String {
    shortened(&clean(&format!("{what}: {cause}")), MAX_PROBLEM_WIDTH)
}
