//! Turns records into the updates of a live layer, and chooses each feature's id and name.

use crate::features::{CaveatFinder, Feature, Id, Value, bounds_of};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::records::{Origin, Record, Sink};
use crate::formats::system::CrsOptions;
use crate::text::shortened;

const DEFAULT_ID_FIELD: &str = "id";
/// The fields that may hold a feature's name, in order of preference.
const NAME_FIELDS: [&str; 5] = ["name", "title", "label", "name_en", "callsign"];
const MAX_FIELD_LIST_WIDTH: usize = 200;

/// One update to a live layer.
#[derive(Debug)]
pub(crate) enum Report {
    /// Adds a feature, or replaces the one with the same id.
    Place(Box<Feature>),
    Remove(Id),
    /// Tells the user about an assumption that was made.
    Note(String),
}

#[derive(Debug, thiserror::Error)]
#[error("it has no position, and no id to remove")]
struct NothingToRemove;

impl ContentError for NothingToRemove {}

/// Collects the reports of the line that is being read.
pub(super) struct Reports {
    /// The field named by `--id`.
    id_field: Option<String>,
    flags: CrsOptions,
    list: Vec<Report>,
    first_problem: Option<ReadError>,
    caveats: CaveatFinder,
    has_noted_missing_id: bool,
    /// The first position decides what is said about the CRS, as a file's first rows do.
    has_checked_crs: bool,
}

impl Sink for Reports {
    fn record(&mut self, mut record: Record, at: &str) -> Result<(), ReadError> {
        if let Some(fault) = record.traced.fault.take() {
            self.problem(fault.into(), at);
            if record.traced.parts.is_empty() {
                return Ok(());
            }
        }
        self.note_on_crs(&record);
        let mut feature = Feature {
            parts: record.traced.parts.into_vec(),
            heights: record.traced.heights.into(),
            ..record.feature
        };
        feature.as_written.append(record.traced.as_written);
        if let Origin::Fields | Origin::TableRow = record.origin {
            feature = self.identified(feature);
        } else {
            // A line without fields has only its name to serve as its id.
            feature.id = (!feature.name().is_empty()).then(|| feature.name().into());
        }
        if !feature.parts.is_empty() {
            self.list.push(Report::Place(feature.into()));
        } else if let Some(id) = feature.id {
            self.list.push(Report::Remove(id));
        } else {
            self.problem(NothingToRemove.into(), at);
        }
        Ok(())
    }

    fn problem(&mut self, cause: ReadError, _: &str) {
        self.first_problem.get_or_insert(cause);
    }

    fn note(&mut self, note: String) {
        self.list.push(Report::Note(note));
    }
}

impl Reports {
    pub fn new(id_field: Option<String>, flags: CrsOptions) -> Self {
        Self {
            id_field,
            flags,
            list: Vec::new(),
            first_problem: None,
            caveats: CaveatFinder::default(),
            has_noted_missing_id: false,
            has_checked_crs: false,
        }
    }

    /// Passes on the reports of the line, and returns its first problem as an error.
    pub fn drain(&mut self, on_report: impl FnMut(Report)) -> Result<(), ReadError> {
        self.list.drain(..).for_each(on_report);
        self.first_problem.take().map_or(Ok(()), Err)
    }

    /// Gives the notes that opening the same lines as a file would give.
    fn note_on_crs(&mut self, Record { traced, system, origin, .. }: &Record) {
        let mut notes = traced.notes();
        if !self.has_checked_crs && !traced.parts.is_empty() {
            self.has_checked_crs = true;
            let on_override = || self.flags.note_on_doubtful_override(traced.extent?);
            notes.extend(match origin {
                Origin::Nmea => self.flags.note_on_fixed_format("NMEA"),
                // The table's own notes have said whether `--from` applies.
                Origin::TableRow => None,
                _ => on_override().or_else(|| self.flags.note_on_unused_from(system.as_deref())),
            });
            notes.extend(
                system.as_ref().and_then(|system| system.misfit(bounds_of(&traced.parts)?)),
            );
        }
        if let Some(system) = system {
            notes.extend(self.caveats.note_for(system, &traced.parts));
        }
        self.list.extend(notes.into_iter().map(Report::Note));
    }

    /// Gives a feature with fields its id and its name. Ids are converted to text, so that `7` and
    /// `"7"` identify the same feature.
    fn identified(&mut self, mut feature: Feature) -> Feature {
        let index_of = |field: &str| {
            feature.attributes().position(|(key, value)| {
                key.eq_ignore_ascii_case(field)
                    && *value != Value::Null
                    && value.as_str() != Some("")
            })
        };
        let field = self.id_field.as_deref().unwrap_or(DEFAULT_ID_FIELD);
        // In a table without a header, `--id 2` means the field "column 2".
        let numbered = || index_of(&format!("column {}", field.parse::<u16>().ok()?));
        // A GeoJSON feature's own id comes first, unless `--id` names another field.
        let feature_id = if field.eq_ignore_ascii_case(DEFAULT_ID_FIELD) {
            feature.id().map(Id::to_string)
        } else {
            None
        };
        let id_attribute = index_of(field).or_else(numbered);
        let id = feature_id.or_else(|| Some(feature.attributes[id_attribute?].1.to_string()));
        // An Esri feature set may have chosen any field for the name.
        let has_own_name = feature.name_attribute != index_of(DEFAULT_ID_FIELD);
        let own_name = if has_own_name { feature.name_attribute } else { None };
        match own_name.or_else(|| NAME_FIELDS.into_iter().find_map(index_of)).or(id_attribute) {
            Some(attribute) => feature.name_after(attribute),
            None => feature = feature.named(id.as_deref().unwrap_or_default()),
        }
        if id.is_none() && self.id_field.is_some() && !self.has_noted_missing_id {
            let fields: Vec<_> = feature.attributes().map(|(key, _)| key).collect();
            let fields = shortened(&fields.join(", "), MAX_FIELD_LIST_WIDTH);
            self.list.push(Report::Note(format!(
                "a line has no {field}, so it moves nothing; its fields are {fields}"
            )));
            self.has_noted_missing_id = true;
        }
        feature.id = id.map(Id::from);
        feature
    }
}
