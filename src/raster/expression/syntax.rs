//! Parses the arithmetic of `--expr`.

use std::fmt;
use std::str::FromStr;

use super::operations::{BINARY_OPERATORS, FUNCTIONS, NEGATE, NOT, Operation, POWER};
use crate::raster::dimensions::SliceChoice;
use crate::text::clean;

/// The parser and the evaluator recurse, so an expression may have only so many parts.
const MAX_TOKENS: usize = 400;
/// Longer symbols come first, so that `<=` is not read as `<`.
const SYMBOLS: [&str; 23] = [
    "**", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "%", "^", "<", ">", "!", "(",
    ")", ",", ".", "&", "|", "=",
];

#[derive(Debug, thiserror::Error)]
pub(crate) enum SyntaxError {
    #[error("it ends too soon; write arithmetic such as \"(b4-b3)/(b4+b3)\"")]
    Unfinished,
    #[error("\"{0}\" is out of place; write arithmetic such as \"(b4-b3)/(b4+b3)\"")]
    Unexpected(String),
    #[error("there is no function \"{0}\", but {list}", list = FUNCTIONS.map(|function| function.name).join(", "))]
    UnknownFunction(String),
    #[error("{name} takes {count} {}", if *.count == 1 { "value" } else { "values" })]
    WrongCount { name: &'static str, count: usize },
    #[error("comparisons cannot be chained; write \"1 < b1 and b1 < 2\"")]
    Chained,
    #[error("it names no band, such as b1")]
    NoBand,
    #[error("it has more than {MAX_TOKENS} parts")]
    TooLong,
}

/// A name in an expression, such as `b4`, `nir`, `before`, `before.b4` or `t[level=850]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    /// The part before the dot.
    pub file: Option<String>,
    pub name: String,
    /// The steps at which some dimensions are held, or over which they are averaged.
    pub fixed: SliceChoice,
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Number(f64),
    /// An index into [`Expression::variables`].
    Variable(usize),
    Call(Operation, Vec<Node>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    text: String,
    /// The word before `=`, as in `ndvi = …`.
    label: Option<String>,
    pub(super) root: Node,
    /// Each name once, in the order in which they first appear.
    pub variables: Vec<Variable>,
}

#[derive(Clone, PartialEq)]
enum Token {
    Number(f64),
    Name(String),
    Symbol(&'static str),
    /// What stands between square brackets.
    Steps(String),
}

impl Token {
    fn unexpected(self) -> SyntaxError {
        SyntaxError::Unexpected(match self {
            Self::Number(number) => number.to_string(),
            Self::Name(name) => name,
            Self::Symbol(symbol) => symbol.into(),
            Self::Steps(steps) => format!("[{steps}]"),
        })
    }
}

/// Returns the first token of the text, and its length in bytes.
fn first_token(text: &str) -> Result<(Token, usize), SyntaxError> {
    let is_digit = |c: char| c.is_ascii_digit();
    if text.strip_prefix('.').unwrap_or(text).starts_with(is_digit) {
        let reach = text.find(|c: char| !is_digit(c) && !".eE+-".contains(c)).unwrap_or(text.len());
        let longest = (1..=reach).rev().find_map(|end| Some((text[..end].parse().ok()?, end)));
        if let Some((number, end)) = longest {
            return Ok((Token::Number(number), end));
        }
    }
    if let Some(quote) = text.chars().next().filter(|c| ['"', '\''].contains(c)) {
        let (name, _) = text[1..].split_once(quote).ok_or(SyntaxError::Unfinished)?;
        return Ok((Token::Name(name.into()), name.len() + 2));
    }
    if let Some(rest) = text.strip_prefix('[') {
        let (steps, _) = rest.split_once(']').ok_or(SyntaxError::Unfinished)?;
        return Ok((Token::Steps(steps.into()), steps.len() + 2));
    }
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
        // NumPy writes `and` and `or` with single signs.
        let meant = match symbol {
            "&" => "&&",
            "|" => "||",
            other => other,
        };
        return Ok((Token::Symbol(meant), symbol.len()));
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let token = match &text[..end] {
        "" => return Err(SyntaxError::Unexpected(text.chars().take(1).collect())),
        "and" => Token::Symbol("&&"),
        "or" => Token::Symbol("||"),
        "not" => Token::Symbol("!"),
        "nodata" | "nan" => Token::Number(f64::NAN),
        name => Token::Name(name.into()),
    };
    Ok((token, end))
}

struct Parser {
    /// The tokens that are left, the next one last.
    tokens: Vec<Token>,
    variables: Vec<Variable>,
}

impl Parser {
    fn next(&mut self) -> Result<Token, SyntaxError> {
        self.tokens.pop().ok_or(SyntaxError::Unfinished)
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        self.tokens.pop_if(|token| *token == Token::Symbol(symbol)).is_some()
    }

