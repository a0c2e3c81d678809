//! `Builder` collects the features, table rows, problems and notes that a file reader finds, and
//! turns them into a `FeatureSet`.

mod outlet;

use std::fmt::Display;
use std::mem::take;
use std::sync::Arc;

pub(crate) use self::outlet::{Collected, Outlet};
use super::as_written::{AsWritten, Loss};
use super::cell::Cell;
use super::fault::{Fault, FaultKind};
use super::feature::Feature;
use super::findings::Audit;
use super::geometry::Geometry;
use super::id::Id;
use super::native::NativeSurvey;
use super::provenance::MAX_LISTED;
use super::schema::Schema;
use super::set::FeatureSet;
use super::store::{Batches, Location, Writer};
use super::text_table::Header;
use super::value::Value;
use crate::coords::Bounds;
use crate::text::{clean, shortened};

/// A problem may quote a line of the file, which can be of any length.
const MAX_PROBLEM_WIDTH: usize = 200;
/// A file with more lines with heights than this is a survey rather than a set of tracks. Further
/// elevation profiles would only cost memory.
const MAX_PROFILES: usize = 2_000;

#[derive(Default)]
pub(crate) struct Builder {
    writer: Writer,
    /// The rows without a position. They are apart so that they cannot change a column's type.
    unplaced: Writer,
    /// Whether such rows are dropped, as they are by a query that does not want the whole layer.
    pub drops_unplaced: bool,
    outlet: Option<Box<dyn Outlet>>,
    /// The size of the features when the outlet was last called.
    bytes_at_inspection: u64,
    /// The heights for the geometry that is added next.
    next_heights: Vec<f64>,
    /// What the file says about that geometry besides its parts.
    pub next_as_written: AsWritten,
    /// The bounds of the file's own vertices in that geometry, if its edges bend beyond them.
    pub next_own_bounds: Option<Bounds>,
    /// The id of the record that is added next, if that is in none of its fields.
    pub next_id: Option<Id>,
    /// Whether the last thing to be added was a whole feature, rather than a row.
    ends_in_whole_feature: bool,
    profile_count: usize,
    /// The field of the schema that names each record.
    name_field: Option<usize>,
    problems: Vec<String>,
    /// The number of features when the last problem was reported.
    len_at_last_problem: Option<usize>,
    /// Whether problems are located by feature number, for formats that have no lines.
    counts_records: bool,
    /// The file that problems are in, if the layer has several.
    pub file_name: Option<String>,
    pub problem_count: usize,
    unread_count: usize,
    pub notes: Vec<String>,
    pub native: NativeSurvey,
    pub audit: Audit,
    /// Where the positions were found, such as which columns, if the format leaves a choice.
    pub read_as: Option<String>,
    /// These two become those of the `Provenance`.
    pub geometry_column: Option<String>,
    pub members: Option<Vec<(String, String)>>,
    /// How many vertices the reader has added to long edges. They do not count as the file's own.
    pub added_vertices: usize,
}

impl Builder {
    /// A builder for a format that has numbered records rather than lines.
    pub fn for_records() -> Self {
        Self { counts_records: true, ..Self::default() }
    }

    /// A builder for the records of a file that declares its columns, or for one batch of them.
    pub fn with_schema(schema: &Schema) -> Self {
        let mut builder = Self::for_records();
        builder.writer.declare(schema);
        builder.unplaced.declare(schema);
        builder.name_field = schema.name_field;
        builder
    }

