//! A PROJ string parsed into its parameters, so that they can be checked and adjusted before
//! proj4rs reads them.

use std::collections::BTreeMap;
use std::fmt;

/// Parameters that do not affect a horizontal position, or that would turn the axes away from east
/// and north.
const DROPPED_KEYS: &str =
    "axis czech geoidgrids geoid_crs no_defs title type vto_meter vunits wktext";

/// The parameters that proj4rs reads. It silently ignores any other.
const KNOWN_KEYS: &str = "a alpha approx azi b datum e ellps es f gamma geoc guam h hyperbolic \
    k k_0 lat_0 lat_1 lat_2 lat_ts lon_0 lon_1 lon_2 lonc nadgrids no_off no_rot no_uoff over pm \
    proj R R_A R_V R_a R_g R_h rf south tilt to_meter towgs84 units x_0 y_0 zone";

const DATUM_KEYS: [&str; 3] = ["datum", "nadgrids", "towgs84"];

/// The parameters by key. A flag such as `+south` has an empty value.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Definition(BTreeMap<String, String>);

/// The error for a parameter whose value is not a number or an angle.
#[derive(Debug)]
pub(super) struct BadValue {
    pub key: String,
}

/// Parses decimal degrees, radians with an `r`, or degrees, minutes and seconds. Each form may end
/// in a hemisphere letter.
fn parse_angle(text: &str) -> Option<f64> {
    let is_negative = text.starts_with('-') != text.ends_with(['W', 'w', 'S', 's']);
    let sign = if is_negative { -1.0 } else { 1.0 };
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    let text = text.strip_suffix(['N', 'n', 'E', 'e', 'S', 's', 'W', 'w']).unwrap_or(text);
    if let Some(radians) = text.strip_suffix(['r', 'R']) {
        return Some(sign * radians.parse::<f64>().ok()?.to_degrees());
    }
    let mut parts = text.split_terminator(['d', 'D', '°', '\'', '"']);
    let mut degrees: f64 = parts.next()?.parse().ok()?;
    for (part, parts_per_degree) in parts.zip([60.0, 3600.0]) {
        degrees += part.parse::<f64>().ok()? / parts_per_degree;
    }
    Some(sign * degrees)
}

fn is_listed_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

impl Definition {
    /// As in PROJ, the plus signs are optional, and the first value counts if a key is repeated.
    pub fn parse(text: &str) -> Self {
        let mut definition = Self(BTreeMap::new());
        for word in text.replace(" =", "=").replace("= ", "=").replace(", ", ",").split(' ') {
            let word = word.trim_start_matches('+');
            match word.split_once('=').unwrap_or((word, "")) {
                ("proj", "latlong" | "latlon" | "lonlat") => {
                    definition.set_default("proj", "longlat");
                }
                (key, _) if key.is_empty() || is_listed_in(DROPPED_KEYS, key) => {}
                (key, value) => definition.set_default(key, value),
            }
        }
        definition
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// The keys, in alphabetical order.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The value of a parameter as a finite number, or `None` if the parameter is absent.
    pub fn number(&self, key: &str) -> Result<Option<f64>, BadValue> {
        self.parsed(key, |text| text.parse().ok())
    }

    /// The value of an angle in degrees. PROJ also allows `2d20'14.025"E` and `0.5r`.
    pub fn degrees(&self, key: &str) -> Result<Option<f64>, BadValue> {
        self.parsed(key, parse_angle)
    }

    fn parsed(&self, key: &str, parse: fn(&str) -> Option<f64>) -> Result<Option<f64>, BadValue> {
        let Some(text) = self.get(key) else { return Ok(None) };
        match parse(text) {
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ => Err(BadValue { key: key.into() }),
        }
    }

    /// Sets a parameter, and replaces any value that it has.
    pub fn set(&mut self, key: &str, value: impl ToString) {
        self.0.insert(key.into(), value.to_string());
    }

    pub fn remove(&mut self, key: &str) -> Option<String> {
        self.0.remove(key)
    }

    /// Sets a parameter unless it has a value already.
    pub fn set_default(&mut self, key: &str, value: &str) {
        self.0.entry(key.into()).or_insert_with(|| value.into());
    }

    /// Replaces `+init` by the parameters of `base`, the system that it names. This definition's
    /// own parameters take precedence.
    pub fn inherit(&mut self, mut base: Self) {
        self.remove("init");
        if self.has_datum() {
            base.0.retain(|key, _| !DATUM_KEYS.contains(&key.as_str()));
        }
        if self.get("to_meter").is_some() {
            base.remove("units");
        }
        base.0.append(&mut self.0);
        *self = base;
    }

    pub fn has_datum(&self) -> bool {
        DATUM_KEYS.iter().any(|key| self.get(key).is_some())
    }

    pub fn has_unknown_key(&self) -> bool {
        self.0.keys().any(|key| !is_listed_in(KNOWN_KEYS, key))
    }

    /// The name of the coordinates' unit, for display.
    pub fn unit(&self) -> &str {
        if self.get("proj").is_some_and(|name| name.eq_ignore_ascii_case("longlat")) {
            return "°";
        }
        match (self.get("units"), self.get("to_meter")) {
            (Some("us-ft"), _) => "US ft",
            (Some(name), _) => name,
            (None, Some(metres)) => unit_of_length(metres.parse().unwrap_or(0.0)),
            (None, None) => "m",
        }
    }
}

/// Names the unit with this length. The match is approximate, because old surveys each had their
/// own foot, yard or chain, a few millionths apart.
fn unit_of_length(metres: f64) -> &'static str {
    // The length in metres, the relative tolerance and the name.
    const UNITS: [(f64, f64, &str); 7] = [
        (1200.0 / 3937.0, 1e-8, "US ft"),
        (1.0, 1e-4, "m"),
        (1000.0, 1e-4, "km"),
        (0.3048, 1e-4, "ft"),
        (0.9144, 1e-4, "yd"),
        (20.1168, 1e-4, "ch"),
        (0.201168, 1e-4, "link"),
    ];
    let found =
        UNITS.iter().find(|(length, tolerance, _)| (metres / length - 1.0).abs() < *tolerance);
    found.map_or("units", |&(_, _, name)| name)
}

impl fmt::Display for Definition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (key, value) in &self.0 {
            if value.is_empty() {
                write!(out, "+{key} ")?;
            } else {
                write!(out, "+{key}={value} ")?;
            }
        }
        Ok(())
    }
}
