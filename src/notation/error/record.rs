//! Why a piece of a data format, such as WKT, EXIF tags or an NMEA sentence, gives no position.

use crate::coords::CrsError;
use crate::notation::axis::Axis;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum RecordError {
    /// `point` is the format's own spelling of that word.
    #[error("this {format} is a shape and not one position; give a {point}")]
    Shape { format: &'static str, point: &'static str },
    #[error("a {format} point needs two numbers")]
    XmlNumbers { format: &'static str },
    #[error("a WKT point needs two numbers; write POINT(lon lat)")]
    WktNumbers,
    #[error("a GeoJSON point needs two numbers; write [lon, lat]")]
    GeoJsonNumbers,
    #[error("an empty point has no position; write POINT(lon lat)")]
    EmptyWkt,
    #[error("an empty point has no position")]
    EmptyWkb,
    #[error("this WKB is cut short; copy all of it")]
    WkbCutShort,
    #[error("this point is not in degrees; give its system, as in SRID=3857;POINT(x y)")]
    PointNotInDegrees,
    #[error(
        "a box is west, south, east and north in degrees; for other units, add EPSG: and its code"
    )]
    BoxNotInDegrees,
    #[error("this names a system but no point; add x and y, or use it with --crs")]
    SystemWithoutPoint,
    #[error(transparent)]
    System(CrsError),
    #[error("the point lies outside EPSG:{code}; check the code and the order")]
    OutsideSystem { code: u32 },
    #[error("the hemisphere tag of the {} is not valid for that axis; check the tags", .0.name())]
    TagOfOtherAxis(Axis),
    #[error("the hemisphere tag of the {} contradicts the letter in the value; check the tags", .0.name())]
    TagAgainstLetter(Axis),
    #[error("the hemisphere tag of the {} contradicts the minus sign in the value; check the tags", .0.name())]
    TagAgainstMinus(Axis),
    #[error("the receiver has no fix, so the position fields are empty; use a later sentence")]
    NoFix,
    #[error("this NMEA sentence holds no position; use a GGA, RMC or GLL sentence")]
    OtherSentence,
    #[error("the NMEA position fields are not numbers; use another sentence")]
    NmeaNumbers,
}
