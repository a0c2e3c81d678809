//! Recognises postcodes, dates, ranges and other things that a lenient parser would mistake for a
//! position.
//!
//! Most tests look at the text's *shape*, in which each letter is `A` and each digit is `9`. The
//! shape of `SW1A 1AA` is `AA9A 9AA`.

use super::ReadError;
use super::error::{Lookalike, NoPosition, TextError};
use super::normalize::is_digits;

/// A longer text is not examined, and so is never taken for a lookalike.
const MAX_SHAPE_LENGTH: usize = 48;

/// The letters with which British postcodes start.
const UK_AREAS: &str = "AB AL B BA BB BD BH BL BN BR BS BT CA CB CF CH CM CO CR CT CV CW DA DD DE DG \
    DH DL DN DT DY E EC EH EN EX FK FY G GL GU GY HA HD HG HP HR HS HU HX IG IM IP IV JE KA KT KW KY \
    L LA LD LE LL LN LS LU M ME MK ML N NE NG NN NP NR NW OL OX PA PE PH PL PO PR RG RH RM S SA SE \
    SG SK SL SM SN SO SP SR SS ST SW SY TA TD TF TN TQ TR TS TW UB W WA WC WD WF WN WR WS WV YO ZE";
/// The routing keys of Eircodes that start like a latitude or a longitude.
const COMPASS_EIRCODES: &str = "N37 N39 N41 N91 W12 W23 W34 W91 E21 E25 E32 E34 E41 E45 E53 E91";
/// States and countries that go before a postcode and are also squares of the British grid.
const POSTAL_PREFIXES: &str = "HU NC ND NE NH NJ NL NM NO NT NV NY NZ SA SC SD SE SK TN";
const MONTHS: &str = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";

/// Whether `word`, in any case, is in a space-separated list.
fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// The text with `A` for each letter and `9` for each digit. Returns `None` for long or non-ASCII
/// text.
fn shape_of(text: &str) -> Option<String> {
    let class = |c: char| match c {
        '0'..='9' => '9',
        _ if c.is_ascii_alphabetic() => 'A',
        _ => c,
    };
    (text.is_ascii() && text.len() <= MAX_SHAPE_LENGTH).then(|| text.chars().map(class).collect())
}

/// Whether the text is a complete postcode with letters in it, which a geocoder can look up.
pub(super) fn is_postcode(text: &str) -> bool {
    let Some(shape) = shape_of(text) else { return false };
    let is_canadian =
        matches!(&*shape, "A9A 9A9" | "A9A9A9" | "A9A-9A9") && has_none_of(text, "DFIOQU");
    // Dutch and Argentine postcodes, and those with a country's letters, such as `D-80331`.
    let has_other_shape = matches!(
        &*shape,
        "9999 AA" | "9999AA" | "A9999AAA" | "A-9999" | "A-99999" | "AA-9999" | "AA-99999"
    );
    let has_postal_prefix = matches!(&*shape, "AA 99999-9999" | "AA 99999 9999" | "AA 999 99")
        && is_among(POSTAL_PREFIXES, &text[..2]);
    is_british_postcode(text, &shape)
        || is_eircode(text, &shape)
        || is_canadian
        || has_other_shape
        || has_postal_prefix
}

/// Whether the text is an area, a district and an inward code, as in `SW1A 1AA`.
fn is_british_postcode(text: &str, shape: &str) -> bool {
    let Some(outward) = shape.strip_suffix("9AA") else { return false };
    let area = text.split(|c: char| c.is_ascii_digit()).next().unwrap_or("");
    let district = outward.get(area.len()..).unwrap_or("").trim_end();
    // In mixed case, as in `FK12ab`, this shape is a Maidenhead locator.
    let is_mixed_case = text.contains(char::is_uppercase) && text.contains(char::is_lowercase);
    is_among(UK_AREAS, area)
        && matches!(district, "9" | "99" | "9A")
        && has_none_of(&text[outward.len()..], "CIKMOV")
        && !(is_mixed_case && shape == "AA99AA")
}

/// Whether the text is an Irish postcode: a routing key and a four-character identifier, as in
/// `D02 X285`.
fn is_eircode(text: &str, shape: &str) -> bool {
    let has_routing_key =
        shape.starts_with("A99") || text.get(..3).is_some_and(|key| is_among("D6W", key));
    if !has_routing_key {
        return false;
    }
    let identifier = text[3..].trim_start();
    identifier.len() == 4
        && identifier.bytes().all(|b| b.is_ascii_alphanumeric())
        && has_none_of(text, "BGIJLMOQSUZ")
        && (!is_digits(identifier) || text.contains(' '))
        && !could_be_degrees(text)
}

