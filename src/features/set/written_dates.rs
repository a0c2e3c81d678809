//! Finds the text fields of a file whose values are all dates, and makes them fields of times.

use std::collections::{HashMap, HashSet};

use super::FeatureSet;
use crate::features::dates::{DateOrder, Survey, Verdict};
use crate::features::fields::{Field, Fields};
use crate::features::value::FieldType;

impl FeatureSet {
    /// Reads dates in other forms than ISO 8601. That has to wait until a whole file has been read,
    /// because any value may show the order of day and month. `asked` is the user's order, for a
    /// field in which none does.
    pub(crate) fn read_written_dates(&mut self, asked: Option<DateOrder>) {
        let mut surveys = DateSurveys::default();
        surveys.add_fields(self, |field| field.field_type() == FieldType::Text);
        self.provenance.notes.extend(surveys.settle(&mut self.fields, asked));
        self.asked_date_order = asked;
        if self.fields.has_written_dates() {
            self.store.read_as_dates(|name| self.fields.date_order_of(name));
            self.unplaced.read_as_dates(|name| self.fields.date_order_of(name));
        }
    }

    /// The order in which a field's dates were read, if they are not all in ISO 8601.
    pub(in crate::features) fn date_order_of(&self, field: &str) -> Option<DateOrder> {
        self.fields.date_order_of(field)
    }
}

/// What the values of each field have shown about being dates, in one set or in many.
#[derive(Default)]
pub(crate) struct DateSurveys(HashMap<String, Survey>);

impl DateSurveys {
    /// Takes in one part of a file. Any field may yet turn out to be text, so all are surveyed.
    pub fn add(&mut self, part: &FeatureSet) {
        self.add_fields(part, |_| true);
    }

    /// Most fields drop out at their first value.
    fn add_fields(&mut self, set: &FeatureSet, is_wanted: impl Fn(&Field) -> bool) {
        let fields = set.fields();
        let mut names = HashSet::new();
        for name in fields.iter().filter(|field| is_wanted(field)).map(Field::name) {
            let survey = self.0.entry(name.into()).or_insert_with(|| Survey::new(name));
            if !survey.has_other_text() && !set.fields.is_declared(name) {
                names.insert(name);
            }
        }
        set.store.visit_values(names, |name, value| {
            let Some(survey) = self.0.get_mut(name) else { return false };
            let text = value.to_string();
            if !text.is_empty() {
                survey.add(&text);
            }
            !survey.has_other_text()
        });
    }

    /// Gives an order to each text field that holds dates, and returns the notes about that.
    pub(super) fn settle(self, fields: &mut Fields, asked: Option<DateOrder>) -> Vec<String> {
        let all = fields.list();
        let texts = all.iter().filter(|field| field.field_type() == FieldType::Text);
        let surveys: Vec<_> = texts
            .filter_map(|field| Some((field.name(), self.0.get(field.name())?)))
            .filter(|(_, survey)| survey.is_column_of_dates())
            .collect();
        // A file nearly always writes all its dates in one way.
        let mut proven = surveys.iter().filter_map(|(_, survey)| survey.proven_order());
        let usual = proven.next().filter(|&first| proven.all(|other| other == first));
        let mut notes = Vec::new();
        for (name, survey) in surveys {
            let verdict = survey.verdict(asked.or(usual));
            notes.extend(survey.note(name, &verdict));
            let (Verdict::Known(order) | Verdict::Guessed { order, .. }) = verdict else {
                continue;
            };
            if let Some(asked) = asked
                && survey.proven_order().is_some_and(|proven| proven != asked)
            {
                let asked = asked.name();
                notes.push(format!(
                    "--date-order was not applied to \"{name}\", since its dates cannot be {asked}"
                ));
            }
            fields.read_as_dates(name, order);
        }
        notes
    }
}
