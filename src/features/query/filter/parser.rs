//! A recursive-descent parser that turns a filter's tokens into a `Condition`.
//!
//! ```text
//! or_list   = and_list { "or" and_list }
//! and_list  = factor { "and" factor }
//! factor    = "not" factor | "(" or_list ")" | predicate
//! predicate = operand ( "=" | "!=" | "<" | "<=" | ">" | ">=" ) operand
//!           | operand "is" [ "not" ] "null"
//!           | operand [ "not" ] "like" pattern
//!           | operand [ "not" ] "in" "(" operand { "," operand } ")"
//!           | operand [ "not" ] "between" operand "and" operand
//!           | boolean_field
//! ```

use std::cmp::Ordering;

use super::dates;
use super::tokens::{self, ParseError, Token};
use super::tree::{Condition, Operand};
use crate::features::dates::{is_date, read_date};
use crate::features::error::FilterError;
use crate::features::number::Number;
use crate::features::query::column::Column;
use crate::features::{FeatureSet, FieldType, Value};

/// Limits the nesting of brackets and `not`, so that no filter can overflow the stack.
const MAX_DEPTH: usize = 64;

type Parsed<T> = Result<T, ParseError>;
/// A comparison operator, such as `Ordering::is_lt` for `<`.
type OrderingTest = fn(Ordering) -> bool;

/// The spellings of each comparison operator.
const COMPARISONS: [(&[&str], OrderingTest); 6] = [
    (&["=", "=="], Ordering::is_eq),
    (&["!=", "<>"], Ordering::is_ne),
    (&["<"], Ordering::is_lt),
    (&["<="], Ordering::is_le),
    (&[">"], Ordering::is_gt),
    (&[">="], Ordering::is_ge),
];

struct Parser<'a> {
    /// The remaining tokens with their byte offsets, in reverse order so that they can be popped.
    tokens: Vec<(usize, Token)>,
    /// The length of the text, which is the offset of `Token::End`.
    end: usize,
    set: &'a FeatureSet,
}

pub(super) fn parse(text: &str, set: &FeatureSet) -> Parsed<Condition> {
    let tokens = tokens::read(text)?.into_iter().rev().collect();
    let mut parser = Parser { tokens, end: text.len(), set };
    let condition = parser.or_list(0)?;
    match parser.next() {
        (_, Token::End) => Ok(condition),
        (offset, _) => Err(error_at(offset, FilterError::ExpectedEnd)),
    }
}

fn error_at(offset: usize, cause: FilterError) -> ParseError {
    ParseError { offset, cause }
}

fn negated_if(is_negated: bool, condition: Condition) -> Condition {
    if is_negated { Condition::Not(Box::new(condition)) } else { condition }
}

