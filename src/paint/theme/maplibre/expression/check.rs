//! Checks the types of a parsed expression by MapLibre's rules, and rewrites it for evaluation.
//!
//! The crate's own check accepts arguments of any type for most operators, and takes exponential
//! time for some nestings. This one also computes constant parts once, and puts the value of each
//! variable where it is used, because MapLibre evaluates no variable that is not used.

use std::collections::HashSet;
use std::f64::consts::{LN_2, LN_10};

use maplibre_expr::{EvaluationContext, Expr, FormatArg, InterpKind, InterpSpace, Type, Value};

use super::collation::collated;
use super::curves::{checked_input, interpolation};
use super::reads::{Approximation, Reads};
use super::types::{Typed, array_of, asserted_array, call, first_color, number, text, type_of};
use super::{State, operators, signatures};

/// The largest integer that JavaScript holds exactly.
const MAX_LABEL: f64 = 9_007_199_254_740_991.0;
/// The currencies and units whose symbols the crate knows.
const KNOWN_UNITS: &str = "USD EUR JPY GBP KRW celsius meter kilometer centimeter millimeter \
    kilobyte megabyte byte percent";

/// Each method returns `None` if the expression is invalid.
pub(super) struct Checker<'a> {
    state: &'a State,
    /// The variables, the innermost last.
    scope: Vec<(String, Typed)>,
    /// Whether all arguments of the operator that is being checked have been constant so far.
    is_constant: bool,
    pub reads: Reads,
}

/// An expression and its type.
type Inferred = Option<(Expr, Type)>;

impl<'a> Checker<'a> {
    pub fn new(state: &'a State) -> Self {
        Self { state, scope: Vec::new(), is_constant: true, reads: Reads::default() }
    }

    pub fn check(&mut self, expr: &Expr, expected: Option<&Type>) -> Option<Typed> {
        let mut typed = self.unconverted(expr, expected)?;
        if let Some(expected) = expected
            && typed.needs_conversion_to(expected)
        {
            typed = typed.converted_to(expected);
        }
        self.folded(typed)
    }

    fn unconverted(&mut self, expr: &Expr, expected: Option<&Type>) -> Option<Typed> {
        let outer = std::mem::replace(&mut self.is_constant, true);
        let (expr, ty) = self.infer(expr, expected)?;
        let is_constant = std::mem::replace(&mut self.is_constant, outer);
        let typed = Typed { expr, ty, is_constant };
        expected.is_none_or(|expected| typed.suits(expected)).then_some(typed)
    }

    /// Replaces a constant by its value. A constant that fails makes the expression invalid.
    fn folded(&mut self, mut typed: Typed) -> Option<Typed> {
        // In MapLibre, an image depends on the sprite.
        let is_known = typed.is_constant && typed.ty != Type::ResolvedImage;
        if is_known && !matches!(typed.expr, Expr::Literal(_)) {
            let value = operators::evaluate(&typed.expr, &EvaluationContext::default())?;
            typed.expr = Expr::Literal(value);
        }
        self.is_constant &= is_known;
        Some(typed)
    }

    fn argument(&mut self, expr: &Expr, expected: &Type) -> Option<Expr> {
        Some(self.check(expr, Some(expected))?.expr)
    }

    fn option(&mut self, expr: Option<&Expr>, expected: &Type) -> Option<Option<Expr>> {
        expr.map_or(Some(None), |expr| self.argument(expr, expected).map(Some))
    }

    /// Checks one of several outputs. If no type is expected of them, the first one decides it.
    fn output(&mut self, expr: &Expr, shared: &mut Option<Type>) -> Option<Expr> {
        let typed = self.check(expr, shared.as_ref())?;
        shared.get_or_insert(typed.ty);
        Some(typed.expr)
    }

    fn stops(
        &mut self,
        stops: &[(f64, Expr)],
        shared: &mut Option<Type>,
    ) -> Option<Vec<(f64, Expr)>> {
        stops.iter().map(|(stop, output)| Some((*stop, self.output(output, shared)?))).collect()
    }

