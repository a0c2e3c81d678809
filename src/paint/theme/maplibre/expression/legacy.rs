//! Turns the older syntaxes into expressions: filters that name an attribute directly, functions
//! with `stops`, and texts with `{tokens}`.
//!
//! MapLibre has a converter for these too, but does not draw with it. What is written here follows
//! what it draws, which differs where an attribute is missing or has another type.

use maplibre_expr::convert::convert_token_string;
use maplibre_expr::is_expression_filter;
use serde_json::{Value as Json, json};

use super::operators::is_expression;
use super::types::ValueType;

/// Returns `None` if the filter is invalid. Conditions in the two syntaxes may be mixed.
pub(super) fn filter(json: &Json) -> Option<Json> {
    let Some(items) = json.as_array() else { return Some(json.clone()) };
    let Some((operator, args)) = items.split_first() else { return Some(true.into()) };
    let joined = |operator: &str| {
        let conditions = args.iter().map(filter);
        std::iter::once(Some(operator.into())).chain(conditions).collect::<Option<Json>>()
    };
    match operator.as_str()? {
        operator @ ("all" | "any" | "!") => joined(operator),
        "none" => Some(json!(["!", joined("any")?])),
        "case" => {
            let mut items = items.clone();
            for [condition, _] in items[1..].as_chunks_mut().0 {
                *condition = filter(condition)?;
            }
            Some(items.into())
        }
        _ if is_expression_filter(json) => Some(json.clone()),
        "!=" => Some(json!(["!", condition("==", args)?])),
        operator => match operator.strip_prefix('!') {
            Some(positive) => Some(json!(["!", condition(positive, args)?])),
            None => condition(operator, args),
        },
    }
}

fn condition(operator: &str, args: &[Json]) -> Option<Json> {
    let (Json::String(key), values) = args.split_first()? else { return None };
    let (subject, exists) = match key.as_str() {
        "$type" => (json!(["geometry-type"]), json!(true)),
        "$id" => (json!(["id"]), json!(["!=", ["id"], null])),
        _ => (json!(["get", key]), json!(["has", key])),
    };
    // A tile stores no nulls, and a missing attribute is not null. A missing id is.
    let can_occur = |value: &&Json| !value.is_null() || key == "$id";
    Some(match (operator, values) {
        ("has", _) => exists,
        ("==", [value]) if can_occur(&value) => json!(["==", subject, value]),
        ("in", _) => {
            let values: Vec<_> = values.iter().filter(can_occur).collect();
            json!(["in", subject, ["literal", values]])
        }
        _ if key == "$type" => return None,
        (_, [Json::Null]) => json!(false),
        (_, [Json::Bool(flag)]) => {
            let holds = json!([operator, ["to-number", subject], u8::from(*flag)]);
            json!(["all", has_type(&subject, "boolean"), holds])
        }
        (_, [value]) => {
            let ty = if value.is_string() { "string" } else { "number" };
            json!(["all", has_type(&subject, ty), [operator, subject, value]])
        }
        _ => return None,
    })
}

fn has_type(subject: &Json, ty: &str) -> Json {
    json!(["==", ["typeof", subject], ty])
}

/// Returns `None` if the property is an invalid function.
pub(super) fn property(json: &Json, ty: ValueType, default: &Json) -> Option<Json> {
    if is_expression(json) {
        return Some(json.clone());
    }
    if !json.is_object() {
        return Some(with_tokens(json, ty));
    }
    let fallback = match json.get("default").unwrap_or(default) {
        Json::Null => json!(["error", "no default"]),
        value => json!(["literal", value]),
    };
    let function = Function { json, ty, fallback };
    let attribute = json.get("property").map(|name| json!(["get", name]));
    if json["type"] == "identity" {
        return Some(function.identity(&attribute?));
    }
    let stop_of = |stop| serde_json::from_value::<(Json, Json)>(Json::clone(stop)).ok();
    let stops: Vec<_> = json["stops"].as_array()?.iter().map(stop_of).collect::<Option<_>>()?;
    let base = json.get("base").map_or(Some(1.0), Json::as_f64)?;
    let Some(attribute) = attribute else {
        let stops = stops.into_iter().map(|(input, output)| (input, with_tokens(&output, ty)));
        return function.of_input(&json!(["zoom"]), stops.collect(), base);
    };
    let quoted = |input: &Json, output: &Json| (input.clone(), json!(["literal", output]));
    if !stops.first()?.0.is_object() {
        let stops = stops.iter().map(|(input, output)| quoted(input, output));
        return function.of_input(&attribute, stops.collect(), base);
    }
    // A function of both is one of the attribute at each zoom. The base applies only to the zoom.
    let mut by_zoom = Vec::new();
    for group in stops.chunk_by(|a, b| a.0["zoom"].as_f64() == b.0["zoom"].as_f64()) {
        let inner = group.iter().map(|(input, output)| quoted(&input["value"], output));
        let at_zoom = function.of_input(&attribute, inner.collect(), 1.0)?;
        by_zoom.push((group[0].0["zoom"].clone(), at_zoom));
    }
    let is_smooth = ty.is_interpolated() || ty == ValueType::SortKey;
    function.curve(&json!(["zoom"]), by_zoom, is_smooth.then_some(base))
}

