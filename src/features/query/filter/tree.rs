//! A filter as a tree, and whether it holds for a feature.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::features::query::column::Column;
use crate::features::{FeatureSet, Value};

#[derive(Clone)]
pub(super) enum Operand {
    Field(Column),
    Literal(Value),
}

pub(super) enum Condition {
    Any(Vec<Condition>),
    All(Vec<Condition>),
    Not(Box<Condition>),
    Compare(Operand, fn(Ordering) -> bool, Operand),
    /// The pattern is in lower case.
    Like(Operand, Vec<char>),
    IsNull(Operand),
}

impl Operand {
    fn value<'a>(&'a self, set: &'a FeatureSet, feature: usize) -> Cow<'a, Value> {
        match self {
            Self::Field(column) => column.value(set, feature),
            Self::Literal(value) => Cow::Borrowed(value),
        }
    }
}

impl Condition {
    /// `None` where a missing value leaves it open.
    pub fn holds(&self, set: &FeatureSet, feature: usize) -> Option<bool> {
        // One part with the deciding truth settles it, whatever is open.
        let decided_by = |parts: &[Self], deciding: bool| {
            let mut outcome = Some(!deciding);
            for truth in parts.iter().map(|part| part.holds(set, feature)) {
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
            Self::Not(inner) => inner.holds(set, feature).map(|truth| !truth),
            Self::Compare(left, accepts, right) => {
                order(&left.value(set, feature), &right.value(set, feature)).map(accepts)
            }
            Self::Like(operand, pattern) => match &*operand.value(set, feature) {
                Value::Null => None,
                value => Some(is_like(&value.to_string().to_lowercase(), pattern)),
            },
            Self::IsNull(operand) => Some(*operand.value(set, feature) == Value::Null),
        }
    }
}

/// Text is compared with a number as the number that it spells, if any.
fn order(left: &Value, right: &Value) -> Option<Ordering> {
    let amount = |value: &Value| value.amount().or_else(|| value.as_str()?.trim().parse().ok());
    match (left, right) {
        (Value::Null, _) | (_, Value::Null) => None,
        (Value::Number(_), _) | (_, Value::Number(_)) | (Value::Time(_), Value::Time(_)) => {
            // Ids may have more digits than a float.
            let exact = left.as_i64().zip(right.as_i64()).map(|(left, right)| left.cmp(&right));
            exact.or_else(|| amount(left)?.partial_cmp(&amount(right)?))
        }
        (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
        _ => Some(left.to_string().cmp(&right.to_string())),
    }
}

/// `%` stands for any text and `_` for any one letter. Only the last `%` is ever tried again.
fn is_like(text: &str, pattern: &[char]) -> bool {
    let mut text = text.chars();
    let mut pattern = pattern;
    let mut retry = None;
    loop {
        match (pattern.split_first(), text.clone().next()) {
            (Some(('%', rest)), _) => (pattern, retry) = (rest, Some((rest, text.clone()))),
            (None, None) => return true,
            (Some((&wanted, rest)), Some(letter)) if wanted == '_' || wanted == letter => {
                pattern = rest;
                text.next();
            }
            _ => {
                let Some((after, from)) = &mut retry else { return false };
                if from.next().is_none() {
                    return false;
                }
                pattern = *after;
                text = from.clone();
            }
        }
    }
}
