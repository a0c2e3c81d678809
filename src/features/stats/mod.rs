//! Summarises the values of each field in one pass, batch by batch.

mod frequencies;
mod numbers;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub(crate) use self::frequencies::{Frequencies, Tally};
pub(crate) use self::numbers::Numbers;
use super::fields::Field;
use super::query::Column;
use super::set::FeatureSet;
use super::time::Time;
use super::value::{FieldType, Value};

/// The statistics of one field, or of one band of a raster.
pub(crate) struct FieldStats {
    pub field: Field,
    /// How many values have been seen, including the missing ones.
    seen: u64,
    pub summary: Summary,
}

pub(crate) enum Summary {
    Numbers(Numbers),
    Times(Times),
    /// For text and booleans.
    Frequencies(Frequencies),
}

#[derive(Default)]
pub(crate) struct Times {
    count: u64,
    /// The earliest and the latest.
    pub range: Option<[Time; 2]>,
}

impl FieldStats {
    pub fn new(field: Field) -> Self {
        let summary = match field.field_type() {
            FieldType::Number => Summary::Numbers(Numbers::default()),
            FieldType::Time => Summary::Times(Times::default()),
            FieldType::Text | FieldType::Boolean => Summary::Frequencies(Frequencies::default()),
        };
        Self { field, seen: 0, summary }
    }

    /// Among numbers or times, a text such as "NA" counts as missing.
    pub fn add(&mut self, value: &Value) {
        self.seen += 1;
        match (&mut self.summary, value) {
            (_, Value::Null) => {}
            (Summary::Numbers(numbers), _) => numbers.add(value),
            (Summary::Times(times), Value::Time(time)) => times.add(time),
            (Summary::Times(_), _) => {}
            (Summary::Frequencies(texts), Value::Text(text)) => texts.add(text),
            (Summary::Frequencies(texts), Value::Boolean(is_true)) => {
                texts.add(if *is_true { "true" } else { "false" });
            }
            (Summary::Frequencies(texts), other) => texts.add(&other.to_string()),
        }
    }

    /// Adds the features of a batch to the statistics of each field.
    pub fn add_batch(all: &mut [Self], batch: &FeatureSet) {
        let columns = Column::all(batch);
        all.par_iter_mut().for_each(|stats| {
            match columns.iter().find(|column| column.name() == stats.field.name()) {
                Some(column) => {
                    for index in 0..batch.len() {
                        stats.add(&column.value(batch, index));
                    }
                }
                None => stats.add_missing(batch.len() as u64),
            }
        });
    }

    pub fn add_missing(&mut self, count: u64) {
        self.seen += count;
    }

    /// How many values there are, not counting the missing ones.
    pub fn count(&self) -> u64 {
        match &self.summary {
            Summary::Numbers(numbers) => numbers.count(),
            Summary::Times(times) => times.count,
            Summary::Frequencies(texts) => texts.total(),
        }
    }

    pub fn missing(&self) -> u64 {
        self.seen - self.count()
    }
}

impl Times {
    fn add(&mut self, time: &Time) {
        self.count += 1;
        let [earliest, latest] = self.range.get_or_insert_with(|| [time.clone(), time.clone()]);
        if time.is_before(earliest) {
            earliest.clone_from(time);
        } else if latest.is_before(time) {
            latest.clone_from(time);
        }
    }
}
