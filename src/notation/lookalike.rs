//! Postcodes, dates, ranges and other things that a lenient reader would take for a position.

use super::ReadError;
use super::tidy::is_digits;

/// Longer than any of the shapes here.
const LONGEST: usize = 48;

const UK_AREAS: &str = "AB AL B BA BB BD BH BL BN BR BS BT CA CB CF CH CM CO CR CT CV CW DA DD DE DG \
    DH DL DN DT DY E EC EH EN EX FK FY G GL GU GY HA HD HG HP HR HS HU HX IG IM IP IV JE KA KT KW KY \
    L LA LD LE LL LN LS LU M ME MK ML N NE NG NN NP NR NW OL OX PA PE PH PL PO PR RG RH RM S SA SE \
    SG SK SL SM SN SO SP SR SS ST SW SY TA TD TF TN TQ TR TS TW UB W WA WC WD WF WN WR WS WV YO ZE";
/// The routing keys of Eircodes that start like a latitude or a longitude.
const COMPASS_EIRCODES: &str = "N37 N39 N41 N91 W12 W23 W34 W91 E21 E25 E32 E34 E41 E45 E53 E91";
/// States and countries that go before a postcode and are also squares of the British grid.
const POSTAL_PREFIXES: &str = "HU NC ND NE NH NJ NL NM NO NT NV NY NZ SA SC SD SE SK TN";
const MONTHS: &str = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// The text with `A` for each letter and `9` for each digit.
fn shape_of(text: &str) -> Option<String> {
    let class = |c: char| match c {
        '0'..='9' => '9',
        _ if c.is_ascii_alphabetic() => 'A',
        _ => c,
    };
    (text.is_ascii() && text.len() <= LONGEST).then(|| text.chars().map(class).collect())
}

/// Whether it is a whole postcode with letters in it, which a geocoder can find as it stands.
pub(super) fn is_postcode(text: &str) -> bool {
    let Some(shape) = shape_of(text) else { return false };
    let has_none_of =
        |part: &str, letters: &str| !part.to_ascii_uppercase().contains(|c| letters.contains(c));
    // A locator is written `FK12ab`, and a geohash has no space.
    let is_mixed = text.contains(char::is_uppercase) && text.contains(char::is_lowercase);
    let is_british = shape.strip_suffix("9AA").is_some_and(|outward| {
        let area = text.split(|c: char| c.is_ascii_digit()).next().unwrap_or("");
        let district = outward.get(area.len()..).unwrap_or("").trim_end();
        is_among(UK_AREAS, area)
            && matches!(district, "9" | "99" | "9A")
            && has_none_of(&text[outward.len()..], "CIKMOV")
            && !(is_mixed && shape == "AA99AA")
    });
    let is_irish =
        shape.starts_with("A99") || text.get(..3).is_some_and(|key| is_among("D6W", key));
    let is_irish = is_irish && {
        let unique = text[3..].trim_start();
        unique.len() == 4
            && unique.bytes().all(|b| b.is_ascii_alphanumeric())
            && has_none_of(text, "BGIJLMOQSUZ")
            && (!is_digits(unique) || text.contains(' '))
            && !could_be_degrees(text)
    };
    is_british
        || is_irish
        || matches!(&*shape, "A9A 9A9" | "A9A9A9" | "A9A-9A9") && has_none_of(text, "DFIOQU")
        || matches!(
            &*shape,
            "9999 AA" | "9999AA" | "A9999AAA" | "A-9999" | "A-99999" | "AA-9999" | "AA-99999"
        )
        || matches!(&*shape, "AA 99999-9999" | "AA 99999 9999" | "AA 999 99")
            && is_among(POSTAL_PREFIXES, &text[..2])
}

/// Words without digits, and such a postcode before or after them.
pub(super) fn is_town_and_postcode(text: &str) -> bool {
    let words: Vec<_> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    let is_town =
        |words: &[&str]| !words.iter().any(|word| word.contains(|c: char| c.is_ascii_digit()));
    let fits = |code: &[&str], town| is_town(town) && is_postcode(&code.join(" "));
    (1..words.len().min(3)).any(|count| {
        let (first, rest) = words.split_at(count);
        let (others, last) = words.split_at(words.len() - count);
        fits(first, rest) || fits(last, others)
    })
}

/// `N37 E120` is an Eircode and a position alike.
fn could_be_degrees(text: &str) -> bool {
    let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
    let is_pair = is_among("NE NW EN WN", &letters);
    is_pair && text[3..].trim_start().starts_with(char::is_alphabetic)
}

