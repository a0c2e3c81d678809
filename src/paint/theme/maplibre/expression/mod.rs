//! Compiles and evaluates a style's filters and properties.
//!
//! The `maplibre_expr` crate parses and evaluates. The files here add what it needs to give the
//! same results as MapLibre itself, which `tests/` verifies:
//!
//! 1. `legacy` turns a filter or a function of the old syntax into an expression.
//! 2. `check` checks the types, and computes whatever is constant.
//! 3. `operators` holds those that the crate lacks, or evaluates differently.
//!
//! Every call into the crate is guarded, so that a bad style cannot cause a panic.

mod check;
mod collation;
mod colors;
mod curves;
mod legacy;
mod operators;
mod reads;
mod signatures;
mod types;

use maplibre_expr::{EvaluationContext, Expr, Type, Value};
use serde_json::{Map, Value as Json};

use self::check::Checker;
pub(super) use self::reads::{Approximation, Reads};
pub(super) use self::types::ValueType;
use crate::guard::guarded;

/// The values of a style's `global-state` variables.
pub(super) type State = Map<String, Json>;

pub(super) struct Expression {
    tree: Expr,
    /// The valid results, if the property takes one of a few words.
    words: Option<&'static [&'static str]>,
    pub reads: Reads,
}

impl Expression {
    /// Returns `None` if the filter is invalid.
    pub fn filter(json: &Json, state: &State) -> Option<Self> {
        Self::compile(&legacy::filter(json)?, &Type::Boolean, state)
    }

    /// Returns `None` if the property is invalid. `default` is the one that the specification gives.
    pub fn property(json: &Json, ty: ValueType, default: &Json, state: &State) -> Option<Self> {
        let json = guarded(|| legacy::property(json, ty, default))??;
        let mut expression = Self::compile(&json, &ty.checked_as(), state)?;
        if let ValueType::Word(words) = ty {
            if json.as_str().is_some_and(|word| !words.contains(&word)) {
                return None;
            }
            expression.words = Some(words);
        }
        Some(expression)
    }

    fn compile(json: &Json, expected: &Type, state: &State) -> Option<Self> {
        guarded(|| {
            let mut checker = Checker::new(state);
            let tree = checker.check(&operators::parse(json)?, Some(expected))?.expr;
            Some(Self { tree, words: None, reads: checker.reads })
        })?
    }

    /// Returns `None` if there is no valid result. MapLibre then uses the property's default.
    pub fn value(&self, context: &EvaluationContext) -> Option<Value> {
        let value = guarded(|| operators::evaluate(&self.tree, context))??;
        let is_valid = match &value {
            Value::Null => false,
            Value::Number(number) => !number.is_nan(),
            Value::String(word) => self.words.is_none_or(|words| words.contains(&word.as_str())),
            _ => true,
        };
        is_valid.then_some(value)
    }
}

#[cfg(test)]
mod tests;
