//! Formats lengths, heights, speeds and areas in the user's choice of units, and also durations and
//! bearings.

use super::number::{fixed, grouped, metric, significant};

// Lengths in metres.
const FOOT: f64 = 0.3048;
const MILE: f64 = 1609.344;
const NAUTICAL_MILE: f64 = 1852.0;
const ACRES_PER_SQUARE_MILE: f64 = 640.0;

const MINUTES_PER_DAY: u64 = 24 * 60;

/// The system of units in which measurements are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Units {
    #[default]
    Metric,
    Imperial,
    Nautical,
}

/// Formats an SI `value` to four significant digits, in a unit that equals `unit_size` SI units.
fn in_unit(value: f64, unit_size: f64, unit_name: &str) -> String {
    format!("{} {unit_name}", significant(value / unit_size, 4))
}

/// Formats a duration, as in "2 h 5 min". Seconds are shown only under ten minutes, and days only
/// from two days up.
pub(crate) fn duration(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as u64;
    let seconds = seconds.round() as u64;
    if seconds < 60 {
        format!("{seconds} s")
    } else if seconds < 10 * 60 {
        format!("{} min {} s", seconds / 60, seconds % 60)
    } else if minutes < 60 {
        format!("{minutes} min")
    } else if minutes < 2 * MINUTES_PER_DAY {
        format!("{} h {} min", minutes / 60, minutes % 60)
    } else {
        format!("{} d {} h", minutes / MINUTES_PER_DAY, minutes / 60 % 24)
    }
}

/// Formats a bearing to a tenth of a degree. One that rounds to 360° is written as 0°.
pub(crate) fn heading(degrees: f64) -> String {
    format!("{}°", fixed((degrees * 10.0).round() / 10.0 % 360.0, 1))
}

/// The nearest of the eight main points of the compass, for a bearing in degrees.
pub(crate) fn compass_point(degrees: f64) -> &'static str {
    ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][octant(degrees)]
}

/// An arrow that points this many degrees clockwise from up, and its ASCII fallback.
#[cfg(feature = "cli")]
pub(crate) fn arrow(degrees: f64) -> [&'static str; 2] {
    let unicode = ["↑", "↗", "→", "↘", "↓", "↙", "←", "↖"];
    let ascii = ["^", "/^", ">", "\\v", "v", "v/", "<", "^\\"];
    [unicode, ascii].map(|arrows| arrows[octant(degrees)])
}

fn octant(degrees: f64) -> usize {
    (degrees.rem_euclid(360.0) / 45.0).round() as usize % 8
}

impl Units {
    pub const ALL: [Self; 3] = [Self::Metric, Self::Imperial, Self::Nautical];

    pub fn name(self) -> &'static str {
        match self {
            Self::Metric => "metric",
            Self::Imperial => "imperial",
            Self::Nautical => "nautical",
        }
    }

    pub fn length(self, metres: f64) -> String {
        match self {
            Self::Metric if metres == 0.0 => "0 m".into(),
            Self::Metric => metric(metres, 4),
            Self::Imperial if metres < MILE / 4.0 => in_unit(metres, FOOT, "ft"),
            Self::Imperial => in_unit(metres, MILE, "mi"),
            Self::Nautical => in_unit(metres, NAUTICAL_MILE, "NM"),
        }
    }

    /// Formats a length to about two significant digits, as in "240 m" and "1.3 km".
    pub fn rough_length(self, metres: f64) -> String {
        let (size, name) = match self {
            Self::Metric if metres < 995.0 => (1.0, "m"),
            Self::Metric => (1e3, "km"),
            Self::Imperial if metres < MILE / 4.0 => (FOOT, "ft"),
            Self::Imperial => (MILE, "mi"),
            Self::Nautical => (NAUTICAL_MILE, "NM"),
        };
        let value = metres / size;
        let number = match value {
            ..10.0 => significant(value, 2),
            ..100.0 => grouped(value),
            _ => grouped((value / 10.0).round() * 10.0),
        };
        format!("{number} {name}")
    }

    /// The unit that suits a length, as its size in metres and its name.
    #[cfg(feature = "cli")]
    pub fn for_length(self, metres: f64) -> (f64, &'static str) {
        match self {
            Self::Metric if metres >= 1e3 => (1e3, "km"),
            Self::Imperial if metres >= MILE => (MILE, "mi"),
            Self::Imperial => (FOOT, "ft"),
            Self::Nautical if metres >= NAUTICAL_MILE / 10.0 => (NAUTICAL_MILE, "NM"),
            Self::Metric | Self::Nautical => (1.0, "m"),
        }
    }

    /// Formats a height in whole metres or feet.
    pub fn height(self, metres: f64) -> String {
        let (value, name) =
            if self == Self::Metric { (metres, "m") } else { (metres / FOOT, "ft") };
        let sign = if value <= -0.5 { "-" } else { "" };
        format!("{sign}{} {name}", grouped(value.abs().round()))
    }

    pub fn speed(self, metres_per_second: f64) -> String {
        let (size, name) = match self {
            Self::Metric => (1e3, "km/h"),
            Self::Imperial => (MILE, "mph"),
            Self::Nautical => (NAUTICAL_MILE, "kn"),
        };
        format!("{:.1} {name}", metres_per_second * 3600.0 / size)
    }

    /// Formats an area in the largest unit of which there is at least one. Nautical areas are
    /// always in square nautical miles.
    pub fn area(self, square_metres: f64) -> String {
        let (size, name) = match (self, square_metres) {
            (Self::Metric, ..1e4) => (1.0, "m²"),
            (Self::Metric, ..1e6) => (1e4, "ha"),
            (Self::Metric, _) => (1e6, "km²"),
            // An acre is about 4,047 m², and a square mile about 2.59 km².
            (Self::Imperial, ..4047.0) => (FOOT * FOOT, "ft²"),
            (Self::Imperial, ..2.59e6) => (MILE * MILE / ACRES_PER_SQUARE_MILE, "acres"),
            (Self::Imperial, _) => (MILE * MILE, "mi²"),
            (Self::Nautical, _) => (NAUTICAL_MILE * NAUTICAL_MILE, "NM²"),
        };
        in_unit(square_metres, size, name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_and_areas_are_converted_to_each_system() {
        assert_eq!(
            Units::ALL.map(|units| units.length(42_195.0)),
            ["42.2 km", "26.22 mi", "22.78 NM"]
        );
        assert_eq!([Units::Metric.area(1e4), Units::Imperial.area(1e4)], ["1 ha", "2.471 acres"]);
    }
}
