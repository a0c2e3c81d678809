//! Works out from a number format, such as `dd/mm/yyyy` or `00000`, what the numbers in its cells
//! stand for. The syntax is that of ECMA-376, part 1, section 18.8.31.
//!
//! Whatever only decorates a number is ignored: colours, currencies, units, thousands separators,
//! and the rounding of decimals. The cell then stays a number with all its digits.

use std::cmp::Ordering;

/// Excel's own limit on the length of a format.
pub(super) const MAX_CODE_CHARS: usize = 255;
/// Only the first three sections of a format are for numbers.
const MAX_SECTIONS: usize = 3;
const DEGREE_SIGNS: [char; 3] = ['°', 'º', '˚'];
/// A letter after this many decimals is a hemisphere, rather than a unit such as the watt.
const COORDINATE_DECIMALS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct NumberFormat {
    sections: Vec<Section>,
}

#[derive(Clone)]
pub(super) struct Section {
    /// The section is for the numbers that compare with the limit in one of these ways.
    condition: Option<(&'static [Ordering], f64)>,
    pub meaning: Meaning,
    /// The N, S, E or W that the section writes beside an angle.
    pub hemisphere: Option<char>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Meaning {
    Number,
    Percentage,
    /// Days since the workbook's epoch, with this many decimals of a second shown.
    Date {
        second_decimals: usize,
    },
    /// A time of day or a duration, in days.
    Time {
        shows_seconds: bool,
        is_elapsed: bool,
    },
    /// An angle that is stored as a time, with its degrees as the hours.
    AngleAsTime,
    /// Digits with leading zeros or with text among them, such as a postcode.
    Code(Vec<Token>),
    /// An angle whose digits are run together, so that 483000 is shown as 48°30'00".
    PackedAngle(Vec<Token>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Literal(char),
    /// A digit that is shown even if it is a leading zero.
    Zero,
    /// A digit that is left out if it is a leading zero.
    OptionalDigit,
    Point,
    Comma,
    Percent,
    /// The bar of a fraction or the E of an exponent.
    Arithmetic,
    /// A year, a day or an era.
    Calendar,
    MonthOrMinute,
    Hour,
    Second,
    /// Hours, minutes or seconds in brackets, which do not start again at the next larger unit.
    Elapsed,
}

impl Token {
    pub fn is_digit(self) -> bool {
        matches!(self, Self::Zero | Self::OptionalDigit)
    }
}

impl NumberFormat {
    /// The format that xlsx has built in under this number. Those that only decorate a number are
    /// left out. The numbers from 27 on are East Asian and Thai dates and times.
    pub fn built_in(id: u64) -> Self {
        Self::parse(match id {
            9 | 10 | 67 | 68 => "0%",
            14..=17 | 22 | 27..=31 | 36 | 50..=54 | 57 | 58 | 71..=74 | 77 | 81 => "y-m-d",
            18 | 20 | 32 | 34 | 55 | 75 => "h:mm",
            19 | 21 | 33 | 35 | 45 | 47 | 56 | 76 | 78 | 80 => "h:mm:ss",
            46 | 79 => "[h]:mm:ss",
            _ => return Self::default(),
        })
    }

    pub fn parse(code: &str) -> Self {
        let mut sections = Vec::new();
        let mut chars = code.chars().take(MAX_CODE_CHARS).peekable();
        while chars.peek().is_some() && sections.len() < MAX_SECTIONS {
            sections.push(Section::read(&mut chars));
        }
        Self { sections }
    }

    /// The section that shows this number, and whether the number keeps its minus sign there.
    pub fn section_for(&self, value: f64) -> Option<(&Section, bool)> {
        let has_conditions = self.sections.iter().any(|section| section.condition.is_some());
        let index = match self.sections.len() {
            _ if has_conditions => self.sections.iter().position(|it| it.accepts(value))?,
            2.. if value < 0.0 => 1,
            _ => 0,
        };
        let section = self.sections.get(index)?;
        // A section for negative numbers may write "S" in place of their sign.
        Some((section, self.sections.len() == 1 || section.hemisphere.is_none()))
    }
}

impl Section {
    /// Consumes the code up to the next semicolon.
    fn read(chars: &mut impl Iterator<Item = char>) -> Self {
        let mut tokens = Vec::new();
        let mut condition = None;
        // Letters outside quotes are kept together, because some form words such as "General".
        let mut letters = String::new();
        while let Some(c) = chars.next() {
            if c.is_ascii_alphabetic() || c == '/' && letters.starts_with(['A', 'a']) {
                letters.push(c);
                continue;
            }
            let is_exponent = letters.eq_ignore_ascii_case("e") && "+-".contains(c);
            if is_exponent {
                letters.clear();
            }
            push_letters(&std::mem::take(&mut letters), &mut tokens);
            match c {
                ';' => break,
                '"' => tokens.extend(chars.take_while(|&c| c != '"').map(Token::Literal)),
                '\\' => tokens.extend(chars.next().map(Token::Literal)),
                // These two pad the cell with the next character, or with its width.
                '*' | '_' => _ = chars.next(),
                '[' => {
                    let inside: String = chars.take_while(|&c| c != ']').collect();
                    condition = condition.or_else(|| read_condition(&inside));
                    push_bracketed(&inside, &mut tokens);
                }
                '0' => tokens.push(Token::Zero),
                '#' | '?' => tokens.push(Token::OptionalDigit),
                '.' => tokens.push(Token::Point),
                ',' => tokens.push(Token::Comma),
                '%' => tokens.push(Token::Percent),
                '/' => tokens.push(Token::Arithmetic),
                _ if is_exponent => tokens.push(Token::Arithmetic),
                _ => tokens.push(Token::Literal(c)),
            }
        }
        push_letters(&letters, &mut tokens);
        Self { condition, hemisphere: hemisphere_in(&tokens), meaning: meaning_of(tokens) }
    }

    fn accepts(&self, value: f64) -> bool {
        self.condition.is_none_or(|(orders, limit)| orders.contains(&value.total_cmp(&limit)))
    }
}

/// Reads a condition such as `<=99999`.
fn read_condition(text: &str) -> Option<(&'static [Ordering], f64)> {
    use Ordering::{Equal, Greater, Less};
    let limit = text.trim_start_matches(['<', '>', '=']);
    let orders: &[_] = match &text[..text.len() - limit.len()] {
        "<" => &[Less],
        "<=" => &[Less, Equal],
        ">" => &[Greater],
        ">=" => &[Greater, Equal],
        "=" => &[Equal],
        "<>" => &[Less, Greater],
        _ => return None,
    };
    Some((orders, limit.trim().parse().ok()?))
}

/// Adds the tokens for `[h]`, `[mm]` or `[ss]`. Other brackets hold a colour, a currency or a locale.
fn push_bracketed(inside: &str, tokens: &mut Vec<Token>) {
    let is_run_of =
        |letter| !inside.is_empty() && inside.chars().all(|c| c.eq_ignore_ascii_case(&letter));
    if is_run_of('h') {
        tokens.extend([Token::Elapsed, Token::Hour]);
    } else if is_run_of('m') {
        tokens.push(Token::Elapsed);
    } else if is_run_of('s') {
        tokens.extend([Token::Elapsed, Token::Second]);
    }
}

fn push_letters(letters: &str, tokens: &mut Vec<Token>) {
    let lower = letters.to_ascii_lowercase();
    if lower == "general" {
        return tokens.push(Token::OptionalDigit);
    }
    let length = lower.strip_suffix("am/pm").or(lower.strip_suffix("a/p")).unwrap_or(&lower).len();
    // A date has no digits before its letters. After digits, such letters are a unit or a hemisphere.
    let follows_digits = tokens.iter().any(|token| token.is_digit());
    tokens.extend(letters[..length].chars().map(|c| match c.to_ascii_lowercase() {
        _ if follows_digits => Token::Literal(c),
        'y' | 'd' => Token::Calendar,
        'm' => Token::MonthOrMinute,
        'h' => Token::Hour,
        's' => Token::Second,
        _ => Token::Literal(c),
    }));
}

fn has_degree_sign(tokens: &[Token]) -> bool {
    DEGREE_SIGNS.iter().any(|&sign| tokens.contains(&Token::Literal(sign)))
}

fn decimals_in(tokens: &[Token]) -> usize {
    let after_point = tokens.iter().skip_while(|&&token| token != Token::Point);
    after_point.filter(|token| token.is_digit()).count()
}

/// The hemisphere, if that is the only letter beside an angle.
fn hemisphere_in(tokens: &[Token]) -> Option<char> {
    let mut letters = tokens.iter().filter_map(|&token| match token {
        Token::Literal(c) if c.is_alphabetic() && !DEGREE_SIGNS.contains(&c) => Some(c),
        _ => None,
    });
    let letter = letters.next().filter(|&letter| "NSEW".contains(letter))?;
    let is_angle = has_degree_sign(tokens) || decimals_in(tokens) >= COORDINATE_DECIMALS;
    (is_angle && letters.next().is_none()).then_some(letter)
}

fn meaning_of(tokens: Vec<Token>) -> Meaning {
    let has = |token| tokens.contains(&token);
    let has_clock = has(Token::Hour) || has(Token::Second) || has(Token::Elapsed);
    if has(Token::Calendar) || has(Token::MonthOrMinute) && !has_clock {
        let fraction = tokens.iter().filter(|&&token| token == Token::Zero);
        return Meaning::Date { second_decimals: fraction.count() };
    }
    if has_clock && has_degree_sign(&tokens) {
        return Meaning::AngleAsTime;
    }
    if has_clock {
        return Meaning::Time {
            shows_seconds: has(Token::Second),
            is_elapsed: has(Token::Elapsed),
        };
    }
    if has(Token::Percent) {
        return Meaning::Percentage;
    }
    if has(Token::Arithmetic) || has(Token::Comma) {
        return Meaning::Number;
    }
    let whole = tokens.split(|&token| token == Token::Point).next().unwrap_or_default();
    let from_digits = whole.iter().skip_while(|token| !token.is_digit());
    let mut inner: Vec<_> = from_digits.copied().collect();
    inner.truncate(inner.iter().rposition(|token| token.is_digit()).map_or(0, |last| last + 1));
    if has_degree_sign(&inner) {
        return Meaning::PackedAngle(inner);
    }
    // Spaces and apostrophes between optional digits separate thousands.
    let is_separator = |c: char| c.is_whitespace() || "'’".contains(c);
    let has_inner_text =
        inner.iter().any(|&token| matches!(token, Token::Literal(c) if !is_separator(c)));
    let is_padded = inner.split_last().is_some_and(|(_, leading)| leading.contains(&Token::Zero));
    if (has_inner_text || is_padded) && !has(Token::Point) && !has_degree_sign(&tokens) {
        Meaning::Code(tokens)
    } else {
        Meaning::Number
    }
}
