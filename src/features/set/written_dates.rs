//! Finds the text fields of a file whose values are all dates, and makes them fields of times.

use std::collections::{HashMap, HashSet};

use super::FeatureSet;
use crate::features::dates::{DateOrder, Survey, Verdict};
use crate::features::fields::Field;
use crate::features::value::FieldType;

impl FeatureSet {
    /// Reads dates in other forms than ISO 8601. That has to wait until a whole file has been read,
    /// because any value may show the order of day and month. `asked` is the user's order, for a
    /// field in which none does.
    pub(crate) fn read_written_dates(&mut self, asked: Option<DateOrder>) {
        let mut surveys = self.survey_text_fields();
        // A file nearly always writes all its dates in one way.
        let mut proven = surveys.values().filter_map(Survey::proven_order);
        let usual = proven.next().filter(|&first| proven.all(|other| other == first));
        self.asked_date_order = asked;
        for field in self.fields() {
            let name = field.name();
            let Some(survey) = surveys.remove(name) else { continue };
            let verdict = survey.verdict(asked.or(usual));
            self.provenance.notes.extend(survey.note(name, &verdict));
            let (Verdict::Known(order) | Verdict::Guessed { order, .. }) = verdict else {
                continue;
            };
            if let Some(asked) = asked
                && survey.proven_order().is_some_and(|proven| proven != asked)
            {
                let asked = asked.name();
                self.provenance.notes.push(format!(
                    "--date-order was not applied to \"{name}\", since its dates cannot be {asked}"
                ));
            }
            self.fields.read_as_dates(name, order);
        }
        if self.fields.has_written_dates() {
            self.store.read_as_dates(|name| self.fields.date_order_of(name));
        }
    }

    /// The order in which a field's dates were read, if they are not all in ISO 8601.
    pub(in crate::features) fn date_order_of(&self, field: &str) -> Option<DateOrder> {
        self.fields.date_order_of(field)
    }

    /// Returns a survey for each text field that holds dates. Most fields drop out at their first
    /// value.
    fn survey_text_fields(&self) -> HashMap<String, Survey> {
        let fields = self.fields();
        let texts = fields.iter().filter(|field| field.field_type() == FieldType::Text);
        let names: HashSet<_> =
            texts.map(Field::name).filter(|name| !self.fields.is_declared(name)).collect();
        let mut surveys: HashMap<_, _> =
            names.iter().map(|&name| (name.to_owned(), Survey::new(name))).collect();
        self.store.visit_values(names, |name, value| {
            let Some(survey) = surveys.get_mut(name) else { return false };
            let text = value.to_string();
            if !text.is_empty() {
                survey.add(&text);
            }
            !survey.has_other_text()
        });
        surveys.retain(|_, survey| survey.is_column_of_dates());
        surveys
    }
}
