//! Why a filter, or a field to style by, cannot be applied to a set of features.

use super::value::FieldType;
use crate::text::{clean, shortened};

/// The list of fields in an error message is cut off at this width.
const MAX_FIELD_LIST_WIDTH: usize = 400;
const MAX_QUOTED_WIDTH: usize = 40;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum StyleError {
    #[error(transparent)]
    NoSuchField(#[from] NoSuchField),
    #[error("{field} is not a number, so it cannot set the size")]
    SizeNotNumber { field: String },
    /// `before` and `after` are the text of the filter on either side of the mistake.
    #[error("▶ marks the mistake in `{before}▶{after}`: {cause}")]
    Filter { before: String, after: String, cause: FilterError },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "no field is called {}; the fields are {}",
    shortened(&clean(.name), MAX_QUOTED_WIDTH),
    listed(.fields)
)]
pub(crate) struct NoSuchField {
    pub name: String,
    pub fields: Vec<String>,
}

/// What is wrong at one place in a filter.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FilterError {
    #[error("this quote is never closed")]
    UnclosedQuote,
    #[error("unexpected character")]
    UnexpectedCharacter,
    #[error("the filter is nested too deeply")]
    TooDeep,
    #[error("expected `{token}`")]
    Expected { token: &'static str },
    #[error("expected `and`, `or` or the end")]
    ExpectedEnd,
    #[error("expected =, !=, <, >, like, in, between or is null")]
    ExpectedOperator,
    #[error("expected a pattern in quotes, such as '%Lake%'")]
    ExpectedPattern,
    #[error("expected a field or a value")]
    ExpectedOperand,
    #[error("expected a {field_type} to compare with {field}")]
    WrongType { field: String, field_type: FieldType },
    #[error(
        "the dates in {field} may have the day or the month first; add --date-order dmy or mdy"
    )]
    AmbiguousDates { field: String },
    #[error("the dates in {field} do not all have day and month in the same order; use `like`")]
    MixedDates { field: String },
    #[error("this is no date, or does not show which number is the day; write it as 2024-05-31")]
    UnclearDate,
    #[error("nothing equals null; write `is null` or `is not null`")]
    ComparedWithNull,
    #[error("write numbers as 1500 or 1.5")]
    CommaInNumber,
    #[error(transparent)]
    NoSuchField(NoSuchField),
    #[error("{0}; text goes in 'quotes'")]
    UnquotedText(#[source] NoSuchField),
}

fn listed(fields: &[String]) -> String {
    if fields.is_empty() {
        return "none".into();
    }
    shortened(&fields.join(", "), MAX_FIELD_LIST_WIDTH)
}
