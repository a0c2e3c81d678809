//! What a line says, and of whom.

use crate::features::{Feature, Id, Value};
use crate::formats::table::LiveRow;
use crate::text::shortened;

const USUAL_ID_FIELD: &str = "id";
/// Best first.
const NAME_FIELDS: [&str; 4] = ["name", "title", "label", "callsign"];
const LISTED_WIDTH: usize = 200;

#[derive(Debug, PartialEq)]
pub(crate) enum Report {
    Place(Box<Feature>),
    Remove(Id),
    /// An assumption that the user should know was made.
    Note(String),
}

pub(super) struct Reports {
    id_field: Option<String>,
    /// Of the line in hand.
    list: Vec<Report>,
    has_told_of_ids: bool,
}

impl Reports {
    pub fn new(id_field: Option<String>) -> Self {
        Self { id_field, list: Vec::new(), has_told_of_ids: false }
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

    /// For a line without fields, whose name is all that tells it from others.
    pub fn add_named(&mut self, feature: Feature, name: &str) {
        let id = (!name.is_empty()).then(|| name.into());
        self.list.push(Report::Place(Feature { id, ..feature.named(name) }.into()));
    }

    pub fn add_row(&mut self, row: LiveRow) -> Result<(), String> {
        self.list.extend(row.notes.into_iter().map(Report::Note));
        row.feature.map_or(Ok(()), |feature| self.add_record(feature))
    }

    /// One without a geometry is removed. Ids are texts, so that `7` and `"7"` are one bus.
    pub fn add_record(&mut self, mut feature: Feature) -> Result<(), String> {
        let place_of = |field: &str| {
            feature.attributes().position(|(key, value)| {
                key.eq_ignore_ascii_case(field)
                    && *value != Value::Null
                    && value.as_str() != Some("")
            })
        };
        let field = self.id_field.as_deref().unwrap_or(USUAL_ID_FIELD);
        let numbered = || place_of(&format!("column {}", field.parse::<u16>().ok()?));
        let is_own_meant = field.eq_ignore_ascii_case(USUAL_ID_FIELD);
        let own = feature.id().filter(|_| is_own_meant).map(Id::to_string);
        let place = place_of(field).or_else(numbered);
        let id = own.or_else(|| Some(feature.attributes[place?].1.to_string()));
        match NAME_FIELDS.into_iter().find_map(place_of).or(place) {
            Some(attribute) => feature.name_after(attribute),
            None => feature = feature.named(id.as_deref().unwrap_or_default()),
        }
        if id.is_none() && self.id_field.is_some() && !self.has_told_of_ids {
            let fields = Vec::from_iter(feature.attributes().map(|(key, _)| key)).join(", ");
            let fields = shortened(&fields, LISTED_WIDTH);
            self.list.push(Report::Note(format!(
                "a line has no {field}, so it moves nothing; its fields are {fields}"
            )));
            self.has_told_of_ids = true;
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
