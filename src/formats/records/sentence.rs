//! Reads the NMEA sentences in a line. A log's track and a live receiver are both made from these.

use crate::coords::LatLon;
use crate::notation::{self, Validity};

const METRES_PER_SECOND_PER_KNOT: f64 = 1852.0 / 3600.0;
const METRES_PER_FOOT: f64 = 0.3048;
/// The types of sentence that carry a position.
const POSITION_SENTENCES: [&str; 4] = ["GGA", "RMC", "GLL", "GNS"];

/// One sentence, from its dollar sign on.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Sentence<'a> {
    text: &'a str,
    /// The type, which is `GGA` for `$GPGGA,…`.
    kind: &'a str,
}

/// What a sentence says about where the receiver is.
pub(in crate::formats) enum Content {
    Fix(LatLon),
    NoFix,
    Damaged,
    /// The sentence is about something else, such as satellites.
    Nothing,
}

/// The offset of the first sentence in a line, after any prefix such as a logger's timestamp.
pub(super) fn start_in(line: &str) -> Option<usize> {
    let mut starts = line.match_indices('$').map(|(start, _)| start);
    starts.find(|&start| Sentence::new(&line[start..]).is_some())
}

/// The sentences in a line. There are several if line ends were lost.
pub(in crate::formats) fn all_in(line: &str) -> impl Iterator<Item = Sentence<'_>> {
    line.match_indices('$').filter_map(|(start, _)| {
        let length = line[start + 1..].find('$').map_or(line.len() - start, |length| length + 1);
        Sentence::new(&line[start..start + length])
    })
}

impl<'a> Sentence<'a> {
    fn new(text: &'a str) -> Option<Self> {
        const ADDRESS_LENGTHS: std::ops::RangeInclusive<usize> = 4..=8;
        let is_address = |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit();
        let (address, rest) = text[1..].split_at(text[1..].bytes().take_while(is_address).count());
        if !ADDRESS_LENGTHS.contains(&address.len())
            || !address.starts_with(char::is_alphabetic)
            || !rest.starts_with(',')
        {
            return None;
        }
        // A maker's own sentence starts with P. Garmin's `$PGRMC` is no RMC.
        Some(Self { text, kind: if address.starts_with('P') { address } else { &address[2..] } })
    }

    pub fn is_about_position(self) -> bool {
        POSITION_SENTENCES.contains(&self.kind)
    }

    /// Reads the position, and passes anything that the user should know about it to `note`.
    pub fn read(self, note: impl FnOnce(String)) -> Content {
        if self.kind == "DTM" && !["W84", ""].contains(&self.field(1)) {
            let datum = self.field(1);
            note(format!(
                "the receiver uses the datum {datum}, but its positions are drawn as WGS84"
            ));
            return Content::Nothing;
        }
        if !self.is_about_position() {
            return Content::Nothing;
        }
        match notation::read_sentence(self.text) {
            notation::Sentence::Fix(position, validity) => {
                if validity == Validity::NotMeasured {
                    note(
                        "the receiver marks some positions as estimated, typed in or simulated"
                            .into(),
                    );
                }
                Content::Fix(position)
            }
            notation::Sentence::NoFix => Content::NoFix,
            notation::Sentence::Damaged => Content::Damaged,
        }
    }

    fn field(self, index: usize) -> &'a str {
        self.text.split([',', '*']).nth(index).unwrap_or_default()
    }

    /// The time of day, in seconds since midnight. It is written as `hhmmss.ss`.
    pub fn seconds(self) -> Option<f64> {
        let text = self.field(if self.kind == "GLL" { 5 } else { 1 });
        let digits = text.parse::<f64>().ok().filter(|digits| (0.0..240_000.0).contains(digits))?;
        let hours = (digits / 1e4).floor();
        let minutes = (digits / 100.0).floor() % 100.0;
        Some(hours * 3600.0 + minutes * 60.0 + digits % 100.0)
    }

    /// What an RMC sentence adds to the position.
    pub fn movement(self) -> Option<Movement> {
        let in_metres_per_second =
            |knots: f64| (knots * METRES_PER_SECOND_PER_KNOT * 100.0).round() / 100.0;
        (self.kind == "RMC").then(|| Movement {
            speed: self.field(7).parse().ok().map(in_metres_per_second),
            course: self.field(8).parse().ok(),
            date: parse_date(self.field(9)),
        })
    }

    /// What a GGA or a GNS sentence adds to the position.
    pub fn reception(self) -> Option<Reception> {
        let is_in_feet = self.kind == "GGA" && self.field(10).eq_ignore_ascii_case("F");
        let unit = if is_in_feet { METRES_PER_FOOT } else { 1.0 };
        ["GGA", "GNS"].contains(&self.kind).then(|| Reception {
            satellites: self.field(7).parse().ok(),
            altitude: self.field(9).parse().ok().map(|altitude: f64| altitude * unit),
        })
    }
}

#[derive(Default)]
pub(in crate::formats) struct Movement {
    /// In metres per second.
    pub speed: Option<f64>,
    pub course: Option<f64>,
    /// As `YYYY-MM-DD`.
    pub date: Option<String>,
}

#[derive(Default)]
pub(in crate::formats) struct Reception {
    pub satellites: Option<u32>,
    /// In metres.
    pub altitude: Option<f64>,
}

/// Converts `ddmmyy` to `YYYY-MM-DD`. GPS began in 1980, so the year is between 1980 and 2079.
fn parse_date(text: &str) -> Option<String> {
    let digits = text.parse::<u32>().ok().filter(|&digits| text.len() == 6 && digits > 0)?;
    let day = digits / 10_000;
    let month = digits / 100 % 100;
    let year = 1980 + (digits + 20) % 100;
    Some(format!("{year}-{month:02}-{day:02}"))
}