    /// Adds a record of the schema. `cells` has one item for each field, which is null for a column
    /// that was not read. A record whose geometry has no positions is set aside.
    pub fn add_record<'a>(
        &mut self,
        row: u64,
        geometry: Geometry,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) {
        self.audit.row = row;
        let heights = take(&mut self.next_heights);
        let parts = std::slice::from_ref(&geometry);
        let own_bounds = self.next_own_bounds.take();
        let id = self.next_id.take();
        let as_written = take(&mut self.next_as_written);
        let location = Location { parts, heights: &heights, as_written: &as_written };
        if self.accepts(parts) {
            self.writer.push_typed_row(row, id.as_ref(), location, cells);
            return self.writer.set_own_bounds(own_bounds);
        }
        let cells: Vec<_> = cells.into_iter().collect();
        let name = self.name_field.and_then(|field| cells.get(field).cloned());
        let name = clean(&Value::from(name.unwrap_or_default()).to_string());
        self.audit.skip_record(id.as_ref(), &name);
        if !self.drops_unplaced {
            self.unplaced.push_typed_row(row, id.as_ref(), location, cells);
        }
    }

    /// Gives heights to the geometry that is added next, by any of the methods that add one. There
    /// must be one for each position, in the order of the parts and rings, with NaN for none.
    pub fn set_next_heights(&mut self, heights: Vec<f64>) {
        self.next_heights = heights;
    }

    pub fn len(&self) -> usize {
        self.writer.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the features so far take, before they are indexed.
    pub fn bytes(&self) -> u64 {
        (self.writer.bytes() + self.unplaced.bytes()) as u64
    }

    /// Adds a feature. A feature without positions is set aside, and its reader must report why.
    /// A feature with a duplicate id is kept.
    pub fn add(&mut self, mut feature: Feature) {
        let row = self.audit.row;
        if !self.next_heights.is_empty() {
            feature.heights = take(&mut self.next_heights).into();
        }
        let own_bounds = self.next_own_bounds.take();
        feature.as_written.append(take(&mut self.next_as_written));
        if !self.accepts(&feature.parts) {
            self.audit.skip_record(feature.id(), feature.name());
            self.unplaced.push_feature(row, &feature);
            return self.call_outlet_if_due();
        }
        if feature.profile.is_some() {
            self.profile_count += 1;
            if self.profile_count > MAX_PROFILES {
                feature.profile = None;
            }
        }
        self.writer.push_feature(row, &feature);
        self.writer.set_own_bounds(own_bounds);
        self.ends_in_whole_feature = true;
        self.call_outlet_if_due();
    }

    /// Describes the columns of the rows that `add_row` will be given. A builder takes one table.
    pub fn start_table(&mut self, header: Header) {
        self.writer.start_text_table(&header);
    }

    /// Describes the columns of the rows without a position, which may come before any other.
    pub fn start_unplaced_table(&mut self, header: &Header) {
        self.unplaced.start_text_table(header);
    }

    /// Keeps a row that is not drawn, so that it can be saved. It does not count as a record.
    pub fn set_row_aside<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        let as_written = take(&mut self.next_as_written);
        let location = Location { parts: &[], heights: &[], as_written: &as_written };
        self.unplaced.push_text_row(self.audit.row, location, cells);
        self.call_outlet_if_due();
    }

    /// Adds a row of the table. A row whose geometry has no positions is set aside.
    pub fn add_row<'a>(&mut self, geometry: Geometry, cells: impl Iterator<Item = &'a str>) {
        let row = self.audit.row;
        let heights = take(&mut self.next_heights);
        let parts = std::slice::from_ref(&geometry);
        let own_bounds = self.next_own_bounds.take();
        if !self.accepts(parts) {
            self.set_row_aside(cells);
            return self.audit.skip_record(None, "");
        }
        let as_written = take(&mut self.next_as_written);
        let location = Location { parts, heights: &heights, as_written: &as_written };
        self.writer.push_text_row(row, location, cells);
        self.writer.set_own_bounds(own_bounds);
        self.ends_in_whole_feature = false;
        self.call_outlet_if_due();
    }

    /// Keeps the current record if its geometry has any position. Otherwise the caller must skip it.
    fn accepts(&mut self, parts: &[Geometry]) -> bool {
        let has_position = parts.iter().any(|part| part.first_position().is_some());
        if has_position {
            self.audit.keep_record();
            self.note_any_caveat(parts);
        }
        has_position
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
    pub fn record_problem(&mut self, line: impl Display, kind: FaultKind, cause: impl Display) {
        let unit = if self.counts_records { "feature" } else { "line" };
        let message = problem_message(format_args!("{unit} {line}"), &cause);
        // A record's number would only repeat the fault's id.
        let detail = match kind {
            _ if !self.counts_records => Some(message.clone()),
            FaultKind::MissingGeometry => None,
            _ => Some(clean(&cause.to_string())),
        };
        if kind != FaultKind::MissingGeometry {
            self.next_as_written.lose(Loss::Unreadable);
        }
        self.audit.flag(Fault { detail, ..Fault::new(kind, None) });
        self.count_problem(|| message);
    }

    /// Reports that something was left out. `what` names it for the user.
    pub fn problem_with(&mut self, what: impl Display, cause: impl Display) {
        let message = || problem_message(&what, &cause);
        self.audit.flag_damage(message);
        self.unread_count += 1;
        self.count_problem(message);
    }

    fn count_problem(&mut self, message: impl FnOnce() -> String) {
        self.problem_count += 1;
        self.len_at_last_problem = Some(self.len());
        if self.problems.len() < MAX_LISTED {
            let file = self.file_name.as_ref().map(|name| format!("{name}, "));
            self.problems.push(file.unwrap_or_default() + &message());
        }
    }

    /// Records an assumption that the user should know about.
    pub fn note(&mut self, text: String) {
        let text = clean(&text);
        if self.notes.len() < MAX_LISTED && !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    /// Says which columns were read with thousands separators, because `1,500` could also mean one
    /// and a half.
    fn note_any_thousands(&mut self) {
        let names: Vec<_> =
            self.writer.columns_with_thousands().map(|name| format!("\"{name}\"")).collect();
        if !names.is_empty() {
            self.note(format!("read the marks in {} as thousands separators", names.join(", ")));
        }
    }

    /// The rows without a position, whose values are read as those of the other rows are.
    fn typed_unplaced(&mut self) -> Batches {
        let mut unplaced = self.unplaced.share();
        if unplaced.len() > 0 {
            unplaced.read_like(&self.writer.keys());
        }
        unplaced
    }

    pub fn finish(mut self, name: &str) -> FeatureSet {
        // The file seems cut short if nothing follows the last problem. One whole feature may
        // follow it, because a reader can still add what it had of the broken record.
        let end = self.len() - usize::from(self.ends_in_whole_feature);
        let ends_in_problem = self.len_at_last_problem.is_some_and(|count| count >= end);
        self.note_any_thousands();
        let fields = self.writer.fields();
        let unplaced = self.typed_unplaced();
        let mut set = FeatureSet::from_packed(self.writer.into(), fields);
        set.unplaced = unplaced;
        set.provenance.unread_count = self.unread_count;
        set.provenance.geometry_column = self.geometry_column;
        set.provenance.members = self.members.map(Arc::new);
        set.provenance.name = clean(name);
        set.provenance.problems = self.problems;
        set.provenance.problem_count = self.problem_count;
        set.provenance.ends_in_problem = ends_in_problem;
        set.provenance.notes = self.notes;
        set.provenance.crs = self.native.system;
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
