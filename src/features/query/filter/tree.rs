//! The syntax tree of a filter, and its evaluation with SQL's three-valued logic.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::features::dates::{DateOrder, read_date};
use crate::features::query::column::Column;
use crate::features::{FeatureSet, Value};

#[derive(Clone)]
pub(super) enum Operand {
    Field(Column),
    /// A text field that is read as dates. Any other text in it counts as missing.
    Dates(Column, DateOrder),
    Literal(Value),
}

pub(super) enum Condition {
    /// True if any of the conditions is: `or`.
    Any(Vec<Condition>),
    /// True if all of the conditions are: `and`.
    All(Vec<Condition>),
    Not(Box<Condition>),
    Compare(Operand, fn(Ordering) -> bool, Operand),
    /// The pattern is in lower case.
    Like(Operand, Vec<char>),
    IsNull(Operand),
}

impl Operand {
    pub fn field(&self) -> Option<&str> {
        match self {
            Self::Field(column) | Self::Dates(column, _) => Some(column.name()),
            Self::Literal(_) => None,
        }
    }

    fn value<'a>(&'a self, set: &'a FeatureSet, feature: usize) -> Cow<'a, Value> {
        match self {
            Self::Field(column) => column.value(set, feature),
            Self::Dates(column, order) => {
                let text = column.value(set, feature).to_string();
                Cow::Owned(read_date(&text, Some(*order)).into())
            }
            Self::Literal(value) => Cow::Borrowed(value),
        }
    }
}

impl Condition {
    pub fn operands(&self) -> Vec<&Operand> {
        match self {
            Self::Any(parts) | Self::All(parts) => parts.iter().flat_map(Self::operands).collect(),
            Self::Not(inner) => inner.operands(),
            Self::Compare(left, _, right) => vec![left, right],
            Self::Like(operand, _) | Self::IsNull(operand) => vec![operand],
        }
    }

    /// Evaluates the condition for one feature. `None` means unknown, because a value is missing.
    pub fn evaluate(&self, set: &FeatureSet, feature: usize) -> Option<bool> {
        // One true part decides an `or`, and one false part decides an `and`, even if other parts
        // are unknown. Without such a part, any unknown part makes the result unknown.
        let decided_by = |parts: &[Self], deciding: bool| {
            let mut outcome = Some(!deciding);
            for truth in parts.iter().map(|part| part.evaluate(set, feature)) {
                if truth == Some(deciding) {
                    return truth;
                }
                outcome = outcome.and(truth);
            }
            outcome
        };
        match self {
            Self::Any(parts) => decided_by(parts, true),
            Self::All(parts) => decided_by(parts, false),
            Self::Not(inner) => inner.evaluate(set, feature).map(|truth| !truth),
            Self::Compare(left, test, right) => {
                compare(&left.value(set, feature), &right.value(set, feature)).map(test)
            }
            Self::Like(operand, pattern) => match &*operand.value(set, feature) {
                Value::Null => None,
                value => Some(is_like(&value.to_string().to_lowercase(), pattern)),
            },
            Self::IsNull(operand) => Some(*operand.value(set, feature) == Value::Null),
        }
    }
}

/// Compares two values, or returns `None` if they cannot be compared. Text that is compared with a
/// number is parsed as a number.
fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    let number = |value: &Value| value.ordinal().or_else(|| value.as_str()?.trim().parse().ok());
    match (left, right) {
        (Value::Null, _) | (_, Value::Null) => None,
        (Value::Number(_), _) | (_, Value::Number(_)) | (Value::Time(_), Value::Time(_)) => {
            // Compare integers exactly, because ids may have more digits than a float can hold.
            let exact = left.as_i64().zip(right.as_i64()).map(|(left, right)| left.cmp(&right));
            exact.or_else(|| number(left)?.partial_cmp(&number(right)?))
        }
        // A text such as "NA" is neither before nor after a date.
        (Value::Text(text), Value::Time(_)) if !text.starts_with(|c: char| c.is_ascii_digit()) => {
            None
        }
        (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
        _ => Some(left.to_string().cmp(&right.to_string())),
    }
}

/// Matches SQL's `like`, where `%` stands for any text and `_` for any one character.
///
/// After a mismatch, only the latest `%` needs to take one more character and try again, so the
/// time cannot grow exponentially.
fn is_like(text: &str, pattern: &[char]) -> bool {
    let mut text = text.chars();
    let mut pattern = pattern;
    // The pattern after the latest `%`, and the text after what that `%` has taken so far.
    let mut retry = None;
    loop {
        match (pattern.split_first(), text.clone().next()) {
            (Some(('%', rest)), _) => {
                pattern = rest;
                retry = Some((rest, text.clone()));
            }
            (None, None) => return true,
            (Some((&wanted, rest)), Some(letter)) if wanted == '_' || wanted == letter => {
                pattern = rest;
                text.next();
            }
            _ => {
                let Some((retry_pattern, retry_text)) = &mut retry else { return false };
                if retry_text.next().is_none() {
                    return false;
                }
                pattern = *retry_pattern;
                text = retry_text.clone();
            }
        }
    }
}