/// Whether the text avoids these upper-case letters, in either case. Each postal system leaves some
/// letters unused.
fn has_none_of(text: &str, letters: &str) -> bool {
    !text.to_ascii_uppercase().contains(|c| letters.contains(c))
}

/// Whether the text is words without digits, with a postcode (see [`is_postcode`]) before or after
/// them.
pub(super) fn is_town_and_postcode(text: &str) -> bool {
    let words: Vec<_> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    let is_town =
        |words: &[&str]| !words.iter().any(|word| word.contains(|c: char| c.is_ascii_digit()));
    let fits = |code: &[&str], town| is_town(town) && is_postcode(&code.join(" "));
    // A postcode takes one word or two.
    (1..words.len().min(3)).any(|count| {
        let (first, rest) = words.split_at(count);
        let (others, last) = words.split_at(words.len() - count);
        fits(first, rest) || fits(last, others)
    })
}

/// Whether an Eircode is also a position, as `N37 E120` is.
fn could_be_degrees(text: &str) -> bool {
    let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
    let is_pair = is_among("NE NW EN WN", &letters);
    is_pair && text[3..].trim_start().starts_with(char::is_alphabetic)
}

/// Returns an error if the whole text looks like a numeric postcode, a date, a time, a range or
/// some other kind of number.
pub(super) fn rejection(text: &str) -> Option<ReadError> {
    let shape = shape_of(text)?;
    let groups: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|g| !g.is_empty()).collect();
    // The outline is the shape with each run of digits shortened to one, such as `9-9-9` for a
    // date.
    let mut outline: Vec<u8> = shape.bytes().collect();
    outline.dedup_by(|a, b| a == b && *a == b'9');
    let outline = String::from_utf8(outline).ok()?;
    let is_padded = groups.iter().any(|group| group.starts_with('0'));
    let is_postcode = match &*shape {
        "999-9999" | "99-999" | "99999-999" | "99999-9999" | "9999-999" | "99.999-999" => true,
        "999 99" => is_padded,
        _ => false,
    };
    if is_postcode {
        return Some(ReadError::new(TextError::Postcode));
    }
    let kind = if is_date(text, &outline, &groups) {
        Lookalike::Date
    } else if is_times(&outline, &groups) {
        Lookalike::Time
    } else {
        kind_of_number(text, &outline, &groups)?
    };
    Some(ReadError::new(NoPosition::Lookalike(kind)))
}

/// Recognises ranges, fractions, IP addresses and the like. `groups` are the runs of digits.
fn kind_of_number(text: &str, outline: &str, groups: &[&str]) -> Option<Lookalike> {
    let max_decimals = text
        .split('.')
        .skip(1)
        .map(|after| after.bytes().take_while(u8::is_ascii_digit).count())
        .max();
    Some(match outline {
        "9-9" | "9 - 9" | "9..9" => Lookalike::Range,
        // With three decimals or more, these are more likely two coordinates.
        "9.9-9.9" | "9.9 - 9.9" | "9-9.9" | "9.9-9" | "9 - 9.9" | "9.9 - 9" | "9,9-9,9"
        | "9,9 - 9,9"
            if max_decimals.unwrap_or(groups[1].len()) < 3 =>
        {
            Lookalike::Range
        }
        "9/9" if groups[0].len() <= 4 => Lookalike::DateOrFraction,
        "9.9.9.9" | "9.9.9.9/9" | "9.9.9.9:9"
            if groups[..4].iter().all(|group| group.parse::<u8>().is_ok()) =>
        {
            Lookalike::IpAddress
        }
        "9.9.9" => Lookalike::VersionOrDate,
        "9,9" if groups[1].len() > 1 && groups[1].starts_with('0') => Lookalike::OneNumber,
        "9,9,9" | "9,9,9,9" if groups[0].len() <= 3 && groups[1..].iter().all(|g| g.len() == 3) => {
            Lookalike::OneNumber
        }
        _ if is_phone_number(outline, groups) => Lookalike::PhoneNumberOrId,
        _ => return None,
    })
}

