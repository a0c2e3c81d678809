//! Parses and evaluates through the crate, with our own operators added to it or in place of its own.

use std::cmp::Ordering;
use std::sync::LazyLock;

use maplibre_expr::{Color, EvalError, EvaluationContext, Expr, Options, Value, format_number};
use serde_json::{Value as Json, json};

use super::types::type_of;
use super::{collation, colors};

/// The operators of the specification that the crate does not know, each with its number of
/// arguments after `respelled`.
const MISSING: [(&str, Option<usize>); 6] = [
    ("bearing", Some(0)),
    ("distance-from-camera", Some(0)),
    ("interpolate-oklab", Some(1)),
    ("interpolate-oklch", Some(1)),
    ("pitch", Some(0)),
    ("semiliteral", None),
];

/// An operator gives `None` for an error.
type Operator = fn(&[Value]) -> Option<Value>;

const OWN: [(&str, Operator); 14] = [
    // The crate has these, but differs from MapLibre in some cases.
    ("^", power),
    ("image", image),
    ("max", |numbers| extreme(numbers, f64::NEG_INFINITY, Ordering::Greater)),
    ("min", |numbers| extreme(numbers, f64::INFINITY, Ordering::Less)),
    ("resolved-locale", resolved_locale),
    ("to-rgba", to_rgba),
    ("typeof", |args| Some(Value::String(type_of(args.first()?).to_string()))),
    ("semiliteral", |items| Some(Value::Array(items.to_vec()))),
    // Only the type check writes these.
    ("color-or-null", |args| Some(color_of(args.first()?).map_or(Value::Null, Value::Color))),
    ("color-text", color_text),
    ("compare", compare),
    ("mix", mix),
    ("trunc", |args| Some(Value::Number(args.first()?.as_number()?.trunc()))),
    ("not-nan", |args| args.first()?.as_number().filter(|x| !x.is_nan()).map(Value::Number)),
];

static FOR_PARSING: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::new();
    for (name, argument_count) in MISSING {
        // The parser needs only the name. It never calls the function.
        options.external(name, argument_count, |_, _| Ok(Value::Null));
    }
    options
});

static FOR_EVALUATING: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::new();
    for (name, operator) in OWN {
        options.external(name, None, move |args, _| {
            operator(args).ok_or_else(|| EvalError::new(name))
        });
    }
    options
});

pub(super) fn is_expression(json: &Json) -> bool {
    maplibre_expr::is_expression(json) || MISSING.iter().any(|(name, _)| json[0] == *name)
}

pub(super) fn parse(json: &Json) -> Option<Expr> {
    maplibre_expr::parse_with(&respelled(json)?, &FOR_PARSING).ok()
}

pub(super) fn evaluate(expr: &Expr, context: &EvaluationContext) -> Option<Value> {
    match expr {
        Expr::Literal(value) => Some(value.clone()),
        _ => maplibre_expr::evaluate_with(expr, context, &FOR_EVALUATING).ok(),
    }
}

/// The crate parses all arguments of an added operator as expressions, so the missing operators
/// are first written in a form that allows for that.
fn respelled(json: &Json) -> Option<Json> {
    let items = match json {
        Json::Array(items) => items,
        Json::Object(options) => {
            let respell = |(name, value): (&String, _)| Some((name.clone(), respelled(value)?));
            // MapLibre passes over an option that is false to JavaScript, unless 0 makes sense for it.
            let is_stated = |(name, value): &(&String, &Json)| match name.as_str() {
                "case-sensitive" | "diacritic-sensitive" => true,
                "min-fraction-digits" | "max-fraction-digits" => !value.is_null(),
                _ => Value::from_json(value).is_truthy(),
            };
            return options
                .iter()
                .filter(is_stated)
                .map(respell)
                .collect::<Option<_>>()
                .map(Json::Object);
        }
        _ => return Some(json.clone()),
    };
    let with_head = |head: &str, rest: &[Json]| {
        let rest = rest.iter().map(respelled);
        std::iter::once(Some(head.into())).chain(rest).collect::<Option<Json>>()
    };
    let Some((Json::String(operator), args)) = items.split_first() else {
        return Some(json.clone());
    };
    match (operator.as_str(), args) {
        ("literal" | "within" | "distance", _) => Some(json.clone()),
        ("semiliteral", [Json::Array(items)]) => with_head(operator, items),
        ("semiliteral", [value]) => Some(json!(["literal", value])),
        ("semiliteral", _) => None,
        ("interpolate-oklab" | "interpolate-oklch", _) => {
            Some(json!([operator, with_head("interpolate", args)?]))
        }
        ("match", _) => {
            let is_label = |index: usize| index.is_multiple_of(2) && index + 1 < items.len();
            let respell = |(index, item): (usize, &Json)| {
                if is_label(index) { Some(item.clone()) } else { respelled(item) }
            };
            items.iter().enumerate().map(respell).collect()
        }
        _ => with_head(operator, args),
    }
}

