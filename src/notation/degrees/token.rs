//! Splits text into the tokens of an angle: numbers, signs, units, hemispheres and separators.

use super::hemisphere::Hemisphere;

/// No pair of angles has this many tokens. The limit keeps a search through a long text linear.
const MAX_TOKENS: usize = 32;
/// How many bytes ahead the tokenizer looks for an N or an S.
const LOOKAHEAD_BYTES: usize = 32;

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

/// An unsigned number, with the details of how it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// The number of digits before the point. Leading zeros count, because they distinguish `0117`
    /// (1°17') from `117`.
    pub whole_digits: usize,
    /// The number of digits after the point. It is at least 1 if the number has an exponent.
    pub decimals: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Degrees,
    Minutes,
    Seconds,
}

/// How to read a comma between two digits.
#[derive(Clone, Copy, PartialEq)]
pub enum Comma {
    Separates,
    IsDecimal,
}

/// The tokens at the start of a text, up to the first character that belongs to no token.
pub struct Tokens<'a> {
    pub list: Vec<Token>,
    /// The offset in the text after each token.
    pub ends: Vec<usize>,
    text: &'a str,
    /// The byte offset up to which the text has been tokenized.
    offset: usize,
    comma: Comma,
    /// The `m` or `M` just seen in `55m31s`. After it, an `s` in the same case means seconds and
    /// not south.
    minute_letter: Option<char>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, comma: Comma) -> Self {
        let list = Vec::new();
        let ends = Vec::new();
        let mut tokens = Self { list, ends, text, offset: 0, comma, minute_letter: None };
        while tokens.list.len() < MAX_TOKENS && tokens.advance().is_some() {}
        tokens
    }

    /// Whether the whole text was tokenized.
    pub fn covers_whole_text(&self) -> bool {
        self.rest().is_empty()
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn push(&mut self, token: Token, length: usize) {
        self.offset += length;
        self.list.push(token);
        self.ends.push(self.offset);
    }

    /// Reads one token or skips one space. Returns `None` at the end of the text, or if no token
    /// starts here.
    fn advance(&mut self) -> Option<()> {
        let after_digit = self.text[..self.offset].ends_with(|c: char| c.is_ascii_digit());
        let first = self.rest().chars().next()?;
        let before_digit = leading_digits(&self.rest()[first.len_utf8()..]) > 0;
        let token = match first {
            ' ' | '_' => {
                self.offset += 1;
                return Some(());
            }
            '0'..='9' => return self.read_number(),
            '.' if before_digit => return self.read_number(),
            '-' if after_digit && before_digit && self.has_latitude_letter() => Token::Colon,
            '-' | '+' => Token::Sign { negative: first == '-' },
            '°' | '*' => Token::Unit(Unit::Degrees),
            'o' if after_digit && before_digit => Token::Unit(Unit::Degrees),
            '\'' | '`' => Token::Unit(Unit::Minutes),
            '"' => Token::Unit(Unit::Seconds),
            ':' => Token::Colon,
            ',' | ';' | '/' | '|' | '~' => Token::Separator,
            _ => return self.read_word(after_digit),
        };
        self.push(token, first.len_utf8());
        Some(())
    }

    /// Whether a lone N or S occurs before this point or shortly after it. If so, `e` means east
    /// and is not an exponent, and `-` may join degrees to minutes.
    fn has_latitude_letter(&self) -> bool {
        let nearby = &self.text[..self.text.floor_char_boundary(self.offset + LOOKAHEAD_BYTES)];
        nearby.split(|c: char| !c.is_alphabetic()).any(|word| matches!(word, "N" | "S" | "n" | "s"))
    }

    /// Reads a number, and its unit too if that is written before the decimal point.
    fn read_number(&mut self) -> Option<()> {
        let rest = self.rest();
        let whole_digits = leading_digits(rest);
        let (whole, mut tail) = rest.split_at(whole_digits);
        // Nautical charts put the unit at the decimal point: 45'.6 is 45.6 minutes.
        let marks = [("°.", Unit::Degrees), ("'.", Unit::Minutes), ("\".", Unit::Seconds)];
        let marked = marks.iter().find_map(|&(mark, unit)| Some((tail.strip_prefix(mark)?, unit)));
        let marked = marked.filter(|(after, _)| leading_digits(after) > 0);
        // The text after the decimal point, in whichever way that point is written.
        let after_point = if let Some((after, _)) = marked {
            Some(after)
        } else if tail.starts_with(" .") && self.has_latitude_letter() {
            tail.strip_prefix(" .")
        } else if tail.starts_with(',') && self.comma == Comma::IsDecimal {
            tail.strip_prefix(',')
        } else {
            tail.strip_prefix('.')
        };
        let mut fraction = "";
        if let Some(after) = after_point.filter(|after| leading_digits(after) > 0) {
            (fraction, tail) = after.split_at(leading_digits(after));
        }
        // A second decimal point, as in `52.37.02`.
        if tail.strip_prefix('.').is_some_and(|after| leading_digits(after) > 0) {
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

    /// The length of an exponent such as `e-3` at the start of `tail`, or 0 if there is none.
    fn exponent_length(&self, tail: &str) -> usize {
        let Some(signed) = tail.strip_prefix(['e', 'E']) else { return 0 };
        let power = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        let is_exponent = (1..=3).contains(&leading_digits(power)) && !self.has_latitude_letter();
        if is_exponent { tail.len() - power.len() + leading_digits(power) } else { 0 }
    }

    /// Reads a word as a unit or a hemisphere. Any other word ends the tokens.
    fn read_word(&mut self, after_digit: bool) -> Option<()> {
        let rest = self.rest();
        let (word, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        // A word before `=` is a key, as in `s=4`.
        if after.starts_with('=') {
            return None;
        }
        let first = word.chars().next()?;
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
        let may_be_unit = after_digit
            && match word.len() {
                1 => true,
                2 => word.is_ascii() && Hemisphere::parse(&word[1..]).is_some(),
                _ => false,
            };
        // An `m` means minutes only after degrees. In `60 10m 15s` the degrees have no unit,
        // whereas `48 2 35m` ends with a height in metres.
        let follows_whole_number = matches!(
            self.list[..],
            [.., Token::Number(whole), Token::Number(_)] if whole.decimals == 0
        );
        let follows_degrees = self.list.contains(&Token::Unit(Unit::Degrees))
            || follows_whole_number && (self.has_latitude_letter() || after.contains(['s', 'S']));
        match (first, self.minute_letter.take()) {
            ('d' | 'D', _) if may_be_unit => self.push(Token::Unit(Unit::Degrees), 1),
            ('m' | 'M', _) if may_be_unit && follows_degrees => {
                self.minute_letter = Some(first);
                self.push(Token::Unit(Unit::Minutes), 1);
            }
            ('s', Some('m')) | ('S', Some('M')) if may_be_unit => {
                self.push(Token::Unit(Unit::Seconds), 1);
            }
            _ => self.push(Token::Hemisphere(Hemisphere::parse(word)?), word.len()),
        }
        Some(())
    }
}

/// How many digits the text starts with.
fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