/// Whether the text is a date in a common order. `groups` are its runs of digits.
fn is_date(text: &str, outline: &str, groups: &[&str]) -> bool {
    let within = |group: &str, max: u32| {
        group.len() <= 2 && group.parse().is_ok_and(|n| (1..=max).contains(&n))
    };
    let is_year =
        |group: &str| group.len() == 4 && (group.starts_with("19") || group.starts_with("20"));
    let is_day = |a, b| within(a, 31) && within(b, 12) || within(a, 12) && within(b, 31);
    let is_padded = |group: &&str| group.len() == 2 && group.starts_with('0');
    // A time or a count may follow.
    let date = outline.strip_suffix('A').unwrap_or(outline);
    let date = ["A9:9:9", "A9:9", " 9:9:9", " 9:9", ",9", ";9"]
        .iter()
        .find_map(|time| date.strip_suffix(time))
        .unwrap_or(date);
    match (date, groups) {
        ("9-9-9" | "9/9/9" | "9.9.9" | "9 9 9" | "9:9:9", [a, b, c, ..]) => {
            // `5/16/11` is a tile as well, and is read as one with a doubt.
            let allows_short_year =
                date == "9-9-9" || date == "9/9/9" && groups.iter().any(is_padded);
            let ends_with_year = is_year(c) || c.len() == 2 && allows_short_year;
            is_year(a) && is_day(b, c) || is_day(a, b) && ends_with_year
        }
        ("9-9", [year, month]) => is_year(year) && within(month, 12),
        ("9AAA9" | "9AAA 9" | "9 AAA9" | "9 AAA 9" | "9-AAA-9", [day, year]) => {
            let month = text.trim_matches(|c: char| !c.is_ascii_alphabetic());
            within(day, 31) && is_among(MONTHS, month) && (year.len() == 2 || is_year(year))
        }
        _ => false,
    }
}

/// Whether the text is one or more times of day, such as `10:30-11:45`. With a sign or a letter,
/// colons separate degrees and minutes instead.
fn is_times(outline: &str, groups: &[&str]) -> bool {
    let mut rest = groups;
    let mut times = outline.split([' ', '-', ',', '/', ';']).filter(|time| !time.is_empty());
    let is_signed = outline.starts_with('-') || outline.contains(" -9") || outline.contains(",-9");
    !is_signed
        && !groups.is_empty()
        && times.all(|time| {
            let is_time = matches!(time, "9:9" | "9:9:9")
                && rest.first().is_some_and(|hour| hour.parse().is_ok_and(|hour: u8| hour <= 24));
            rest = rest.get(time.matches('9').count()..).unwrap_or(&[]);
            is_time
        })
}

/// Whether the text is three or more whole numbers that follow a plus sign, or have a dash or a
/// bracketed area code.
fn is_phone_number(outline: &str, groups: &[&str]) -> bool {
    let is_dialled =
        outline.starts_with('+') && outline.matches('+').count() == 1 && !outline.contains(" -");
    let is_dashed =
        outline.starts_with(['9', '(']) && (outline.contains("9-9") || outline.contains(") 9"));
    // ISO 6709 has three, five or seven digits of longitude.
    let is_iso = outline == "+9-9-9"
        && groups[1].len() == groups[0].len() + 1
        && groups[0].len().is_multiple_of(2);
    groups.len() >= 3
        && outline.bytes().all(|b| b"9+-() ".contains(&b))
        && (is_dialled || is_dashed)
        && !is_iso
}

/// For a text that was read as a position, says what else it could well be, such as "a postcode".
pub(super) fn other_meaning(text: &str) -> Option<&'static str> {
    let shape = shape_of(text)?;
    match &*shape {
        "A99 A999" | "A99A999" if is_among(COMPASS_EIRCODES, &text[..3]) => Some("an Eircode"),
        "AA 9999" if is_among(POSTAL_PREFIXES, &text[..2]) => Some("a postcode"),
        "A9999" | "A 9999" | "A99A" | "A99AA" => Some("a road's number or a postcode"),
        "AA 99" | "AAAA 9999" | "999AA" | "99AAA" | "9 AAA" | "99 AAA" => Some("a name or an id"),
        "99 99 99 99" | "99 99 99 99 99" | "99 99 99 99 99 99" => Some("a phone number"),
        _ => id_or_range(text, &shape),
    }
}

/// Recognises the shapes that vary in length: three or four letters and a number, or two numbers
/// with a dash between them.
fn id_or_range(text: &str, shape: &str) -> Option<&'static str> {
    let letters = shape.bytes().take_while(|&b| b == b'A').count();
    let digits = shape.bytes().filter(|&b| b == b'9').count();
    let is_four_letters_and_number = letters == 4 && letters + digits == text.len();
    let is_three_letters_and_number = letters == 3
        && digits < 10
        && shape.matches(' ').count() < 2
        && shape[3..].trim_start().len() == digits;
    if is_four_letters_and_number && digits >= 4 && text.starts_with(char::is_lowercase) {
        Some("a name or an id")
    } else if is_four_letters_and_number && text[1..].starts_with(['A', 'B']) {
        // With A or B as its second letter, a GEOREF code lies south of 60°S.
        Some("an id")
    } else if is_three_letters_and_number {
        Some("an id or a flight's number")
    } else if shape.replace(['9', '.'], "") == "-" && !shape.starts_with('-') {
        Some("a range")
    } else {
        None
    }
}