/// Why a text that is all one date, time, range or number of some kind is no position.
pub(super) fn objection(text: &str) -> Option<ReadError> {
    let shape = shape_of(text)?;
    let groups: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|g| !g.is_empty()).collect();
    // Each run of digits as one: `9-9-9`.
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
        return Some(ReadError::new("this looks like a postcode, not a position; add its town"));
    }
    let most_decimals = text
        .split('.')
        .skip(1)
        .map(|after| after.bytes().take_while(u8::is_ascii_digit).count())
        .max();
    let kind = match &*outline {
        _ if is_date(text, &outline, &groups) => "a date",
        _ if is_times(&outline, &groups) => "a time",
        "9-9" | "9 - 9" | "9..9" => "a range",
        "9.9-9.9" | "9.9 - 9.9" | "9-9.9" | "9.9-9" | "9 - 9.9" | "9.9 - 9" | "9,9-9,9"
        | "9,9 - 9,9"
            if most_decimals.unwrap_or(groups[1].len()) < 3 =>
        {
            "a range"
        }
        "9/9" if groups[0].len() <= 4 => "a date or a fraction",
        "9.9.9.9" | "9.9.9.9/9" | "9.9.9.9:9"
            if groups[..4].iter().all(|group| group.parse::<u8>().is_ok()) =>
        {
            "an IP address"
        }
        "9.9.9" => "a version or a date",
        "9,9" if groups[1].len() > 1 && groups[1].starts_with('0') => "one number",
        "9,9,9" | "9,9,9,9" if groups[0].len() <= 3 && groups[1..].iter().all(|g| g.len() == 3) => {
            "one number"
        }
        _ if is_phone_number(&outline, &groups) => "a phone number or an id",
        _ => return None,
    };
    Some(ReadError::with_example(&format!("this looks like {kind}, not a position")))
}

fn is_date(text: &str, outline: &str, groups: &[&str]) -> bool {
    let within = |group: &str, most: u32| {
        group.len() <= 2 && group.parse().is_ok_and(|n| (1..=most).contains(&n))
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
            is_year(a) && is_day(b, c)
                || is_day(a, b) && is_year(c)
                // `5/16/11` is a tile as well, and is read as one with a doubt.
                || is_day(a, b) && c.len() == 2 && (date == "9-9-9" || date == "9/9/9" && groups.iter().any(is_padded))
        }
        ("9-9", [year, month]) => is_year(year) && within(month, 12),
        ("9AAA9" | "9AAA 9" | "9 AAA9" | "9 AAA 9" | "9-AAA-9", [day, year]) => {
            let month = text.trim_matches(|c: char| !c.is_ascii_alphabetic());
            within(day, 31) && is_among(MONTHS, month) && (year.len() == 2 || is_year(year))
        }
        _ => false,
    }
}

/// With a sign or a letter, colons are degrees and minutes.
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

/// Three or more whole numbers with a dash or an area code's brackets, or after a plus.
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

/// What else a text that was read as a position may well be.
pub(super) fn rival(text: &str) -> Option<&'static str> {
    let shape = shape_of(text)?;
    let letters = shape.bytes().take_while(|&b| b == b'A').count();
    let digits = shape.bytes().filter(|&b| b == b'9').count();
    let is_one_word = shape.bytes().all(|b| b == b'A' || b == b'9');
    Some(match &*shape {
        "A99 A999" | "A99A999" if is_among(COMPASS_EIRCODES, &text[..3]) => "an Eircode",
        "AA 9999" if is_among(POSTAL_PREFIXES, &text[..2]) => "a postcode",
        "A9999" | "A 9999" | "A99A" | "A99AA" => "a road's number or a postcode",
        "AA 99" | "AAAA 9999" | "999AA" | "99AAA" | "9 AAA" | "99 AAA" => "a name or an id",
        _ if letters == 4
            && digits >= 4
            && digits + 4 == text.len()
            && text.starts_with(char::is_lowercase) =>
        {
            "a name or an id"
        }
        // These letters put GEOREF, and MGRS without a zone, in the polar ice.
        _ if letters == 4
            && is_one_word
            && text[1..].starts_with(['A', 'B'])
            && digits + 4 == text.len() =>
        {
            "an id"
        }
        _ if letters == 3
            && digits < 10
            && shape.matches(' ').count() < 2
            && shape[3..].trim_start().len() == digits =>
        {
            "an id or a flight's number"
        }
        "99 99 99 99" | "99 99 99 99 99" | "99 99 99 99 99 99" => "a phone number",
        _ if shape.replace(['9', '.'], "") == "-" && !shape.starts_with('-') => "a range",
        _ => return None,
    })
}
