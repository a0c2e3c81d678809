//! Estimates what a style's expressions cost, before any of them is parsed.
//!
//! A few kilobytes of expression can double a string forty times. A variable is also copied to each
//! place that uses it, so variables that use each other can double the expression itself. Neither
//! can be stopped once it has begun, so such a style is refused from its text alone.

use std::collections::HashMap;

use serde_json::Value as Json;

use super::expression::State;
use crate::paint::theme::error::Cause;

/// The values that one expression computes for one feature may add up to this many bytes, plus
/// `BYTES_PER_OWN_BYTE` for each byte of the expression itself.
const BASE_BYTES: u64 = 256 << 10;
const BYTES_PER_OWN_BYTE: u64 = 256;
/// The most bytes of expression that may be copied, for a whole style.
const MAX_COPIED_BYTES: u64 = 16 << 20;

/// The size that is assumed for a number, or for an attribute of a feature.
const SMALL_BYTES: u64 = 16;
/// An array of single letters takes about this many times the bytes of the text, once it is quoted.
const SPLIT_GROWTH: u64 = 8;

/// The operators that give a number or a boolean, however large their arguments are.
const SCALAR_OPERATORS: [&str; 33] = [
    "!",
    "!=",
    "%",
    "*",
    "+",
    "-",
    "/",
    "<",
    "<=",
    "==",
    ">",
    ">=",
    "^",
    "abs",
    "all",
    "any",
    "ceil",
    "floor",
    "has",
    "in",
    "index-of",
    "is-supported-script",
    "length",
    "ln",
    "log10",
    "log2",
    "max",
    "min",
    "none",
    "round",
    "sqrt",
    "to-boolean",
    "to-number",
];
/// The operators that give one of their arguments, or a blend of two.
const CHOICES: [&str; 4] = ["case", "interpolate", "match", "step"];

/// Upper bounds on what an expression costs. All arithmetic on them saturates.
#[derive(Clone, Copy)]
struct Cost {
    /// The bytes of the expression's value.
    size: u64,
    /// The bytes of all values that are computed on the way to it.
    work: u64,
    /// The bytes of the expression itself, with each variable replaced by its value.
    length: u64,
}

/// Fails if an expression of one of the style's layers exceeds a limit.
pub(super) fn check(layers: &[Json], state: &State) -> Result<(), Cause> {
    let sizes = state.iter().map(|(name, value)| (name.as_str(), size_of_literal(value)));
    let sizes: HashMap<_, _> = sizes.collect();
    let mut copied = 0_u64;
    for layer in layers {
        let id = || layer["id"].as_str().unwrap_or_default().to_owned();
        let groups = ["paint", "layout"].map(|group| layer[group].as_object());
        let properties = groups.into_iter().flatten().flatten();
        let properties = properties.map(|(name, json)| (name.as_str(), json));
        for (name, json) in properties.chain([("filter", &layer["filter"])]) {
            let cost = cost_of(json, &mut Scope { state: &sizes, variables: Vec::new() });
            let own_length = size_of_literal(json);
            let limit = BASE_BYTES + BYTES_PER_OWN_BYTE * own_length;
            if cost.work > limit {
                return Err(Cause::TooLarge { layer: id(), property: name.into(), limit });
            }
            copied = copied.saturating_add(cost.length.saturating_sub(own_length));
            if copied > MAX_COPIED_BYTES {
                let limit = MAX_COPIED_BYTES;
                return Err(Cause::TooLong { layer: id(), property: name.into(), limit });
            }
        }
    }
    Ok(())
}

struct Scope<'a> {
    /// The size of each value in the style's state.
    state: &'a HashMap<&'a str, u64>,
    /// The innermost is last.
    variables: Vec<(&'a Json, Cost)>,
}

