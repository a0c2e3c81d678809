//! Estimates what a style's expressions cost, before any of them is parsed.
//!
//! A few kilobytes of expression can double a string forty times. The expression crate also checks
//! what is inside some operators twice, which doubles its time at each level of nesting. Neither
//! can be stopped once it has begun, so such a style is refused from its text alone.

use serde_json::Value as Json;

use crate::paint::theme::error::Cause;

/// The values that one expression computes for one feature may add up to this many bytes, plus
/// `BYTES_PER_OWN_BYTE` for each byte of the expression itself.
const BASE_BYTES: u64 = 256 << 10;
const BYTES_PER_OWN_BYTE: u64 = 256;
/// The most steps that checking the types of a whole style may take.
const MAX_STEPS: u64 = 20_000_000;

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
    /// How many nodes the type check visits.
    steps: u64,
}

/// Fails if an expression of one of the style's layers exceeds a limit.
pub(super) fn check(layers: &[Json]) -> Result<(), Cause> {
    let mut steps = 0_u64;
    for layer in layers {
        let id = || layer["id"].as_str().unwrap_or_default().to_owned();
        let groups = ["paint", "layout"].map(|group| layer[group].as_object());
        let properties = groups.into_iter().flatten().flatten();
        let properties = properties.map(|(name, json)| (name.as_str(), json));
        for (name, json) in properties.chain([("filter", &layer["filter"])]) {
            let cost = cost_of(json, &mut Vec::new());
            let limit = BASE_BYTES + BYTES_PER_OWN_BYTE * size_of_literal(json);
            if cost.work > limit {
                return Err(Cause::TooLarge { layer: id(), property: name.into(), limit });
            }
            // The types of a filter are not checked.
            if name != "filter" {
                steps = steps.saturating_add(cost.steps);
            }
            if steps > MAX_STEPS {
                return Err(Cause::TooSlow {
                    layer: id(),
                    property: name.into(),
                    limit: MAX_STEPS,
                });
            }
        }
    }
    Ok(())
}

/// `scope` holds the size of each variable, the innermost last.
fn cost_of<'a>(json: &'a Json, scope: &mut Vec<(&'a Json, u64)>) -> Cost {
    let leaf = |size| Cost { size, work: size, steps: 1 };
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
            let binding = scope.iter().rfind(|(bound, _)| bound == name);
            return leaf(binding.map_or(0, |&(_, size)| size));
        }
        ("let", [bindings @ .., body]) => {
            let outer_count = scope.len();
            let mut costs = Vec::new();
            for [name, value] in bindings.as_chunks().0 {
                let cost = cost_of(value, scope);
                scope.push((name, cost.size));
                costs.push(cost);
            }
            costs.push(cost_of(body, scope));
            scope.truncate(outer_count);
            costs
        }
        _ => arguments.iter().map(|argument| cost_of(argument, scope)).collect(),
    };
    let size = size_of_result(operator, &costs);
    let steps = sum(costs.iter().map(|cost| cost.steps));
    Cost {
        size,
        work: sum(costs.iter().map(|cost| cost.work)).saturating_add(size),
        steps: steps.saturating_mul(visits_per_argument(operator)).saturating_add(1),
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

/// The type check goes twice through a `let`, a `coalesce`, and any operator whose result it has to
/// convert to another type.
fn visits_per_argument(operator: &str) -> u64 {
    match operator {
        "coalesce" => 4,
        _ if SCALAR_OPERATORS.contains(&operator) || CHOICES.contains(&operator) => 1,
        _ => 2,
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
        check(&[json!({ "id": "a", "layout": { "text-field": field } })])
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
    fn nesting_is_refused_only_where_it_multiplies_the_time() {
        let ways: [fn(Json) -> Json; 3] = [
            |inner| json!(["coalesce", inner, "a"]),
            |inner| json!(["let", "v", 1, inner]),
            |inner| json!(["get", inner]),
        ];
        for wrap in ways {
            assert!(nested(8, wrap).is_ok());
            assert!(matches!(nested(40, wrap), Err(Cause::TooSlow { .. })));
        }
        assert!(nested(100, |inner| json!(["case", ["has", "a"], "b", inner])).is_ok());
    }

    #[test]
    fn a_long_list_of_values_is_no_reason_to_refuse() {
        let ids: Vec<_> = (0..200_000).collect();
        assert!(check(&[json!({ "filter": ["in", ["get", "id"], ["literal", ids]] })]).is_ok());
    }
}
