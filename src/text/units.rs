//! Distances and areas in the user's units.

use super::number::{grouped, metric, significant};

const FOOT: f64 = 0.3048;
const MILE: f64 = 1609.344;
const NAUTICAL_MILE: f64 = 1852.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Units {
    #[default]
    Metric,
    Imperial,
    Nautical,
}

fn in_unit(value: f64, size: f64, name: &str) -> String {
    format!("{} {name}", significant(value / size, 4))
}

/// To the minute, or to the second if it is short.
pub(crate) fn duration(seconds: f64) -> String {
    match (seconds.round() as u64, (seconds / 60.0).round() as u64) {
        (seconds @ ..60, _) => format!("{seconds} s"),
        (seconds @ ..600, _) => format!("{} min {} s", seconds / 60, seconds % 60),
        (_, minutes @ ..60) => format!("{minutes} min"),
        (_, minutes @ ..2880) => format!("{} h {} min", minutes / 60, minutes % 60),
        (_, minutes) => format!("{} d {} h", minutes / 1440, minutes / 60 % 24),
    }
}

impl Units {
    pub const ALL: [Self; 3] = [Self::Metric, Self::Imperial, Self::Nautical];

    pub fn name(self) -> &'static str {
        ["metric", "imperial", "nautical"][self as usize]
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

    pub fn height(self, metres: f64) -> String {
        let (value, name) =
            if self == Self::Metric { (metres, "m") } else { (metres / FOOT, "ft") };
        format!("{}{} {name}", if value <= -0.5 { "-" } else { "" }, grouped(value.abs().round()))
    }

    pub fn speed(self, metres_a_second: f64) -> String {
        let (size, name) = [(1e3, "km/h"), (MILE, "mph"), (NAUTICAL_MILE, "kn")][self as usize];
        format!("{:.1} {name}", metres_a_second * 3600.0 / size)
    }

    pub fn area(self, square_metres: f64) -> String {
        let (size, name) = match (self, square_metres) {
            (Self::Metric, ..1e4) => (1.0, "m²"),
            (Self::Metric, ..1e6) => (1e4, "ha"),
            (Self::Metric, _) => (1e6, "km²"),
            (Self::Imperial, ..4047.0) => (FOOT * FOOT, "ft²"),
            (Self::Imperial, ..2.59e6) => (MILE * MILE / 640.0, "acres"),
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
    fn a_marathon_and_a_hectare() {
        assert_eq!(
            Units::ALL.map(|units| units.length(42_195.0)),
            ["42.2 km", "26.22 mi", "22.78 NM"]
        );
        assert_eq!([Units::Metric.area(1e4), Units::Imperial.area(1e4)], ["1 ha", "2.471 acres"]);
    }
}
