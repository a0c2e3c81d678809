//! The number of a coordinate system in EPSG's or Esri's register.

use std::fmt;
use std::ops::RangeInclusive;

/// Esri uses EPSG's numbers for EPSG's systems, and these for its own. A number alone therefore
/// identifies a system, whichever authority is written before it.
const ESRI_CODES: RangeInclusive<u32> = 32_768..=199_999;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Code(pub u32);

impl Code {
    pub const WGS84: Self = Self(4326);
    pub const WEB_MERCATOR: Self = Self(3857);

    pub fn is_esri(self) -> bool {
        ESRI_CODES.contains(&self.0)
    }

    /// Reads an identifier in two parts, as WKT and PROJJSON have it.
    pub fn from_authority(authority: &str, code: &str) -> Option<Self> {
        match (authority.to_ascii_lowercase().as_str(), code.to_ascii_lowercase().as_str()) {
            ("epsg" | "esri", number) => number.trim().parse().ok().map(Self),
            ("ogc", "crs84" | "crs84h") => Some(Self::WGS84),
            ("ogc", "crs83") => Some(Self(4269)),
            ("ogc", "crs27") => Some(Self(4267)),
            _ => None,
        }
    }

    /// Reads `27700`, `EPSG:27700`, `ESRI:54030`, `CRS84`, `urn:ogc:def:crs:EPSG::27700`,
    /// `http://www.opengis.net/def/crs/EPSG/0/27700` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let lower = text.to_ascii_lowercase().replace([' ', '-', '_'], "");
        // A compound system is written `EPSG:27700+5701` or `urn:ogc:def:crs,crs:EPSG::27700,…`,
        // with the horizontal part first.
        let horizontal = lower.trim_start_matches("urn:ogc:def:crs,").split(['+', ',']).next()?;
        let words: Vec<_> = horizontal.split([':', '/', '#']).filter(|w| !w.is_empty()).collect();
        let has_authority = words.iter().any(|word| word.starts_with("epsg") || *word == "esri");
        match words[..] {
            [.., "wgs84" | "wgs1984"] => Some(Self::WGS84),
            [.., name] if name.starts_with("crs") => Self::from_authority("ogc", name),
            ["crs", number] => Self::from_authority("ogc", &format!("crs{number}")),
            [_, "102100" | "102113" | "900913"] => Some(Self::WEB_MERCATOR),
            [word] if word == lower || has_authority => {
                word.strip_prefix("epsg").unwrap_or(word).parse().ok().map(Self)
            }
            [.., number] if has_authority => number.parse().ok().map(Self),
            _ => None,
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let authority = if self.is_esri() { "ESRI" } else { "EPSG" };
        write!(out, "{authority}:{}", self.0)
    }
}