    fn infer(&mut self, expr: &Expr, expected: Option<&Type>) -> Inferred {
        let mut output = expected.filter(|&ty| *ty != Type::Value).cloned();
        match expr {
            Expr::Literal(value) => Some((expr.clone(), type_of(value))),
            Expr::Var(name) => {
                let (_, typed) = self.scope.iter().rfind(|(bound, _)| bound == name)?;
                self.is_constant = typed.is_constant;
                Some((typed.expr.clone(), typed.ty.clone()))
            }
            Expr::Let { bindings, body } => self.with_variables(bindings, body, expected),
            Expr::Match { input, arms, default } => self.matching(input, arms, default, output),
            Expr::Step { input, output0, stops } => {
                let input = checked_input(self.argument(input, &Type::Number)?);
                let output0 = Box::new(self.output(output0, &mut output)?);
                let stops = self.stops(stops, &mut output)?;
                Some((Expr::Step { input, output0, stops }, output?))
            }
            Expr::Interpolate { kind, space, input, stops, .. } => {
                let space = match space {
                    InterpSpace::Rgb => None,
                    InterpSpace::Hcl => Some("hcl"),
                    InterpSpace::Lab => Some("lab"),
                };
                self.interpolation(*kind, space, input, stops, output)
            }
            Expr::Within(_) | Expr::Distance(_) => {
                self.reads.geometry = true;
                self.is_constant = false;
                let ty = if matches!(expr, Expr::Within(_)) { Type::Boolean } else { Type::Number };
                Some((expr.clone(), ty))
            }
            Expr::Format(sections) => self.format(sections),
            Expr::Collator { .. } | Expr::NumberFormat { .. } => self.with_locale(expr),
            Expr::Call { op, args } => self.call(op, args, expected, output),
            Expr::Assert(..) | Expr::Coerce(..) => None,
        }
    }

    fn call(
        &mut self,
        operator: &str,
        args: &[Expr],
        expected: Option<&Type>,
        mut output: Option<Type>,
    ) -> Inferred {
        let mut checked = Vec::new();
        let ty = match (operator, args) {
            ("==" | "!=" | "<" | "<=" | ">" | ">=", _) => return self.comparison(operator, args),
            ("coalesce", _) => return self.coalesce(args, output),
            ("global-state", [Expr::Literal(Value::String(name))]) => {
                self.is_constant = false;
                let value = self.state.get(name).map_or(Value::Null, Value::from_json);
                return Some((Expr::Literal(value), Type::Value));
            }
            (_, [Expr::Interpolate { kind, input, stops, .. }])
                if let Some(space) = operator.strip_prefix("interpolate-") =>
            {
                return self.interpolation(*kind, Some(space), input, stops, output);
            }
            ("case", [branches @ .., fallback]) => {
                for [condition, result] in branches.as_chunks().0 {
                    checked.push(self.argument(condition, &Type::Boolean)?);
                    checked.push(self.output(result, &mut output)?);
                }
                checked.push(self.output(fallback, &mut output)?);
                output?
            }
            ("at", [index, array]) => {
                let items = expected.cloned().unwrap_or(Type::Value);
                checked.push(self.argument(index, &Type::Number)?);
                let array = self.check(array, Some(&Type::array(items, None)))?;
                checked.push(array.expr);
                let Type::Array(item, _) = array.ty else { return None };
                *item
            }
            ("semiliteral", _) => {
                let mut types = Vec::new();
                for item in args {
                    let item = self.check(item, Some(&Type::Value))?;
                    checked.push(item.expr);
                    types.push(item.ty);
                }
                array_of(&types)
            }
            ("array", _) => {
                for argument in args {
                    checked.push(self.argument(argument, &Type::Value)?);
                }
                asserted_array(args)
            }
            _ => return self.by_signature(operator, args),
        };
        Some((call(operator, checked), ty))
    }

