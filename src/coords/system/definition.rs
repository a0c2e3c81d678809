//! The parameters of a PROJ string, by key.

use std::collections::BTreeMap;
use std::fmt;

/// Parameters that do not affect a horizontal position.
const DROPPED_KEYS: &str = "geoidgrids geoid_crs no_defs title type vto_meter vunits wktext";

/// Parameters that every method takes to be 0 when they are absent.
const ZERO_BY_DEFAULT: [&str; 3] = ["lon_0", "x_0", "y_0"];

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

    /// Adds the parameters of `base` that this definition lacks.
    pub fn inherit(&mut self, mut base: Self) {
        base.0.append(&mut self.0);
        *self = base;
    }

    /// Removes the parameters with these keys, and returns them.
    pub fn split_off(&mut self, keys: &[&str]) -> Self {
        Self(self.0.extract_if(.., |key, _| keys.contains(&key.as_str())).collect())
    }

    /// The shortest form of a projection, so that equal projections have equal definitions.
    /// Defaults are left out, and a UTM zone is given by its number.
    pub fn simplified(mut self) -> Self {
        let value = |definition: &Self, key| definition.number(key).ok().flatten();
        for key in ZERO_BY_DEFAULT {
            // Krovak's central meridian has another default.
            if value(&self, key) == Some(0.0) && self.get("proj") != Some("krovak") {
                self.remove(key);
            }
        }
        let Some(lon) = value(&self, "lon_0") else { return self };
        let zone = (lon + 183.0) / 6.0;
        let is_south = self.get("y_0").is_some();
        let mut as_utm = Self::parse("proj=tmerc lat_0=0 k_0=0.9996 x_0=500000");
        as_utm.set("lon_0", lon);
        if is_south {
            as_utm.set("y_0", 10_000_000);
        }
        if self == as_utm && zone.fract() == 0.0 && (1.0..=60.0).contains(&zone) {
            let hemisphere = if is_south { "south" } else { "" };
            return Self::parse(&format!("proj=utm zone={zone} {hemisphere}"));
        }
        self
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // The method comes first, as is usual.
        let others = self.0.iter().filter(|(key, _)| *key != "proj");
        for (key, value) in self.0.get_key_value("proj").into_iter().chain(others) {
            if value.is_empty() {
                write!(out, "+{key} ")?;
            } else {
                write!(out, "+{key}={value} ")?;
            }
        }
        Ok(())
    }
}
