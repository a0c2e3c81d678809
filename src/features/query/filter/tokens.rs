//! The words of a filter.

const SIGNS: [&str; 13] = ["<=", ">=", "<>", "!=", "==", "&&", "||", "=", "<", ">", "(", ")", ","];

pub(super) struct Mistake {
    /// In bytes.
    pub at: usize,
    pub cause: String,
}

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    /// A keyword, a field or a number.
    Word(String),
    /// In double quotes, which SQL keeps for fields.
    Quoted(String),
    Text(String),
    Sign(&'static str),
    End,
}

/// Each with where it starts. The last is `End`.
pub(super) fn read(text: &str) -> Result<Vec<(usize, Token)>, Mistake> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let at = text.len() - rest.len();
        let mistake = |cause: &str| Mistake { at, cause: cause.into() };
        let (token, length) = if let Some(sign) = SIGNS.into_iter().find(|it| rest.starts_with(it))
        {
            (Token::Sign(sign), sign.len())
        } else if matches!(first, '\'' | '"') {
            let (inner, length) =
                quoted(rest, first).ok_or_else(|| mistake("this quote is never closed"))?;
            (if first == '"' { Token::Quoted(inner) } else { Token::Text(inner) }, length)
        } else {
            let is_end = |c: char| !c.is_alphanumeric() && !"_.:-+".contains(c);
            match rest.find(is_end).unwrap_or(rest.len()) {
                0 => return Err(mistake("this sign means nothing here")),
                length => (Token::Word(rest[..length].into()), length),
            }
        };
        tokens.push((at, token));
        rest = rest[length..].trim_start();
    }
    tokens.push((text.len(), Token::End));
    Ok(tokens)
}

/// What is within the quotes, where a doubled one stands for itself, and the length with them.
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