impl Parser<'_> {
    fn next(&mut self) -> (usize, Token) {
        self.tokens.pop().unwrap_or((self.end, Token::End))
    }

    fn next_offset(&self) -> usize {
        self.tokens.last().map_or(self.end, |(offset, _)| *offset)
    }

    /// Consumes the next token if it is one of these keywords or symbols. Returns whether it did.
    fn accept(&mut self, spellings: &[&str]) -> bool {
        let is_match = |(_, token): &mut (usize, Token)| match token {
            Token::Word(word) => {
                spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
            }
            Token::Symbol(symbol) => spellings.contains(symbol),
            _ => false,
        };
        self.tokens.pop_if(is_match).is_some()
    }

    fn expect(&mut self, spelling: &'static str) -> Parsed<()> {
        if self.accept(&[spelling]) {
            Ok(())
        } else {
            Err(error_at(self.next_offset(), FilterError::Expected { token: spelling }))
        }
    }

    /// Parses one or more items with any of the `separators` between them.
    fn separated<T>(
        &mut self,
        separators: &[&str],
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(separators) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn or_list(&mut self, depth: usize) -> Parsed<Condition> {
        self.separated(&["or", "||"], |parser| parser.and_list(depth)).map(Condition::Any)
    }

    fn and_list(&mut self, depth: usize) -> Parsed<Condition> {
        self.separated(&["and", "&&"], |parser| parser.factor(depth)).map(Condition::All)
    }

    fn factor(&mut self, depth: usize) -> Parsed<Condition> {
        if depth == MAX_DEPTH {
            Err(error_at(self.next_offset(), FilterError::TooDeep))
        } else if self.accept(&["not"]) {
            Ok(Condition::Not(Box::new(self.factor(depth + 1)?)))
        } else if self.accept(&["("]) {
            let inner = self.or_list(depth + 1)?;
            self.expect(")")?;
            Ok(inner)
        } else {
            self.predicate()
        }
    }

    fn predicate(&mut self) -> Parsed<Condition> {
        let left = self.operand(None)?;
        for (spellings, test) in COMPARISONS {
            if self.accept(spellings) {
                return self.comparison(&left, test);
            }
        }
        if self.accept(&["is"]) {
            let is_negated = self.accept(&["not"]);
            self.expect("null")?;
            return Ok(negated_if(is_negated, Condition::IsNull(left)));
        }
        let is_negated = self.accept(&["not"]);
        let is_boolean_field =
            matches!(&left, Operand::Field(column) if column.field_type == FieldType::Boolean);
        let condition = if self.accept(&["like", "ilike"]) {
            self.like_pattern(left)?
        } else if self.accept(&["in"]) {
            self.in_list(&left)?
        } else if self.accept(&["between"]) {
            self.between_limits(&left)?
        } else if is_boolean_field && !is_negated {
            // A boolean field on its own means `field = true`.
            Condition::Compare(left, Ordering::is_eq, Operand::Literal(true.into()))
        } else {
            return Err(error_at(self.next_offset(), FilterError::ExpectedOperator));
        };
        Ok(negated_if(is_negated, condition))
    }

    /// Parses the pattern that follows `like`.
    fn like_pattern(&mut self, left: Operand) -> Parsed<Condition> {
        match self.next() {
            (_, Token::Text(pattern) | Token::Quoted(pattern)) => {
                Ok(Condition::Like(left, pattern.to_lowercase().chars().collect()))
            }
            (offset, _) => Err(error_at(offset, FilterError::ExpectedPattern)),
        }
    }

    /// Parses the list that follows `in`. `x in (1, 2)` becomes `x = 1 or x = 2`.
    fn in_list(&mut self, left: &Operand) -> Parsed<Condition> {
        self.expect("(")?;
        let members = self.separated(&[","], |parser| parser.comparison(left, Ordering::is_eq))?;
        self.expect(")")?;
        Ok(Condition::Any(members))
    }

    /// Parses the limits that follow `between`. `x between 1 and 2` becomes `x >= 1 and x <= 2`.
    fn between_limits(&mut self, left: &Operand) -> Parsed<Condition> {
        let low = self.comparison(left, Ordering::is_ge)?;
        self.expect("and")?;
        let high = self.comparison(left, Ordering::is_le)?;
        Ok(Condition::All(vec![low, high]))
    }

    /// Parses the right-hand side of a comparison whose operator has already been consumed.
    fn comparison(&mut self, left: &Operand, test: OrderingTest) -> Parsed<Condition> {
        let field = if let Operand::Field(column) = left { Some(column) } else { None };
        let offset = self.next_offset();
        let right = self.operand(field)?;
        if let (Some(column), Operand::Literal(literal)) = (field, &right)
            && let Some([left, right]) = dates::as_dates(column, literal, self.set)
                .map_err(|cause| error_at(offset, cause))?
        {
            return Ok(Condition::Compare(left, test, right));
        }
        Ok(Condition::Compare(left.clone(), test, right))
    }

    /// Parses a field name or a literal. `compared_field` is the field on the left of the operator,
    /// if there is one.
    fn operand(&mut self, compared_field: Option<&Column>) -> Parsed<Operand> {
        let (offset, token) = self.next();
        let field = |name: &str| Column::named(name, self.set).map(Operand::Field);
        let operand = match token {
            Token::Word(word) if word.eq_ignore_ascii_case("null") => {
                Err(FilterError::ComparedWithNull)
            }
            Token::Word(word) if is_literal(&word) => {
                literal(&word, FieldType::infer(&word, false), compared_field, self.set)
            }
            Token::Word(name) if compared_field.is_some() => {
                field(&name).map_err(FilterError::UnquotedText)
            }
            Token::Word(name) => field(&name).map_err(FilterError::NoSuchField),
            // Double quotes name a field in SQL, but many people use them for text.
            Token::Quoted(name) => match field(&name) {
                Err(_) if compared_field.is_some() => {
                    literal(&name, FieldType::Text, compared_field, self.set)
                }
                found => found.map_err(FilterError::NoSuchField),
            },
            Token::Text(text) => literal(&text, FieldType::Text, compared_field, self.set),
            Token::Symbol(_) | Token::End => Err(FilterError::ExpectedOperand),
        };
        operand.map_err(|cause| ParseError { offset, cause })
    }
}

/// Reads a literal. If it is compared with a number, boolean or time field, it must have that
/// field's type. Otherwise it is read as `own_type`.
fn literal(
    text: &str,
    own_type: FieldType,
    compared_field: Option<&Column>,
    set: &FeatureSet,
) -> Result<Operand, FilterError> {
    let Some(column) = compared_field.filter(|column| column.field_type != FieldType::Text) else {
        return Ok(Operand::Literal(match Value::read(text, own_type) {
            // `''` is an empty text, not a missing value.
            Value::Null => "".into(),
            value => value,
        }));
    };
    // A date may be written in the same way as the field's own.
    if column.field_type == FieldType::Time && is_date(text) {
        let time =
            read_date(text, set.date_order_of(column.name())).or_else(|| read_date(text, None));
        return Ok(Operand::Literal(time.ok_or(FilterError::UnclearDate)?.into()));
    }
    if column.field_type == FieldType::Number
        && let Some(number) = Number::read_percentage(text)
    {
        return Ok(Operand::Literal(number.into()));
    }
    // `1,500` could mean either number, so do not guess.
    if Number::read_grouped(text, ',').is_some() {
        return Err(FilterError::CommaInNumber);
    }
    match Value::read(text, column.field_type) {
        Value::Text(_) | Value::Null => Err(FilterError::WrongType {
            field: column.name().into(),
            field_type: column.field_type,
        }),
        value => Ok(Operand::Literal(value)),
    }
}

/// Whether an unquoted word is a number, a date, a boolean or a code of digits such as `007`,
/// rather than the name of a field.
fn is_literal(word: &str) -> bool {
    FieldType::infer(word, false) != FieldType::Text
        || is_date(word)
        || Number::read_percentage(word).is_some()
        || word.bytes().all(|byte| byte.is_ascii_digit())
}
