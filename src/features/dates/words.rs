//! The words that occur in dates and in the headers above them. The lists were chosen by a language
//! model.

/// The names of each month in English, German, French, Spanish, Italian, Portuguese, Dutch, the
/// Scandinavian languages, Polish and Russian. An abbreviation is listed only if it is not the start
/// of a name.
const MONTHS: [&str; 12] = [
    "january januari jänner janvier enero gennaio janeiro stycznia января январь",
    "february februari février fevrier febrero febbraio fevereiro lutego февраля февраль",
    "march märz maerz mrz mars marzo março maart mrt marts marca марта",
    "april avril abril aprile kwietnia апреля апрель",
    "may mai mayo maggio maio mei maja мая май",
    "june juni juin junio giugno junho czerwca июня июнь",
    "july juli juillet julio luglio julho lipca июля июль",
    "august augustus augusti août aout agosto sierpnia августа",
    "september septembre septiembre setiembre settembre setembro września сентября сентябрь",
    "october oktober octobre octubre ottobre outubro października октября октябрь",
    "november novembre noviembre novembro listopada ноября ноябрь",
    "december dezember décembre decembre diciembre dicembre dezembro desember grudnia декабря декабрь",
];
const MIN_MONTH_LETTERS: usize = 3;

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday \
    montag dienstag mittwoch donnerstag freitag samstag sonntag \
    lundi mardi mercredi jeudi vendredi samedi dimanche \
    lunes martes miércoles jueves viernes sábado domingo";
const MIN_WEEKDAY_LETTERS: usize = 2;

/// The abbreviations of time zones that have one usual meaning, with their hours east of UTC.
const ZONES: [(&str, i64); 14] = [
    ("Z UT UTC GMT WET", 0),
    ("CET MEZ WEST BST", 1),
    ("CEST MESZ EET SAST", 2),
    ("EEST MSK EAT", 3),
    ("JST KST", 9),
    ("AEST", 10),
    ("AEDT", 11),
    ("NZST", 12),
    ("NZDT", 13),
    // RFC 5322 defines the names of the North American zones.
    ("EDT", -4),
    ("EST CDT", -5),
    ("CST MDT", -6),
    ("MST PDT", -7),
    ("PST", -8),
];

/// What people and programs write in place of a missing date.
const MISSING: &str = "- -- ? . na n/a n.a. #n/a nan nat null none unknown tbd tba \\n";

/// Parts of a header that announce dates.
const DATE_STEMS: &str = "date datum dato fecha time zeit дата 日 날짜";
/// Whole words of a header that announce dates.
const DATE_WORDS: &str = "day tag jour dia data dt dob when since until from to start end begin \
    born died due on at opened closed created updated modified observed recorded visited built \
    installed sampled surveyed collected reported issued expires founded";
/// Words of a header that announce codes, which may look like dates by chance.
const CODE_WORDS: &str = "version ver firmware build revision rev id code no nr number ref \
    reference serial sku part lot parcel ratio score size";

/// What a column's header says about whether its values are dates.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Dates,
    Codes,
    Unknown,
}

impl Subject {
    pub fn of(header: &str) -> Self {
        let header = header.to_lowercase();
        let has_word = |list: &str| {
            let mut words = header.split(|c: char| !c.is_alphabetic());
            words.any(|word| list.split(' ').any(|listed| listed == word))
        };
        if DATE_STEMS.split(' ').any(|stem| header.contains(stem)) {
            Self::Dates
        } else if has_word(CODE_WORDS) {
            Self::Codes
        } else if has_word(DATE_WORDS) {
            Self::Dates
        } else {
            Self::Unknown
        }
    }
}

/// The number, from 1, of the month with this name or abbreviation.
pub(super) fn month_named(word: &str) -> Option<i64> {
    let word = word.to_lowercase();
    let is_named = |names: &&str| abbreviates(&word, names, MIN_MONTH_LETTERS);
    MONTHS.iter().position(is_named).map(|index| index as i64 + 1)
}

pub(super) fn is_weekday(word: &str) -> bool {
    abbreviates(&word.to_lowercase(), WEEKDAYS, MIN_WEEKDAY_LETTERS)
}

fn abbreviates(word: &str, names: &str, min_letters: usize) -> bool {
    word.chars().count() >= min_letters && names.split(' ').any(|name| name.starts_with(word))
}

/// The hours by which the zone with this abbreviation is ahead of UTC.
pub(super) fn zone_named(word: &str) -> Option<i64> {
    let is_named = |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(word));
    ZONES.into_iter().find(|(names, _)| is_named(names)).map(|(_, hours)| hours)
}

pub(super) fn is_missing(text: &str) -> bool {
    MISSING.split(' ').any(|marker| marker.eq_ignore_ascii_case(text))
}
