//! Splits the text of a filter into tokens.

use crate::features::error::FilterError;

/// Two-character symbols come first, so that `<=` is not read as `<` and `=`.
const SYMBOLS: [&str; 13] =
    ["<=", ">=", "<>", "!=", "==", "&&", "||", "=", "<", ">", "(", ")", ","];

/// An error in a filter.
pub(super) struct ParseError {
    /// Where in the text the error is, in bytes.
    pub offset: usize,
    pub cause: FilterError,
}

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    /// A keyword, a field name, or an unquoted number or date.
    Word(String),
    /// Text in double quotes, which SQL uses for field names.
    Quoted(String),
    /// Text in single quotes.
    Text(String),
    /// An operator, a bracket or a comma.
    Symbol(&'static str),
    End,
}

/// Returns the tokens, each with the byte offset at which it starts. The last is `Token::End`.
pub(super) fn read(text: &str) -> Result<Vec<(usize, Token)>, ParseError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();
        let (token, length) =
            next_token(rest, first).map_err(|cause| ParseError { offset, cause })?;
        tokens.push((offset, token));
        rest = rest[length..].trim_start();
    }
    tokens.push((text.len(), Token::End));
    Ok(tokens)
}

/// Reads the token at the start of `text`, whose first character is `first`. Returns the token and
/// its length in bytes.
fn next_token(text: &str, first: char) -> Result<(Token, usize), FilterError> {
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| text.starts_with(symbol)) {
        return Ok((Token::Symbol(symbol), symbol.len()));
    }
    if matches!(first, '\'' | '"') {
        let (inner, length) = quoted(text, first).ok_or(FilterError::UnclosedQuote)?;
        let token = if first == '"' { Token::Quoted(inner) } else { Token::Text(inner) };
        return Ok((token, length));
    }
    // A word may contain the punctuation of numbers and times, as in `2024-05-01T12:00+02:00`.
    let ends_word = |c: char| !c.is_alphanumeric() && !"_.:-+/%".contains(c);
    match text.find(ends_word).unwrap_or(text.len()) {
        0 => Err(FilterError::UnexpectedCharacter),
        length => Ok((Token::Word(text[..length].into()), length)),
    }
}

/// Reads a quoted string, in which a doubled quote stands for one quote. Returns the content and
/// the length including the quotes, or `None` if there is no closing quote.
fn quoted(text: &str, quote: char) -> Option<(String, usize)> {
    let mut inner = String::new();
    let mut rest = &text[1..];
    loop {
        let (part, after) = rest.split_once(quote)?;
        inner += part;
        let Some(more) = after.strip_prefix(quote) else {
            return Some((inner, text.len() - after.len()));
        };
        inner.push(quote);
        rest = more;
    }
}