/// A constant as an expression. In a text or an icon's name, `{key}` stands for an attribute.
fn with_tokens(value: &Json, ty: ValueType) -> Json {
    match value {
        Json::String(text) if matches!(ty, ValueType::Text | ValueType::Image) => {
            convert_token_string(text)
        }
        Json::Array(_) | Json::Object(_) => json!(["literal", value]),
        _ => value.clone(),
    }
}

struct Function<'a> {
    json: &'a Json,
    ty: ValueType,
    /// The result for a feature that lacks the attribute, or has a value that does not fit.
    fallback: Json,
}

impl Function<'_> {
    fn identity(&self, attribute: &Json) -> Json {
        let fallback = &self.fallback;
        let fits = match self.ty {
            ValueType::Color => return json!(["to-color", attribute, fallback]),
            ValueType::Text | ValueType::Image => json!(["!=", attribute, null]),
            ValueType::Word(words) => json!(["in", attribute, ["literal", words]]),
            ValueType::Number | ValueType::SortKey => has_type(attribute, "number"),
            ValueType::Boolean => has_type(attribute, "boolean"),
            // A tile stores no arrays.
            ValueType::Offset | ValueType::Numbers | ValueType::Strings => json!(false),
        };
        json!(["case", fits, attribute, fallback])
    }

    fn of_input(&self, input: &Json, stops: Vec<(Json, Json)>, base: f64) -> Option<Json> {
        let is_smooth = match self.json.get("type").map_or(Some("exponential"), Json::as_str)? {
            "exponential" => self.ty.is_interpolated(),
            "interval" => false,
            "categorical" => {
                let mut case = vec![json!("case")];
                // Of two stops for the same value, the later one counts.
                for (value, output) in stops.into_iter().rev() {
                    case.extend([json!(["==", input, value]), output]);
                }
                case.push(self.fallback.clone());
                return Some(case.into());
            }
            _ => return None,
        };
        let curve = self.curve(input, stops, is_smooth.then_some(base))?;
        if input[0] == "zoom" {
            return Some(curve);
        }
        Some(json!(["case", has_type(input, "number"), curve, self.fallback]))
    }

    /// An `interpolate` with this base, or a `step` if there is none.
    fn curve(&self, input: &Json, stops: Vec<(Json, Json)>, base: Option<f64>) -> Option<Json> {
        let mut inputs: Vec<_> = stops.iter().map(|stop| stop.0.as_f64()).collect::<Option<_>>()?;
        if !inputs.is_sorted() {
            return None;
        }
        separate(&mut inputs);
        let mut stops = inputs.into_iter().zip(stops).map(|(input, (_, output))| (input, output));
        let (first_input, first_output) = stops.next()?;
        let mut curve = match (base, self.json["colorSpace"].as_str()) {
            _ if stops.len() == 0 => return Some(first_output),
            (None, _) => vec![json!("step"), input.clone()],
            (Some(base), space) => {
                let operator = match space {
                    Some(space) if space != "rgb" && self.ty == ValueType::Color => {
                        format!("interpolate-{space}")
                    }
                    _ => "interpolate".into(),
                };
                vec![
                    operator.into(),
                    json!(["exponential", base]),
                    input.clone(),
                    first_input.into(),
                ]
            }
        };
        curve.push(first_output);
        curve.extend(stops.flat_map(|(input, output)| [input.into(), output]));
        Some(curve.into())
    }
}

/// A function may have two stops at one input, to make a jump. An expression may not, so one of
/// them is moved by the least amount. At that input the later stop counts, except at the very start.
fn separate(inputs: &mut [f64]) {
    for index in 1..inputs.len() {
        if inputs[index] == inputs[0] {
            inputs[index] = inputs[0].next_up();
        }
    }
    for index in (1..inputs.len()).rev() {
        inputs[index - 1] = inputs[index - 1].min(inputs[index].next_down());
    }
}
