//! Gives each case one verdict, by its worst point.

use super::cache::{Case, Encoding, Group, Position, Shard, System};
use super::measure::{Answer, Direction, Measurement, metres_between};

const TOLERANCE_M: f64 = 5.0;
/// A missing datum shift causes an error of up to about this size. A larger one is a bug, which no
/// mark excuses.
const MARKED_LIMIT_M: f64 = 2000.0;
/// Pieces of text that `{:?}` writes, and that a sentence for the user never has.
const DEBUG_TEXT: [&str; 8] = ["Some(", "Ok(", "Err(", ": None", " { ", "(\"", "\\\"", "\\u{"];

pub const LINE_HEADER: &str =
    "verdict\tcode\tname\tencoding\tdirection\tpoint\tmiss in metres\tmark or error\tinput";

/// The verdicts run from the best to the worst.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Verdict {
    /// PROJ or GDAL has no answer.
    NoReference,
    Within,
    WithinButMarked,
    /// GDAL's older EPSG data puts the file elsewhere than PROJ's, and mapglass agrees with PROJ.
    NewerData,
    /// GDAL or PROJ reads what it wrote as another system than it was asked to write, and mapglass
    /// gives the position in the one that was meant. For example, GDAL 3.6 loses some datums in a
    /// GeoTIFF, and garbles a prime meridian in grads.
    AsMeant,
    /// The result is off, and marked as approximate.
    Approximate,
    Refused,
    /// The result is off, and nothing says so.
    Wrong,
}

impl Verdict {
    fn of(measurement: &Measurement) -> Self {
        let Answer::Placed { miss_m, newer_miss_m, meant_miss_m, is_marked, .. } =
            measurement.answer
        else {
            return Self::Refused;
        };
        let point = measurement.point;
        let is_gdal_beyond = |limit_m: f64, other: Option<Position>| {
            point
                .position
                .zip(other)
                .is_some_and(|(gdal, other)| metres_between(gdal, other) > limit_m)
        };
        let agrees = |miss_m: Option<f64>| miss_m.is_some_and(|miss_m| miss_m <= TOLERANCE_M);
        if miss_m <= TOLERANCE_M {
            if is_marked { Self::WithinButMarked } else { Self::Within }
        } else if is_gdal_beyond(TOLERANCE_M, point.newer) && agrees(newer_miss_m) {
            Self::NewerData
        } else if agrees(meant_miss_m) {
            Self::AsMeant
        } else if is_marked {
            Self::Approximate
        } else {
            Self::Wrong
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::NoReference => "no reference",
            Self::Within | Self::WithinButMarked => "within 5 m",
            Self::NewerData => "newer EPSG data",
            Self::AsMeant => "as meant",
            Self::Approximate => "approximate",
            Self::Refused => "refused",
            Self::Wrong => "SILENTLY WRONG",
        }
    }
}

/// The result for one system in one encoding.
pub struct Judgement<'a> {
    pub system: &'a System,
    pub encoding: Encoding,
    pub verdict: Verdict,
    /// Whether a point is marked as approximate, but is too far off for that word.
    pub is_far_off: bool,
    pub has_debug_text: bool,
    pub has_crashed: bool,
    /// Whether a point has no mark although PROJ knows no datum shift for it.
    pub has_unmarked_ballpark: bool,
    /// The worst point, in the columns of [`LINE_HEADER`].
    pub line: String,
}

impl<'a> Judgement<'a> {
    pub fn new(shard: &Shard<'a>, case: &Case, measurements: &[Measurement]) -> Self {
        let worst = measurements.iter().max_by(|first, second| {
            let by_verdict = Verdict::of(first).cmp(&Verdict::of(second));
            by_verdict.then(miss_m(first).total_cmp(&miss_m(second)))
        });
        Self {
            system: shard.system,
            encoding: case.encoding,
            verdict: worst.map_or(Verdict::NoReference, Verdict::of),
            is_far_off: measurements.iter().any(is_far_off),
            has_debug_text: measurements.iter().any(|it| has_debug_text(message(it))),
            has_crashed: measurements.iter().any(|it| matches!(it.answer, Answer::Crashed)),
            // For a system with heights, PROJ can pass over a shift that the horizontal part has.
            has_unmarked_ballpark: shard.system.group != Group::WithHeight
                && measurements.iter().any(is_unmarked_ballpark),
            line: worst.map(|worst| line(shard, case, worst)).unwrap_or_default(),
        }
    }
}

/// The miss, which is infinite if mapglass gave no number.
fn miss_m(measurement: &Measurement) -> f64 {
    match measurement.answer {
        Answer::Placed { miss_m, .. } if !miss_m.is_nan() => miss_m,
        _ => f64::INFINITY,
    }
}

fn is_far_off(measurement: &Measurement) -> bool {
    Verdict::of(measurement) == Verdict::Approximate && miss_m(measurement) > MARKED_LIMIT_M
}

fn is_unmarked_ballpark(measurement: &Measurement) -> bool {
    measurement.point.is_ballpark
        && measurement.direction == Direction::ToXy
        && Verdict::of(measurement) == Verdict::Within
}

fn message<'a>(measurement: &'a Measurement) -> &'a str {
    match &measurement.answer {
        Answer::Placed { is_marked: true, notes, .. } if notes.is_empty() => "approximate",
        Answer::Placed { notes, .. } => notes,
        Answer::Refused(message) => message,
        Answer::Crashed => "mapglass crashed",
    }
}

fn has_debug_text(message: &str) -> bool {
    DEBUG_TEXT.iter().any(|piece| message.contains(piece))
}

fn line(shard: &Shard, case: &Case, measurement: &Measurement) -> String {
    let point = measurement.point;
    let (direction, [first, second]) = match measurement.direction {
        Direction::ToXy => ("lat,lon to x,y", point.source.unwrap()),
        Direction::ToLatLon => ("x,y to lat,lon", point.xy),
    };
    let miss = match measurement.answer {
        Answer::Placed { miss_m, .. } => format!("{miss_m:.1}"),
        _ => String::new(),
    };
    let columns = [
        Verdict::of(measurement).title(),
        &shard.system.code,
        &shard.name,
        case.encoding.title(),
        direction,
        &format!("{first},{second}"),
        &miss,
        &message(measurement).replace(['\n', '\t'], " "),
        &shard.system.input_path(point),
    ];
    columns.join("\t")
}
