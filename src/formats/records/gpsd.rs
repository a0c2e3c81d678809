//! Reads the JSON reports of gpsd, the GPS daemon, whether they come from its socket or from a log.
//! Several classes of report have the members `lat` and `lon`, but in `GST` those are errors in
//! metres, and in `TPV` they count only while the receiver has a fix.

use crate::coords::LatLon;
use crate::features::Time;
use crate::formats::json::{Document, Json};
use crate::formats::tracer::Xy;

/// The modes of a `TPV` report. Lower modes mean that there is no fix.
const MODE_2D: f64 = 2.0;
const MODE_3D: f64 = 3.0;
/// Unless it is scaled, an AIS report counts ten-thousandths of a minute.
const AIS_UNITS_PER_DEGREE: f64 = 600_000.0;
/// These types of AIS message count tenths of a minute.
const COARSE_AIS_TYPES: [f64; 2] = [17.0, 27.0];
const COARSE_AIS_UNITS_PER_DEGREE: f64 = 600.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    /// `TPV`: the receiver's time, position and velocity.
    Fix,
    /// `AIS`: a message from a ship.
    Ship,
    /// `POLL`: a list of the latest `TPV` reports, among others.
    Poll,
    /// `GST`: the errors of the fix.
    Errors,
    Other,
}

impl Class {
    pub fn of(object: &Json) -> Option<Self> {
        Some(match object.at("class").as_str()? {
            "TPV" => Self::Fix,
            "AIS" => Self::Ship,
            "POLL" => Self::Poll,
            "GST" => Self::Errors,
            "SKY" | "ATT" | "IMU" | "VERSION" | "DEVICES" | "DEVICE" | "WATCH" | "TOFF" | "PPS"
            | "OSC" | "RAW" | "SUBFRAME" | "RTCM2" | "RTCM3" | "ERROR" => Self::Other,
            _ => return None,
        })
    }
}

/// The longitude and latitude in a `TPV` report, if the receiver has a fix.
pub(super) fn position_of_fix(report: &Json) -> Option<Xy> {
    let point = [report.at("lon").as_f64()?, report.at("lat").as_f64()?];
    (report.at("mode").as_f64()? >= MODE_2D).then_some(point)
}

/// The longitude and latitude in an `AIS` report. A ship that has none sends 181 and 91.
pub(super) fn position_of_ship(report: &Json) -> Option<Xy> {
    let is_coarse = report.at("type").as_f64().is_some_and(|kind| COARSE_AIS_TYPES.contains(&kind));
    let units_per_degree = match report.at("scaled") {
        Json::Boolean(false) if is_coarse => COARSE_AIS_UNITS_PER_DEGREE,
        Json::Boolean(false) => AIS_UNITS_PER_DEGREE,
        _ => 1.0,
    };
    let lat = report.at("lat").as_f64()? / units_per_degree;
    let lon = report.at("lon").as_f64()? / units_per_degree;
    LatLon::new(lat, lon).is_ok().then_some([lon, lat])
}

/// What a report means to a client that follows the receivers.
pub(crate) enum Report {
    /// The list of receivers.
    Receivers {
        is_empty: bool,
    },
    Unplugged {
        receiver: String,
    },
    NoFix {
        receiver: String,
    },
    Fix {
        receiver: String,
        fix: Fix,
    },
    Other,
}

/// Lengths are in metres, and the speed is in metres per second.
pub(crate) struct Fix {
    pub position: LatLon,
    pub is_3d: bool,
    pub accuracy: Option<f64>,
    pub speed: Option<f64>,
    pub course: Option<f64>,
    pub altitude: Option<f64>,
    pub time: Option<Time>,
}

impl Report {
    /// Returns `None` unless the line is a JSON object with a `class`.
    pub fn read(line: &str) -> Option<Self> {
        let Document { value: report, rest: Ok(_) } = Document::parse(line) else { return None };
        let receiver = report.at("device").as_str().or(report.at("path").as_str());
        let receiver = receiver.unwrap_or("GPS").to_owned();
        Some(match report.at("class").as_str()? {
            "DEVICES" => {
                Self::Receivers { is_empty: !matches!(report.at("devices"), Json::List(_)) }
            }
            "DEVICE" if report.at("activated").as_f64() == Some(0.0) => {
                Self::Unplugged { receiver }
            }
            "TPV" if report.at("mode").as_f64().is_none_or(|mode| mode < MODE_2D) => {
                Self::NoFix { receiver }
            }
            "TPV" => Fix::read(&report).map_or(Self::Other, |fix| Self::Fix { receiver, fix }),
            _ => Self::Other,
        })
    }
}

impl Fix {
    fn read(report: &Json) -> Option<Self> {
        let number = |key: &str| report.at(key).as_f64();
        let [lon, lat] = position_of_fix(report)?;
        Some(Self {
            position: LatLon::new(lat, lon).ok()?,
            is_3d: number("mode")? >= MODE_3D,
            // `eph` is the horizontal error. `epx` and `epy` are its two components.
            accuracy: number("eph").or_else(|| Some(number("epx")?.max(number("epy")?))),
            speed: number("speed"),
            course: number("track"),
            altitude: number("altMSL").or(number("alt")),
            time: report.at("time").as_str().and_then(Time::parse),
        })
    }
}
