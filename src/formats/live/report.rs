//! The updates that live lines produce, and the choice of each feature's id and name.

use crate::features::{Feature, Id, Value};
use crate::formats::table::LiveRow;
use crate::text::shortened;

const DEFAULT_ID_FIELD: &str = "id";
/// The fields that may hold a feature's name, in order of preference.
const NAME_FIELDS: [&str; 4] = ["name", "title", "label", "callsign"];
const MAX_FIELD_LIST_WIDTH: usize = 200;

/// One update to a live layer.
#[derive(Debug, PartialEq)]
pub(crate) enum Report {
    /// Adds a feature, or replaces the one with the same id.
    Place(Box<Feature>),
    Remove(Id),
    /// Tells the user about an assumption that was made.
    Note(String),
}

/// Collects the reports of the line that is being read.
pub(super) struct Reports {
    /// The field named by `--id`.
    id_field: Option<String>,
    list: Vec<Report>,
    has_noted_missing_id: bool,
}

impl Reports {
    pub fn new(id_field: Option<String>) -> Self {
        Self { id_field, list: Vec::new(), has_noted_missing_id: false }
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Report> {
        self.list.drain(..)
    }

    pub fn has_position(&self) -> bool {
        self.list.iter().any(|report| matches!(report, Report::Place(_)))
    }

    pub fn note(&mut self, note: String) {
        self.list.push(Report::Note(note));
    }

    /// Adds a feature from a line that has no fields. Its name also serves as its id.
    pub fn add_named(&mut self, feature: Feature, name: &str) {
        let id = (!name.is_empty()).then(|| name.into());
        self.list.push(Report::Place(Feature { id, ..feature.named(name) }.into()));
    }

    pub fn add_row(&mut self, row: LiveRow) -> Result<(), String> {
        self.list.extend(row.notes.into_iter().map(Report::Note));
        row.feature.map_or(Ok(()), |feature| self.add_record(feature))
    }

    /// Adds a feature that has fields, or removes it if it has no geometry. Ids are converted to
    /// text, so that `7` and `"7"` identify the same feature.
    pub fn add_record(&mut self, mut feature: Feature) -> Result<(), String> {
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
        match NAME_FIELDS.into_iter().find_map(index_of).or(id_attribute) {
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
        self.list.push(if feature.parts.is_empty() {
            Report::Remove(feature.id.ok_or("it has no position, and no id to remove")?)
        } else {
            Report::Place(feature.into())
        });
        Ok(())
    }
}
