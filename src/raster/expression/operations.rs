//! The operators and functions of an expression.

#[derive(Clone, Copy, Debug)]
pub(super) struct Operation {
    pub name: &'static str,
    pub arity: usize,
    /// Arguments beyond the arity are 0.
    pub apply: fn([f64; 3]) -> f64,
    /// Whether the result is in the unit that all the arguments share.
    pub keeps_unit: bool,
}

const fn operation(name: &'static str, arity: usize, apply: fn([f64; 3]) -> f64) -> Operation {
    Operation { name, arity, apply, keeps_unit: false }
}

impl Operation {
    const fn keeping_unit(self) -> Self {
        Self { keeps_unit: true, ..self }
    }
}

pub(super) const NEGATE: Operation = operation("-", 1, |[a, ..]| -a).keeping_unit();
pub(super) const NOT: Operation = operation("!", 1, |[a, ..]| (a == 0.0).into());
pub(super) const POWER: Operation = operation("^", 2, |[a, b, _]| a.powf(b));

/// From the lowest precedence to the highest. A comparison gives 1 or 0.
pub(super) const BINARY_OPERATORS: [&[Operation]; 5] = [
    &[operation("||", 2, |[a, b, _]| (a != 0.0 || b != 0.0).into())],
    &[operation("&&", 2, |[a, b, _]| (a != 0.0 && b != 0.0).into())],
    &[
        operation("<", 2, |[a, b, _]| (a < b).into()),
        operation("<=", 2, |[a, b, _]| (a <= b).into()),
        operation(">", 2, |[a, b, _]| (a > b).into()),
        operation(">=", 2, |[a, b, _]| (a >= b).into()),
        operation("==", 2, |[a, b, _]| (a == b).into()),
        operation("!=", 2, |[a, b, _]| (a != b).into()),
    ],
    &[
        operation("+", 2, |[a, b, _]| a + b).keeping_unit(),
        operation("-", 2, |[a, b, _]| a - b).keeping_unit(),
    ],
    &[
        operation("*", 2, |[a, b, _]| a * b),
        operation("/", 2, |[a, b, _]| a / b),
        operation("%", 2, |[a, b, _]| a - b * (a / b).floor()),
    ],
];

pub(super) const FUNCTIONS: [Operation; 12] = [
    operation("abs", 1, |[a, ..]| a.abs()).keeping_unit(),
    operation("sqrt", 1, |[a, ..]| a.sqrt()),
    operation("exp", 1, |[a, ..]| a.exp()),
    operation("log", 1, |[a, ..]| a.ln()),
    operation("log10", 1, |[a, ..]| a.log10()),
    operation("floor", 1, |[a, ..]| a.floor()).keeping_unit(),
    operation("round", 1, |[a, ..]| a.round()).keeping_unit(),
    operation("min", 2, |[a, b, _]| a.min(b)).keeping_unit(),
    operation("max", 2, |[a, b, _]| a.max(b)).keeping_unit(),
    HYPOT,
    BEARING,
    WHERE,
];

pub(super) const HYPOT: Operation = operation("hypot", 2, |[a, b, _]| a.hypot(b)).keeping_unit();
/// The direction of a vector, in degrees clockwise from its second axis.
pub(super) const BEARING: Operation =
    operation("bearing", 2, |[east, north, _]| east.atan2(north).to_degrees().rem_euclid(360.0));
/// Adds an angle to a bearing.
pub(super) const TURN: Operation = operation("turn", 2, |[a, b, _]| (a + b).rem_euclid(360.0));

/// The argument that is not chosen may lack data without the result doing so.
pub(super) const WHERE: Operation =
    operation("where", 3, |[condition, yes, no]| if condition == 0.0 { no } else { yes });
