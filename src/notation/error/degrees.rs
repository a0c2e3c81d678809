//! Why angles in degrees cannot be read.

use crate::coords::{CoordError, LatLon};
use crate::notation::axis::Axis;

const GIVE_BOTH: &str = "give both, as in lat=48.858 lon=2.340";
const WRITE_LETTERS: &str = "write N, S, E or W, or a sign";

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum DegreesError {
    #[error("{0}; check the digits and the order")]
    OutOfRange(#[source] CoordError),
    #[error("{error}; the {} comes first here, so try swapping the numbers", .leading.name())]
    Swapped { error: CoordError, leading: Axis },
    #[error("neither number can be a latitude, which is within -90 to 90")]
    NoLatitude,
    #[error(
        "not degrees: either NMEA ddmm.mmm without its letters ({}) or metres; \
         add N/S and E/W, or give the CRS",
        shown(*.0)
    )]
    MayBeNmea(LatLon),
    #[error(
        "not degrees, and no CRS is given; as Web Mercator metres it is {}; \
         write SRID=3857;POINT(x y) for that, or put the zone before UTM",
        shown(*.0)
    )]
    MayBeWebMercator(LatLon),
    #[error("these look like metres, not degrees; put the UTM zone first, or give the CRS")]
    Metres,
    #[error("a number is too large for degrees; check its decimal point")]
    TooLarge,
    #[error("cannot tell where the first angle ends; put a comma there")]
    Unseparated,
    #[error("a number has two decimal points; remove one, or write degrees as 52°37'02\"")]
    TwoDecimalPoints,
    #[error(
        "a number in brackets may be negative; write a minus sign or a hemisphere letter instead"
    )]
    Bracketed,
    #[error("fractional {part} are followed by {next}; only the last part may have decimals")]
    EarlyFraction { part: &'static str, next: &'static str },
    #[error("the {part} are {value}; they must be below 60")]
    SixtyOrMore { part: &'static str, value: f64 },
    #[error("a minus sign contradicts N or E; keep the sign or the letter")]
    MinusAgainstLetter,
    #[error("a plus sign contradicts S or W; keep the sign or the letter")]
    PlusAgainstLetter,
    #[error("two latitudes; mark the longitude with E or W")]
    TwoLatitudes,
    #[error("two longitudes; mark the latitude with N or S")]
    TwoLongitudes,
    #[error("{0} can mean north or south; {WRITE_LETTERS}")]
    NorthOrSouth(String),
    #[error("{0} can mean west or east; {WRITE_LETTERS}")]
    WestOrEast(String),
    #[error("{0} belongs to a language in which N, S or E has another meaning; {WRITE_LETTERS}")]
    MisleadingLanguage(String),
    #[error("the {} is missing or not a number; {GIVE_BOTH}", .0.name())]
    MissingAxis(Axis),
    #[error("the {} is not a number; {GIVE_BOTH}", .0.name())]
    LabelWithoutNumber(Axis),
    #[error("a hemisphere letter contradicts its label; latitudes are N or S, longitudes E or W")]
    LetterAgainstLabel,
    #[error("{cause}; write a {} such as {}", .axis.name(), example(*.axis))]
    Coordinate { axis: Axis, cause: CoordinateError },
}

/// Why a text is not one latitude, or one longitude.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum CoordinateError {
    #[error("the value is empty")]
    Empty,
    #[error("not an angle")]
    NotAngle,
    #[error("the letter marks a {}", .0.name())]
    OtherAxis(Axis),
    #[error("a minus sign may repeat or cancel S or W")]
    DoubleNegative,
    #[error("{} {degrees} is outside -{limit} to {limit}", .axis.name(), limit = .axis.limit())]
    OutOfRange { axis: Axis, degrees: f64 },
}

fn shown(position: LatLon) -> String {
    format!("{:.5}, {:.5}", position.lat(), position.lon())
}

fn example(axis: Axis) -> &'static str {
    match axis {
        Axis::Latitude => "48.858 or 48°51'29\"N",
        Axis::Longitude => "2.340 or 2°20'24\"E",
    }
}
