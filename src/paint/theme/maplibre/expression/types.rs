//! The types of properties and of expressions, and the conversions that MapLibre makes unasked.

use maplibre_expr::{Expr, Type, Value, is_subtype};

/// The type of a property.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::paint::theme::maplibre) enum ValueType {
    Boolean,
    Number,
    /// A number that is not interpolated.
    SortKey,
    Color,
    /// One of these words.
    Word(&'static [&'static str]),
    Text,
    Image,
    /// Two numbers.
    Offset,
    Numbers,
    Strings,
}

impl ValueType {
    pub(super) fn checked_as(self) -> Type {
        match self {
            Self::Boolean => Type::Boolean,
            Self::Number | Self::SortKey => Type::Number,
            Self::Color => Type::Color,
            Self::Word(_) => Type::String,
            Self::Text => Type::Formatted,
            Self::Image => Type::ResolvedImage,
            Self::Offset => Type::array(Type::Number, Some(2)),
            Self::Numbers => Type::array(Type::Number, None),
            Self::Strings => Type::array(Type::String, None),
        }
    }

    pub(super) fn is_interpolated(self) -> bool {
        matches!(self, Self::Number | Self::Color | Self::Offset)
    }
}

/// An expression whose type has been checked.
#[derive(Clone)]
pub(super) struct Typed {
    pub expr: Expr,
    pub ty: Type,
    /// Whether the result depends on nothing outside the expression.
    pub is_constant: bool,
}

impl Typed {
    /// Whether a constant or a variable of this type could stand where `expected` is wanted.
    pub fn suits(&self, expected: &Type) -> bool {
        self.needs_conversion_to(expected) || is_subtype(expected, &self.ty)
    }

    pub fn needs_conversion_to(&self, expected: &Type) -> bool {
        match expected {
            Type::String | Type::Number | Type::Boolean | Type::Object | Type::Array(..) => {
                self.ty == Type::Value
            }
            Type::Color | Type::Formatted | Type::ResolvedImage => {
                matches!(self.ty, Type::Value | Type::String)
            }
            _ => false,
        }
    }

    /// Wraps the expression so that it gives the expected type or fails.
    pub fn converted_to(self, expected: &Type) -> Self {
        let expr = match expected {
            Type::Color => first_color(vec![self.expr]),
            Type::Formatted => Expr::Coerce(Type::Formatted, Box::new(self.expr)),
            Type::ResolvedImage => call("image", vec![call("to-string", vec![self.expr])]),
            _ => Expr::Assert(expected.clone(), Box::new(self.expr)),
        };
        Self { expr, ty: expected.clone(), is_constant: self.is_constant }
    }
}

pub(super) fn call(operator: &str, args: Vec<Expr>) -> Expr {
    Expr::Call { op: operator.into(), args }
}

pub(super) fn text(text: &str) -> Expr {
    Expr::Literal(Value::String(text.into()))
}

pub(super) fn number(number: f64) -> Expr {
    Expr::Literal(Value::Number(number))
}

/// The first of these values that can be read as a colour. It fails if there is none.
pub(super) fn first_color(values: Vec<Expr>) -> Expr {
    let attempts = values.into_iter().map(|value| call("color-or-null", vec![value]));
    Expr::Assert(Type::Color, Box::new(call("coalesce", attempts.collect())))
}

pub(super) fn type_of(value: &Value) -> Type {
    match value {
        Value::Array(items) => array_of(&items.iter().map(type_of).collect::<Vec<_>>()),
        other => Type::of_value(other),
    }
}

/// The type of an array whose items have these types. To MapLibre, no two arrays have the same type.
pub(super) fn array_of(items: &[Type]) -> Type {
    let item = match items {
        [only] => only.clone(),
        [Type::Array(..), ..] | [] => Type::Value,
        [first, rest @ ..] if rest.iter().all(|other| other == first) => first.clone(),
        _ => Type::Value,
    };
    Type::array(item, Some(items.len()))
}

/// The type that an `array` with these arguments asserts.
pub(super) fn asserted_array(args: &[Expr]) -> Type {
    let item = match args {
        [Expr::Literal(Value::String(name)), _, ..] if name == "string" => Type::String,
        [Expr::Literal(Value::String(name)), _, ..] if name == "number" => Type::Number,
        [_, _, ..] => Type::Boolean,
        _ => Type::Value,
    };
    match args {
        [_, Expr::Literal(Value::Number(length)), _, ..] => {
            Type::array(item, Some(*length as usize))
        }
        _ => Type::array(item, None),
    }
}
