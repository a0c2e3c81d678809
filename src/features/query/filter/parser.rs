//! From the words of a filter to its tree. `not` binds before `and`, and that before `or`.

use std::cmp::Ordering;

use super::tokens::{self, Mistake, Token};
use super::tree::{Condition, Operand};
use crate::features::number::Number;
use crate::features::query::column::Column;
use crate::features::{FeatureSet, FieldType, Value};

const DEEPEST: usize = 64;

type Parsed<T> = Result<T, Mistake>;
type Accepts = fn(Ordering) -> bool;

struct Parser<'a> {
    /// The next one last.
    tokens: Vec<(usize, Token)>,
    end: usize,
    set: &'a FeatureSet,
}

pub(super) fn parse(text: &str, set: &FeatureSet) -> Parsed<Condition> {
    let tokens = tokens::read(text)?.into_iter().rev().collect();
    let mut parser = Parser { tokens, end: text.len(), set };
    let condition = parser.any(0)?;
    match parser.next() {
        (_, Token::End) => Ok(condition),
        (at, _) => Err(mistake(at, "expected `and`, `or` or the end")),
    }
}

fn mistake(at: usize, cause: &str) -> Mistake {
    Mistake { at, cause: cause.into() }
}

fn negated_if(is_negated: bool, condition: Condition) -> Condition {
    if is_negated { Condition::Not(Box::new(condition)) } else { condition }
}

impl Parser<'_> {
    fn next(&mut self) -> (usize, Token) {
        self.tokens.pop().unwrap_or((self.end, Token::End))
    }

    fn place(&self) -> usize {
        self.tokens.last().map_or(self.end, |(at, _)| *at)
    }

    /// Takes the next token if it is one of these keywords or signs.
    fn takes(&mut self, spellings: &[&str]) -> bool {
        let is_one = |(_, token): &mut (usize, Token)| match token {
            Token::Word(word) => spellings.iter().any(|it| word.eq_ignore_ascii_case(it)),
            Token::Sign(sign) => spellings.contains(sign),
            _ => false,
        };
        self.tokens.pop_if(is_one).is_some()
    }

    fn expect(&mut self, spelling: &str) -> Parsed<()> {
        let is_there = self.takes(&[spelling]);
        is_there
            .then_some(())
            .ok_or_else(|| mistake(self.place(), &format!("expected `{spelling}`")))
    }

    fn separated<T>(
        &mut self,
        by: &[&str],
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.takes(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn any(&mut self, depth: usize) -> Parsed<Condition> {
        let all = |parser: &mut Self| parser.separated(&["and", "&&"], |it| it.factor(depth));
        self.separated(&["or", "||"], |parser| all(parser).map(Condition::All)).map(Condition::Any)
    }

    fn factor(&mut self, depth: usize) -> Parsed<Condition> {
        if depth == DEEPEST {
            Err(mistake(self.place(), "it is nested too deep"))
        } else if self.takes(&["not"]) {
            Ok(negated_if(true, self.factor(depth + 1)?))
        } else if self.takes(&["("]) {
            self.any(depth + 1).and_then(|inner| self.expect(")").map(|()| inner))
        } else {
            self.test()
        }
    }

    fn test(&mut self) -> Parsed<Condition> {
        let left = self.operand(None)?;
        let comparisons: [(&[&str], Accepts); 6] = [
            (&["=", "=="], Ordering::is_eq),
            (&["!=", "<>"], Ordering::is_ne),
            (&["<"], Ordering::is_lt),
            (&["<="], Ordering::is_le),
            (&[">"], Ordering::is_gt),
            (&[">="], Ordering::is_ge),
        ];
        if let Some((_, accepts)) = comparisons.into_iter().find(|(signs, _)| self.takes(signs)) {
            return self.compared(&left, accepts);
        }
        if self.takes(&["is"]) {
            let is_negated = self.takes(&["not"]);
            return self.expect("null").map(|()| negated_if(is_negated, Condition::IsNull(left)));
        }
        let is_negated = self.takes(&["not"]);
        let condition = if self.takes(&["like", "ilike"]) {
            match self.next() {
                (_, Token::Text(pattern) | Token::Quoted(pattern)) => {
                    Condition::Like(left, pattern.to_lowercase().chars().collect())
                }
                (at, _) => {
                    return Err(mistake(at, "expected a pattern in quotes, such as '%Lake%'"));
                }
            }
        } else if self.takes(&["in"]) {
            self.expect("(")?;
            let members =
                self.separated(&[","], |parser| parser.compared(&left, Ordering::is_eq))?;
            self.expect(")").map(|()| Condition::Any(members))?
        } else if self.takes(&["between"]) {
            let low = self.compared(&left, Ordering::is_ge)?;
            self.expect("and")?;
            Condition::All(vec![low, self.compared(&left, Ordering::is_le)?])
        } else if matches!(&left, Operand::Field(it) if it.field_type == FieldType::Boolean)
            && !is_negated
        {
            Condition::Compare(left, Ordering::is_eq, Operand::Literal(true.into()))
        } else {
            return Err(mistake(
                self.place(),
                "expected =, !=, <, >, like, in, between or is null",
            ));
        };
        Ok(negated_if(is_negated, condition))
    }

    fn compared(&mut self, left: &Operand, accepts: Accepts) -> Parsed<Condition> {
        let field = if let Operand::Field(column) = left { Some(column) } else { None };
        Ok(Condition::Compare(left.clone(), accepts, self.operand(field)?))
    }

    /// A value that is compared with a field must be of its type.
    fn operand(&mut self, beside: Option<&Column>) -> Parsed<Operand> {
        let (at, token) = self.next();
        let field = |name: &str| Column::named(name, self.set).map(Operand::Field);
        let (text, is_bare) = match token {
            Token::Word(word) if word.eq_ignore_ascii_case("null") => {
                return Err(mistake(at, "nothing equals null; write `is null` or `is not null`"));
            }
            Token::Word(word) if is_value(&word) => (word, true),
            Token::Word(name) => {
                let advice = if beside.is_some() { "; text goes in 'quotes'" } else { "" };
                return field(&name).map_err(|cause| mistake(at, &(cause + advice)));
            }
            Token::Quoted(name) => match field(&name) {
                Err(_) if beside.is_some() => (name, false),
                found => return found.map_err(|cause| mistake(at, &cause)),
            },
            Token::Text(text) => (text, false),
            Token::Sign(_) | Token::End => return Err(mistake(at, "expected a field or a value")),
        };
        let own = if is_bare { FieldType::of_text(&text, false) } else { FieldType::Text };
        let typed = beside.filter(|column| column.field_type != FieldType::Text);
        if typed.is_some() && Number::read_grouped(&text, ',').is_some() {
            return Err(mistake(at, "write numbers as 1500 or 1.5"));
        }
        match (Value::read(&text, typed.map_or(own, |column| column.field_type)), typed) {
            (Value::Text(_) | Value::Null, Some(Column { locator, field_type })) => {
                Err(mistake(at, &format!("this is no {field_type}, as {} is", locator.name)))
            }
            (Value::Null, None) => Ok(Operand::Literal("".into())),
            (value, _) => Ok(Operand::Literal(value)),
        }
    }
}

/// A number, a date or a boolean, and no field.
fn is_value(word: &str) -> bool {
    FieldType::of_text(word, false) != FieldType::Text
        || word.bytes().all(|byte| byte.is_ascii_digit())
}
