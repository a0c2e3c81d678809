//! The types of the operators whose types do not depend on their arguments.

use maplibre_expr::Type;

/// The types of an operator's parameters and of its result. The last parameter's type also holds
/// for any further arguments. The parser has already checked how many there are.
pub(super) fn of(operator: &str) -> Option<(Vec<Type>, Type)> {
    use Type::{Boolean, Collator, Color, Number, Object, ResolvedImage, String, Value};
    let strings = || Type::array(String, None);
    Some(match operator {
        "+" | "-" | "*" | "/" | "%" | "^" | "min" | "max" | "abs" | "round" | "floor" | "ceil"
        | "sqrt" | "ln" | "log2" | "log10" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" => {
            (vec![Number], Number)
        }
        "e"
        | "pi"
        | "ln2"
        | "zoom"
        | "pitch"
        | "bearing"
        | "distance-from-camera"
        | "heatmap-density"
        | "elevation"
        | "line-progress" => (vec![], Number),
        "!" | "all" | "any" => (vec![Boolean], Boolean),
        "boolean" | "to-boolean" | "in" => (vec![Value], Boolean),
        "number" | "to-number" | "length" => (vec![Value], Number),
        "string" | "to-string" | "typeof" | "concat" => (vec![Value], String),
        "object" => (vec![Value], Object),
        "to-color" => (vec![Value], Color),
        "rgb" | "rgba" => (vec![Number], Color),
        "to-rgba" => (vec![Color], Type::array(Number, Some(4))),
        "get" => (vec![String, Object], Value),
        "has" => (vec![String, Object], Boolean),
        "feature-state" | "error" => (vec![String], Value),
        "id" | "accumulated" => (vec![], Value),
        "properties" => (vec![], Object),
        "geometry-type" => (vec![], String),
        "upcase" | "downcase" => (vec![String], String),
        "is-supported-script" => (vec![String], Boolean),
        "split" => (vec![String], strings()),
        "join" => (vec![strings(), String], String),
        "index-of" => (vec![Value, Value, Number], Number),
        "slice" => (vec![Value, Number], Value),
        "image" => (vec![String], ResolvedImage),
        "resolved-locale" => (vec![Collator], String),
        _ => return None,
    })
}

/// Whether the operator takes this type as its first argument, where its signature allows any value.
pub(super) fn takes_first(operator: &str, ty: &Type) -> bool {
    match operator {
        "length" | "slice" => matches!(ty, Type::Array(..) | Type::String | Type::Value),
        "in" | "index-of" => is_scalar(ty),
        _ => true,
    }
}

/// Whether a value of this type may be one that can be compared.
pub(super) fn is_scalar(ty: &Type) -> bool {
    matches!(ty, Type::Boolean | Type::String | Type::Number | Type::Null | Type::Value)
}

/// Whether the result depends on more than the arguments, or cannot be computed in advance.
pub(super) fn varies(operator: &str, argument_count: usize) -> bool {
    match operator {
        "get" | "has" => argument_count == 1,
        "e" | "pi" | "ln2" => false,
        "feature-state" | "error" | "is-supported-script" => true,
        _ => of(operator).is_some_and(|(parameters, _)| parameters.is_empty()),
    }
}

/// Whether the operator only asserts or converts a type.
pub(super) fn is_conversion(operator: &str) -> bool {
    let name = operator.strip_prefix("to-").unwrap_or(operator);
    ["array", "boolean", "color", "number", "object", "string"].contains(&name)
}