fn power(args: &[Value]) -> Option<Value> {
    let [Value::Number(base), Value::Number(exponent)] = *args else { return None };
    // JavaScript has no answer here, where C has 1.
    let is_undefined = base.abs() == 1.0 && !exponent.is_finite();
    Some(Value::Number(if is_undefined { f64::NAN } else { base.powf(exponent) }))
}

fn extreme(numbers: &[Value], mut best: f64, wanted: Ordering) -> Option<Value> {
    for number in numbers {
        let number = number.as_number()?;
        if number.is_nan() || !best.is_nan() && number.total_cmp(&best) == wanted {
            best = number;
        }
    }
    Some(Value::Number(best))
}

/// No image is available, because mapglass does not load a style's sprite.
fn image(args: &[Value]) -> Option<Value> {
    Some(match args.first()?.as_str()? {
        "" => Value::Null,
        name => Value::Image { name: name.into(), available: false },
    })
}

fn resolved_locale(args: &[Value]) -> Option<Value> {
    let [Value::Collator { locale, .. }] = args else { return None };
    Some(Value::String(locale.clone().unwrap_or_else(|| "en-US".into())))
}

fn to_rgba(args: &[Value]) -> Option<Value> {
    let [Value::Color(color)] = args else { return None };
    let channels = color.to_rgba255().map(|channel| Value::Number(channel.clamp(0.0, 255.0)));
    Some(Value::Array(channels.into()))
}

/// The crate writes a tiny alpha without the exponent that JavaScript gives it.
fn color_text(args: &[Value]) -> Option<Value> {
    let [Value::Color(color)] = args else { return None };
    let [red, green, blue, _] = color.to_rgba255().map(|channel| channel.round() as u8);
    Some(Value::String(format!("rgba({red},{green},{blue},{})", format_number(color.a))))
}

fn color_of(value: &Value) -> Option<Color> {
    let (red, green, blue, alpha) = match value {
        Value::Color(color) => return Some(*color),
        Value::String(text) => return colors::parse(text),
        Value::Array(items) => {
            match items.iter().map(Value::as_number).collect::<Option<Vec<_>>>()?[..] {
                [red, green, blue] => (red, green, blue, 1.0),
                [red, green, blue, alpha] => (red, green, blue, alpha),
                _ => return None,
            }
        }
        _ => return None,
    };
    let is_valid = [red, green, blue].iter().all(|channel| (0.0..=255.0).contains(channel))
        && (0.0..=1.0).contains(&alpha);
    // MapLibre takes the channels of an array to be premultiplied.
    let scale = if alpha > 0.0 { alpha.recip() } else { 0.0 };
    is_valid.then(|| Color::from_rgba8(red * scale, green * scale, blue * scale, alpha))
}

fn mix(args: &[Value]) -> Option<Value> {
    let [Value::String(space), Value::Color(from), Value::Color(to), Value::Number(share)] = args
    else {
        return None;
    };
    Some(Value::Color(colors::mix(space, *from, *to, *share)))
}

/// A comparison that may be of two texts. Its arguments are the operator, the two sides and,
/// optionally, a collator.
fn compare(args: &[Value]) -> Option<Value> {
    let [Value::String(operator), left, right, collator @ ..] = args else { return None };
    let order = match (left, right, collator) {
        (
            Value::String(left),
            Value::String(right),
            [Value::Collator { case_sensitive, diacritic_sensitive, .. }],
        ) => Some(collation::compare(left, right, *case_sensitive, *diacritic_sensitive)),
        (Value::String(left), Value::String(right), _) => {
            Some(left.encode_utf16().cmp(right.encode_utf16()))
        }
        (Value::Number(left), Value::Number(right), []) => left.partial_cmp(right),
        // A collator compares numbers by their digits.
        (Value::Number(_), Value::Number(_), _) => {
            Some(collation::compare(&left.to_string(), &right.to_string(), false, false))
        }
        _ => return None,
    };
    let holds = match operator.as_str() {
        "==" => order == Some(Ordering::Equal),
        "!=" => order != Some(Ordering::Equal),
        "<" => order.is_some_and(Ordering::is_lt),
        "<=" => order.is_some_and(Ordering::is_le),
        ">" => order.is_some_and(Ordering::is_gt),
        _ => order.is_some_and(Ordering::is_ge),
    };
    Some(Value::Bool(holds))
}
