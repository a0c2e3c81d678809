//! The tokens that angles are written in.

use super::hemisphere::Hemisphere;

/// More than any pair of angles has. The limit keeps a search through long text linear.
const MOST_TOKENS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Number(Number),
    /// Digits with more than one decimal point.
    Malformed,
    Sign {
        negative: bool,
    },
    Unit(Unit),
    /// Joins degrees to minutes, or minutes to seconds.
    Colon,
    Hemisphere(Hemisphere),
    Separator,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// With leading zeros, which tell `0117` (1°17') from `117`.
    pub whole_digits: usize,
    pub decimals: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Degrees,
    Minutes,
    Seconds,
}

/// What a comma between two digits does.
#[derive(Clone, Copy, PartialEq)]
pub enum Comma {
    Separates,
    IsDecimal,
}

/// The tokens at the start of a text, up to the first thing that is none.
pub struct Tokens<'a> {
    pub list: Vec<Token>,
    /// The offset in the text after each token.
    pub ends: Vec<usize>,
    text: &'a str,
    at: usize,
    comma: Comma,
    /// The `m` of `55m31s`, after which an `s` of the same case is not south.
    minute_letter: Option<char>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, comma: Comma) -> Self {
        let list = Vec::new();
        let ends = Vec::new();
        let mut tokens = Self { list, ends, text, at: 0, comma, minute_letter: None };
        while tokens.list.len() < MOST_TOKENS && tokens.advance().is_some() {}
        tokens
    }

    pub fn cover_the_text(&self) -> bool {
        self.rest().is_empty()
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, token: Token, length: usize) {
        self.at += length;
        self.list.push(token);
        self.ends.push(self.at);
    }

    fn advance(&mut self) -> Option<()> {
        let after_digit = self.text[..self.at].ends_with(|c: char| c.is_ascii_digit());
        let first = self.rest().chars().next()?;
        let before_digit = digits(&self.rest()[first.len_utf8()..]) > 0;
        let token = match first {
            ' ' | '_' => {
                self.at += 1;
                return Some(());
            }
            '0'..='9' => return self.number(),
            '.' if before_digit => return self.number(),
            '-' if after_digit && before_digit && self.has_latitude_letter() => Token::Colon,
            '-' | '+' => Token::Sign { negative: first == '-' },
            '°' | '*' => Token::Unit(Unit::Degrees),
            'o' if after_digit && before_digit => Token::Unit(Unit::Degrees),
            '\'' | '`' => Token::Unit(Unit::Minutes),
            '"' => Token::Unit(Unit::Seconds),
            ':' => Token::Colon,
            ',' | ';' | '/' | '|' | '~' => Token::Separator,
            _ => return self.word(after_digit),
        };
        self.push(token, first.len_utf8());
        Some(())
    }

    /// Beside an N or S, `e` is east and not an exponent, and `-` may join degrees to minutes.
    fn has_latitude_letter(&self) -> bool {
        let nearby = &self.text[..self.text.floor_char_boundary(self.at + 32)];
        nearby.split(|c: char| !c.is_alphabetic()).any(|w| matches!(w, "N" | "S" | "n" | "s"))
    }

    fn number(&mut self) -> Option<()> {
        let rest = self.rest();
        let whole_digits = digits(rest);
        let (whole, mut tail) = rest.split_at(whole_digits);
        // Charts put the unit over the point: 45'.6 is 45.6 minutes.
        let marks = [("°.", Unit::Degrees), ("'.", Unit::Minutes), ("\".", Unit::Seconds)];
        let marked = marks.iter().find_map(|&(mark, unit)| Some((tail.strip_prefix(mark)?, unit)));
        let marked = marked.filter(|(after, _)| digits(after) > 0);
        let after_point = (marked.map(|(after, _)| after))
            .or(tail.strip_prefix('.'))
            .or(tail.strip_prefix(" .").filter(|_| self.has_latitude_letter()))
            .or(tail.strip_prefix(',').filter(|_| self.comma == Comma::IsDecimal));
        let mut fraction = "";
        if let Some(after) = after_point.filter(|after| digits(after) > 0) {
            (fraction, tail) = after.split_at(digits(after));
        }
        if tail.strip_prefix('.').is_some_and(|after| digits(after) > 0) {
            tail = tail.trim_start_matches(|c: char| c == '.' || c.is_ascii_digit());
            self.push(Token::Malformed, rest.len() - tail.len());
            return Some(());
        }
        let (exponent, tail) = tail.split_at(self.exponent_length(tail));
        let value = [whole, ".", fraction, exponent].concat().parse().ok()?;
        let decimals = fraction.len().max(usize::from(!exponent.is_empty()));
        self.push(Token::Number(Number { value, whole_digits, decimals }), rest.len() - tail.len());
        if let Some((_, unit)) = marked {
            self.push(Token::Unit(unit), 0);
        }
        Some(())
    }

    fn exponent_length(&self, tail: &str) -> usize {
        let Some(signed) = tail.strip_prefix(['e', 'E']) else { return 0 };
        let power = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        let is_exponent = (1..=3).contains(&digits(power)) && !self.has_latitude_letter();
        if is_exponent { tail.len() - power.len() + digits(power) } else { 0 }
    }

    fn word(&mut self, after_digit: bool) -> Option<()> {
        let rest = self.rest();
        let (word, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let first = word.chars().next().filter(|_| !after.starts_with('='))?;
        let unit = match word.to_ascii_lowercase().as_str() {
            "deg" | "degree" | "degrees" => Some(Unit::Degrees),
            "min" | "minute" | "minutes" => Some(Unit::Minutes),
            "sec" | "second" | "seconds" => Some(Unit::Seconds),
            _ => None,
        };
        if let Some(unit) = unit {
            self.push(Token::Unit(unit), word.len());
            return Some(());
        }
        // A hemisphere may follow a one-letter unit at once, as in `31sS`.
        let may_be_unit = after_digit && (word.len() == 1 || word.len() == 2 && word.is_ascii());
        let may_be_unit =
            may_be_unit && (word.len() == 1 || Hemisphere::named(&word[1..]).is_some());
        // In `60 10m 15s` the degrees have no mark, but `48 2 35m` ends with a height.
        let is_bare = matches!(self.list[..], [.., Token::Number(whole), Token::Number(_)] if whole.decimals == 0);
        let in_degrees = self.list.contains(&Token::Unit(Unit::Degrees))
            || is_bare && (self.has_latitude_letter() || after.contains(['s', 'S']));
        match (first, self.minute_letter.take()) {
            ('d' | 'D', _) if may_be_unit => self.push(Token::Unit(Unit::Degrees), 1),
            ('m' | 'M', _) if may_be_unit && in_degrees => {
                self.minute_letter = Some(first);
                self.push(Token::Unit(Unit::Minutes), 1);
            }
            ('s', Some('m')) | ('S', Some('M')) if may_be_unit => {
                self.push(Token::Unit(Unit::Seconds), 1);
            }
            _ => self.push(Token::Hemisphere(Hemisphere::named(word)?), word.len()),
        }
        Some(())
    }
}

/// How many digits the text starts with.
fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