    fn close_bracket(&mut self) -> Result<(), SyntaxError> {
        if self.take(")") { Ok(()) } else { Err(self.next()?.unexpected()) }
    }

    /// Reads operands that are joined by operators of this precedence or a higher one.
    fn binary(&mut self, precedence: usize) -> Result<Node, SyntaxError> {
        /// As in Python, `not` takes in a whole comparison.
        const COMPARISON: usize = 2;
        let Some(operators) = BINARY_OPERATORS.get(precedence) else { return self.signed() };
        if precedence == COMPARISON && self.take("!") {
            return Ok(Node::Call(NOT, vec![self.binary(precedence)?]));
        }
        let mut node = self.binary(precedence + 1)?;
        let mut is_joined = false;
        while let Some(&operator) = operators.iter().find(|operator| self.take(operator.name)) {
            if precedence == COMPARISON && is_joined {
                return Err(SyntaxError::Chained);
            }
            is_joined = true;
            node = Node::Call(operator, vec![node, self.binary(precedence + 1)?]);
        }
        Ok(node)
    }

    /// A power binds more tightly than the sign before it.
    fn signed(&mut self) -> Result<Node, SyntaxError> {
        if self.take("-") {
            return Ok(Node::Call(NEGATE, vec![self.signed()?]));
        }
        self.take("+");
        let base = self.operand()?;
        if self.take("^") || self.take("**") {
            return Ok(Node::Call(POWER, vec![base, self.signed()?]));
        }
        Ok(base)
    }

    fn operand(&mut self) -> Result<Node, SyntaxError> {
        match self.next()? {
            Token::Number(number) => Ok(Node::Number(number)),
            Token::Symbol("(") => {
                let inner = self.binary(0)?;
                self.close_bracket()?;
                Ok(inner)
            }
            Token::Name(name) if self.take("(") => self.call(name),
            Token::Name(file) if self.take(".") => match self.next()? {
                Token::Name(name) => Ok(self.variable(Some(file), name)),
                other => Err(other.unexpected()),
            },
            Token::Name(name) => Ok(self.variable(None, name)),
            other => Err(other.unexpected()),
        }
    }

    fn call(&mut self, name: String) -> Result<Node, SyntaxError> {
        let known =
            FUNCTIONS.into_iter().find(|function| function.name.eq_ignore_ascii_case(&name));
        let function = known.ok_or(SyntaxError::UnknownFunction(name))?;
        let mut arguments = vec![self.binary(0)?];
        while self.take(",") {
            arguments.push(self.binary(0)?);
        }
        self.close_bracket()?;
        if arguments.len() != function.arity {
            return Err(SyntaxError::WrongCount { name: function.name, count: function.arity });
        }
        Ok(Node::Call(function, arguments))
    }

    fn variable(&mut self, file: Option<String>, name: String) -> Node {
        let mut fixed = SliceChoice::default();
        if let Some(Token::Steps(steps)) =
            self.tokens.pop_if(|token| matches!(token, Token::Steps(_)))
        {
            for piece in steps.split(',') {
                fixed = fixed.joined(piece.parse().unwrap_or_else(|_| SliceChoice::of_time(piece)));
            }
        }
        let variable = Variable { file, name, fixed };
        let known = self.variables.iter().position(|other| *other == variable);
        Node::Variable(known.unwrap_or_else(|| {
            self.variables.push(variable);
            self.variables.len() - 1
        }))
    }
}

impl Expression {
    /// What the result is called.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.text)
    }
}

/// The band that a name such as `b4` stands for, counted from 0.
pub(crate) fn band_number(name: &str) -> Option<usize> {
    name.strip_prefix(['b', 'B'])?.parse::<usize>().ok()?.checked_sub(1)
}

impl FromStr for Expression {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let text = clean(text).trim().to_owned();
        let mut tokens = Vec::new();
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let (token, length) = first_token(rest)?;
            tokens.insert(0, token);
            rest = rest[length..].trim_start();
            if tokens.len() > MAX_TOKENS {
                return Err(SyntaxError::TooLong);
            }
        }
        let label = match &tokens[..] {
            [.., Token::Symbol("="), Token::Name(label)] if band_number(label).is_none() => {
                Some(label.clone())
            }
            _ => None,
        };
        tokens.truncate(tokens.len() - if label.is_some() { 2 } else { 0 });
        let mut parser = Parser { tokens, variables: Vec::new() };
        let root = parser.binary(0)?;
        match parser.tokens.pop() {
            Some(token) => Err(token.unexpected()),
            None if parser.variables.is_empty() => Err(SyntaxError::NoBand),
            None => Ok(Self { text, label, root, variables: parser.variables }),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
