//! Lets a filter compare a date with a text field that holds dates. A field is text if its file
//! declares that, or if some of its values are remarks.

use super::tree::Operand;
use crate::features::dates::{Survey, Verdict, read_date};
use crate::features::error::FilterError;
use crate::features::query::column::Column;
use crate::features::{FeatureSet, FieldType, Value};

/// A live layer parses its filter again after each batch of edits, so the survey must be short.
const MAX_SURVEYED_VALUES: usize = 20_000;

/// Returns both sides of a comparison as dates, if one is a date and the other is a text field whose
/// dates would compare wrongly as text.
pub(super) fn as_dates(
    column: &Column,
    literal: &Value,
    set: &FeatureSet,
) -> Result<Option<[Operand; 2]>, FilterError> {
    let literal = literal.to_string();
    // A quoted text that is not in ISO 8601 may be meant to match the field letter by letter.
    if column.field_type != FieldType::Text
        || !matches!(FieldType::infer(&literal, false), FieldType::Time)
    {
        return Ok(None);
    }
    let mut survey = Survey::new(column.name());
    for feature in (0..set.len()).step_by(set.len() / MAX_SURVEYED_VALUES + 1) {
        if let Value::Text(text) = &*column.value(set, feature) {
            survey.add(text);
        }
    }
    if !survey.has_written_date() {
        return Ok(None);
    }
    let field = column.name().into();
    match survey.verdict(set.asked_date_order) {
        Verdict::Known(order) => Ok(Some([
            Operand::Dates(column.clone(), order),
            Operand::Literal(read_date(&literal, Some(order)).into()),
        ])),
        Verdict::Guessed { .. } => Err(FilterError::AmbiguousDates { field }),
        Verdict::Mixed => Err(FilterError::MixedDates { field }),
    }
}