fn cost_of<'a>(json: &'a Json, scope: &mut Scope<'a>) -> Cost {
    let leaf = |size| Cost { size, work: size, length: size };
    let (operator, arguments): (_, Vec<_>) = match json {
        Json::Array(items) => match &items[..] {
            [Json::String(operator), arguments @ ..] => (&operator[..], arguments.iter().collect()),
            _ => ("", items.iter().collect()),
        },
        // An object holds the options of an operator, or the stops of a function in the old syntax.
        Json::Object(members) => ("", members.values().collect()),
        _ => return leaf(size_of_literal(json)),
    };
    let costs: Vec<_> = match (operator, &arguments[..]) {
        ("literal", _) => return leaf(size_of_literal(json)),
        ("var", [name]) => {
            let binding = scope.variables.iter().rfind(|(bound, _)| bound == name);
            return binding.map_or(leaf(0), |&(_, cost)| cost);
        }
        ("global-state", [Json::String(name)]) => {
            let size = scope.state.get(name.as_str()).copied().unwrap_or(0);
            // One long list in the state is as harmless as one in the expression.
            return Cost { work: 0, ..leaf(size) };
        }
        ("let", [bindings @ .., body]) => {
            let outer_count = scope.variables.len();
            let mut costs = Vec::new();
            let mut variables = Vec::new();
            for [name, value] in bindings.as_chunks().0 {
                let cost = cost_of(value, scope);
                variables.push((*name, cost));
                costs.push(cost);
            }
            scope.variables.extend(variables);
            costs.push(cost_of(body, scope));
            scope.variables.truncate(outer_count);
            costs
        }
        _ => arguments.iter().map(|argument| cost_of(argument, scope)).collect(),
    };
    let size = size_of_result(operator, &costs);
    let length = sum(costs.iter().map(|cost| cost.length)).saturating_add(SMALL_BYTES);
    // In another colour space, each stop is copied for the stretch before it and the one after it.
    let copies = if operator.starts_with("interpolate-") { 2 } else { 1 };
    Cost {
        size,
        work: sum(costs.iter().map(|cost| cost.work)).saturating_add(size),
        length: length.saturating_mul(copies),
    }
}

fn size_of_result(operator: &str, arguments: &[Cost]) -> u64 {
    let sizes = arguments.iter().map(|argument| argument.size);
    match (operator, arguments) {
        ("let", [.., body]) => body.size,
        ("slice", [whole, ..]) => whole.size,
        ("split", [text, ..]) => text.size.saturating_mul(SPLIT_GROWTH),
        ("join", [items, separator]) => items.size.saturating_mul(separator.size),
        _ if SCALAR_OPERATORS.contains(&operator) => SMALL_BYTES,
        _ if operator == "coalesce" || CHOICES.contains(&operator) => sizes.max().unwrap_or(0),
        _ => sum(sizes).saturating_add(SMALL_BYTES),
    }
}

fn size_of_literal(json: &Json) -> u64 {
    match json {
        Json::String(text) => text.len() as u64 + 1,
        Json::Array(items) => 1 + sum(items.iter().map(size_of_literal)),
        Json::Object(members) => {
            1 + sum(members.iter().map(|(key, value)| key.len() as u64 + size_of_literal(value)))
        }
        _ => SMALL_BYTES,
    }
}

fn sum(numbers: impl Iterator<Item = u64>) -> u64 {
    numbers.fold(0, u64::saturating_add)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// Checks a layer whose label is `wrap` applied this many times to an attribute.
    fn nested(depth: usize, wrap: fn(Json) -> Json) -> Result<(), Cause> {
        let field = (0..depth).fold(json!(["get", "name"]), |inner, _| wrap(inner));
        check(&[json!({ "id": "a", "layout": { "text-field": field } })], &State::new())
    }

    #[test]
    fn values_that_grow_at_each_level_are_refused_only_once_they_are_large() {
        let ways: [fn(Json) -> Json; 3] = [
            |inner| json!(["let", "v", inner, ["concat", ["var", "v"], ["var", "v"]]]),
            |inner| json!(["to-string", ["split", inner, ""]]),
            |inner| json!(["join", ["split", inner, ""], "ab"]),
        ];
        for wrap in ways {
            assert!(nested(2, wrap).is_ok());
            assert!(matches!(nested(40, wrap), Err(Cause::TooLarge { .. })));
        }
    }

    #[test]
    fn nesting_is_refused_only_where_it_multiplies_the_expression() {
        let doubling: [fn(Json) -> Json; 2] = [
            |inner| json!(["let", "v", inner, ["+", ["var", "v"], ["var", "v"]]]),
            |inner| json!(["interpolate-lab", ["linear"], ["zoom"], 0, "red", 1, inner, 2, "red"]),
        ];
        for wrap in doubling {
            assert!(nested(4, wrap).is_ok());
            assert!(nested(40, wrap).is_err());
        }
        assert!(nested(90, |inner| json!(["coalesce", inner, "a"])).is_ok());
        assert!(nested(90, |inner| json!(["let", "v", 1, inner])).is_ok());
    }

    #[test]
    fn a_large_value_of_the_state_may_be_used_but_not_copied_without_end() {
        let state = [("long".into(), "x".repeat(1 << 20).into())].into_iter().collect();
        let layer = json!({ "filter": ["in", ["get", "a"], ["global-state", "long"]] });
        assert!(check(&vec![layer.clone(); 3], &state).is_ok());
        assert!(matches!(check(&vec![layer; 100], &state), Err(Cause::TooLong { .. })));
    }

    #[test]
    fn a_long_list_of_values_is_no_reason_to_refuse() {
        let ids: Vec<_> = (0..200_000).collect();
        assert!(
            check(&[json!({ "filter": ["in", ["get", "id"], ["literal", ids]] })], &State::new())
                .is_ok()
        );
    }
}