    fn by_signature(&mut self, operator: &str, args: &[Expr]) -> Inferred {
        let (parameters, mut result) = signatures::of(operator)?;
        let mut typed = Vec::new();
        for (index, argument) in args.iter().enumerate() {
            let expected = parameters.get(index).or(parameters.last());
            typed.push(self.check(argument, if operator == "length" { None } else { expected })?);
        }
        if let Some(first) = typed.first() {
            if !signatures::takes_first(operator, &first.ty) {
                return None;
            }
            if operator == "slice" {
                result = first.ty.clone();
            }
        }
        if signatures::is_conversion(operator) {
            self.is_constant = typed.iter().all(|argument| argument.is_constant);
        }
        self.is_constant &= !signatures::varies(operator, args.len());
        let writes_text = matches!(operator, "concat" | "to-string");
        let expr_of = |Typed { expr, ty, .. }| {
            if writes_text && ty == Type::Color { call("color-text", vec![expr]) } else { expr }
        };
        let mut args: Vec<_> = typed.into_iter().map(expr_of).collect();
        match (operator, &args[..]) {
            ("get" | "has", [Expr::Literal(Value::String(name))]) => {
                self.reads.attributes.insert(name.clone());
            }
            ("get" | "has", [_]) | ("properties", _) => self.reads.any_attribute = true,
            ("geometry-type", _) => self.reads.form = true,
            ("id", _) => self.reads.id = true,
            ("bearing", _) => _ = self.reads.approximations.insert(Approximation::Bearing),
            _ => {}
        }
        let expr = match operator {
            "to-color" => first_color(args),
            // MapLibre divides too, so that the logarithm of 1000 is just under 3.
            "log10" => call("/", vec![call("ln", args), number(LN_10)]),
            "log2" => call("/", vec![call("ln", args), number(LN_2)]),
            // The crate rounds a negative index down, and JavaScript toward zero.
            "slice" | "index-of" => {
                let first_index = if operator == "slice" { 1 } else { 2 };
                let indices = args.split_off(first_index);
                args.extend(indices.into_iter().map(|index| call("trunc", vec![index])));
                call(operator, args)
            }
            "pitch" | "bearing" => number(0.0),
            "distance-from-camera" => number(1.0),
            "accumulated" => Expr::Literal(Value::Null),
            _ => call(operator, args),
        };
        Some((expr, result))
    }

    fn with_variables(
        &mut self,
        bindings: &[(String, Expr)],
        body: &Expr,
        expected: Option<&Type>,
    ) -> Inferred {
        let mut variables = Vec::new();
        for (name, value) in bindings {
            if !name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
                return None;
            }
            variables.push((name.clone(), self.check(value, None)?));
        }
        let outer_count = self.scope.len();
        self.scope.extend(variables);
        let body = self.check(body, expected)?;
        self.scope.truncate(outer_count);
        Some((body.expr, body.ty))
    }

    fn matching(
        &mut self,
        input: &Expr,
        arms: &[(Vec<Value>, Expr)],
        default: &Expr,
        mut output: Option<Type>,
    ) -> Inferred {
        let label_type = type_of(arms.first()?.0.first()?);
        let mut seen = HashSet::new();
        let mut checked = Vec::new();
        for (labels, result) in arms {
            let mut is_valid = |label: &Value| {
                let is_label = match label {
                    Value::Number(number) => number.fract() == 0.0 && number.abs() <= MAX_LABEL,
                    other => other.as_str().is_some(),
                };
                is_label && type_of(label) == label_type && seen.insert(label.to_string())
            };
            if labels.is_empty() || !labels.iter().all(&mut is_valid) {
                return None;
            }
            checked.push((labels.clone(), self.output(result, &mut output)?));
        }
        let input = self.check(input, Some(&Type::Value))?;
        let default = Box::new(self.output(default, &mut output)?);
        if input.ty != Type::Value && input.ty != label_type {
            return None;
        }
        Some((Expr::Match { input: Box::new(input.expr), arms: checked, default }, output?))
    }

    fn interpolation(
        &mut self,
        kind: InterpKind,
        space: Option<&str>,
        input: &Expr,
        stops: &[(f64, Expr)],
        expected: Option<Type>,
    ) -> Inferred {
        let input = self.argument(input, &Type::Number)?;
        let mut output = if space.is_some() { Some(Type::Color) } else { expected };
        let stops = self.stops(stops, &mut output)?;
        let output = output?;
        let can_mix = match &output {
            Type::Array(item, length) => **item == Type::Number && length.is_some(),
            other => matches!(other, Type::Number | Type::Color),
        };
        can_mix.then(|| (interpolation(kind, space, input, stops), output))
    }

    /// The arguments are not converted, because a null among them must not be an error.
    fn coalesce(&mut self, args: &[Expr], mut output: Option<Type>) -> Inferred {
        let is_expected = output.is_some();
        let mut needs_conversion = false;
        let mut checked = Vec::new();
        for argument in args {
            let typed = self.unconverted(argument, output.as_ref())?;
            let typed = self.folded(typed)?;
            let shared = output.get_or_insert_with(|| typed.ty.clone());
            needs_conversion |= is_expected && typed.needs_conversion_to(shared);
            checked.push(typed.expr);
        }
        Some((call("coalesce", checked), if needs_conversion { Type::Value } else { output? }))
    }

    fn comparison(&mut self, operator: &str, args: &[Expr]) -> Inferred {
        let is_order = !matches!(operator, "==" | "!=");
        let mut left = self.check(args.first()?, Some(&Type::Value))?;
        let mut right = self.check(args.get(1)?, Some(&Type::Value))?;
        let is_comparable = |ty: &Type| {
            signatures::is_scalar(ty) && !(is_order && matches!(ty, Type::Boolean | Type::Null))
        };
        let is_untyped = left.ty == Type::Value || right.ty == Type::Value;
        if !(is_comparable(&left.ty) && is_comparable(&right.ty))
            || left.ty != right.ty && !is_untyped
        {
            return None;
        }
        if is_order && left.ty != right.ty {
            // The conversion is no constant to MapLibre, even if its argument is one.
            self.is_constant = false;
            if left.ty == Type::Value {
                left = left.converted_to(&right.ty);
            } else {
                right = right.converted_to(&left.ty);
            }
        }
        let may_be_text = |side: &Typed| matches!(side.ty, Type::String | Type::Value);
        let compares_text = may_be_text(&left) || may_be_text(&right);
        let sides = [left.expr, right.expr];
        let expr = match args.get(2) {
            Some(_) if !compares_text => return None,
            Some(collator) => collated(operator, sides, self.argument(collator, &Type::Collator)?),
            None if compares_text && is_order => {
                call("compare", std::iter::once(text(operator)).chain(sides).collect())
            }
            None => call(operator, sides.into()),
        };
        Some((expr, Type::Boolean))
    }

    fn format(&mut self, sections: &[FormatArg]) -> Inferred {
        let mut checked = Vec::new();
        for section in sections {
            let content = self.check(&section.content, Some(&Type::Value))?;
            if !matches!(content.ty, Type::String | Type::Value | Type::Null | Type::ResolvedImage)
            {
                return None;
            }
            let options =
                [&section.scale, &section.font, &section.text_color, &section.vertical_align];
            let has_options = options.iter().any(|option| option.is_some());
            if content.ty == Type::ResolvedImage || has_options && sections.len() > 1 {
                self.reads.approximations.insert(Approximation::RichText);
            }
            checked.push(FormatArg {
                content: content.expr,
                scale: self.option(section.scale.as_ref(), &Type::Number)?,
                font: self.option(section.font.as_ref(), &Type::array(Type::String, None))?,
                text_color: self.option(section.text_color.as_ref(), &Type::Color)?,
                vertical_align: self.option(section.vertical_align.as_ref(), &Type::String)?,
            });
        }
        Some((Expr::Format(checked), Type::Formatted))
    }

    /// Checks a `collator` or a `number-format`.
    fn with_locale(&mut self, expr: &Expr) -> Inferred {
        let mut expr = expr.clone();
        let is_english = |locale: &str| ["en", "en-US"].contains(&locale);
        let is_known = |unit: &str| KNOWN_UNITS.split(' ').any(|known| known == unit);
        let (options, is_exact, ty) = match &mut expr {
            Expr::Collator { case_sensitive, diacritic_sensitive, locale } => {
                self.is_constant = false;
                let is_exact = is_absent_or(locale, is_english);
                let options = vec![
                    (case_sensitive, Type::Boolean),
                    (diacritic_sensitive, Type::Boolean),
                    (locale, Type::String),
                ];
                (options, is_exact, Type::Collator)
            }
            Expr::NumberFormat {
                value,
                locale,
                currency,
                unit,
                min_fraction_digits,
                max_fraction_digits,
            } => {
                **value = self.argument(value, &Type::Number)?;
                let is_exact = is_absent_or(locale, is_english)
                    && is_absent_or(currency, is_known)
                    && is_absent_or(unit, is_known);
                let options = vec![
                    (locale, Type::String),
                    (currency, Type::String),
                    (unit, Type::String),
                    (min_fraction_digits, Type::Number),
                    (max_fraction_digits, Type::Number),
                ];
                (options, is_exact, Type::String)
            }
            _ => return None,
        };
        for (option, ty) in options {
            *option = self.option(option.as_deref(), &ty)?.map(Box::new);
        }
        if !is_exact {
            self.reads.approximations.insert(Approximation::Locale);
        }
        Some((expr, ty))
    }
}

fn is_absent_or(option: &Option<Box<Expr>>, accepts: impl Fn(&str) -> bool) -> bool {
    option
        .as_deref()
        .is_none_or(|expr| matches!(expr, Expr::Literal(Value::String(text)) if accepts(text)))
}
