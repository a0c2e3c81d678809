//! Formats a position as text, in each of the supported notations.

mod precision;
mod sexagesimal;

pub(crate) use precision::Precision;

use super::grids::national::NationalGrid;
use super::grids::{geohash, h3, maidenhead, mgrs, plus_code, utm};
use crate::coords::LatLon;
use crate::text::number::{decimals_for, fixed};

/// A way to write a position. [`read`](super::read) can parse everything that it writes.
///
/// ```
/// use mapglass::{coords::LatLon, notation::Notation};
/// let paris = LatLon::new(48.858, 2.34)?;
/// assert_eq!(Notation::Mgrs.write(paris), "31U DQ 51588 11880");
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    /// Decimal degrees, latitude first: `48.858000, 2.340000`.
    #[default]
    Decimal,
    /// Degrees, minutes and seconds: `48°51'28.8"N 2°20'24.0"E`.
    Dms,
    /// Degrees and decimal minutes: `48°51.480'N 2°20.400'E`.
    Ddm,
    /// UTM with its latitude band, or UPS near a pole: `31U 451589 5411880`.
    Utm,
    /// The Military Grid Reference System: `31U DQ 51588 11880`.
    Mgrs,
    /// A full plus code (Open Location Code).
    PlusCode,
    /// A geohash, after `geohash:` where it could be taken for something else.
    Geohash,
    /// A Maidenhead locator.
    Maidenhead,
    /// An RFC 5870 URI: `geo:48.858000,2.340000`.
    GeoUri,
    /// Well-known text, longitude first: `POINT(2.340000 48.858000)`.
    Wkt,
    /// A GeoJSON point.
    GeoJson,
    /// The Web Mercator tile that holds the position, as `z/x/y`.
    Tile,
    /// A link to openstreetmap.org, with a marker.
    OsmLink,
    /// An Ordnance Survey grid reference, in Great Britain only: `SU 12244 42194`.
    Osgb,
    /// An Irish grid reference, on the island of Ireland only: `J 35795 27695`.
    Irish,
    /// The index of an H3 cell.
    H3,
    /// A link to Google Maps, with a marker.
    GoogleLink,
    /// A link to Apple Maps, with a marker.
    AppleLink,
}

/// The error for a position outside the area of a national grid.
///
/// ```
/// use mapglass::{coords::LatLon, notation::Notation};
/// let error = Notation::Irish.try_write(LatLon::new(48.858, 2.34)?).unwrap_err();
/// assert!(error.to_string().starts_with("the position is outside Ireland"));
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the position is outside {area}, where {} applies; utm and mgrs apply everywhere", notation.name())]
pub struct OutsideGrid {
    notation: Notation,
    area: &'static str,
}

impl Notation {
    /// The notations that are listed by default, as `locate` does.
    pub(crate) const ALL: [Self; 13] = [
        Self::Decimal,
        Self::Dms,
        Self::Ddm,
        Self::Utm,
        Self::Mgrs,
        Self::PlusCode,
        Self::Geohash,
        Self::Maidenhead,
        Self::GeoUri,
        Self::Wkt,
        Self::GeoJson,
        Self::Tile,
        Self::OsmLink,
    ];

    /// Every notation that the user can choose by name: `ALL`, and those that are printed only on
    /// request.
    pub(crate) const NAMED: [Self; 18] = {
        let mut named = [Self::Decimal; 18];
        let (listed, on_request) = named.split_at_mut(Self::ALL.len());
        listed.copy_from_slice(&Self::ALL);
        on_request.copy_from_slice(&[
            Self::GoogleLink,
            Self::AppleLink,
            Self::Osgb,
            Self::Irish,
            Self::H3,
        ]);
        named
    };

    /// The notation's name as one lower-case word, as used in flag values and JSON keys.
    ///
    /// ```
    /// assert_eq!(mapglass::notation::Notation::PlusCode.name(), "pluscode");
    /// ```
    pub fn name(self) -> &'static str {
        self.name_and_title().0
    }

    /// The notation's name for display, at most 11 characters long.
    pub(crate) fn title(self) -> &'static str {
        self.name_and_title().1
    }

    fn name_and_title(self) -> (&'static str, &'static str) {
        match self {
            Self::Decimal => ("decimal", "decimal"),
            Self::Dms => ("dms", "DMS"),
            Self::Ddm => ("ddm", "DDM"),
            Self::Utm => ("utm", "UTM"),
            Self::Mgrs => ("mgrs", "MGRS"),
            Self::PlusCode => ("pluscode", "plus code"),
            Self::Geohash => ("geohash", "geohash"),
            Self::Maidenhead => ("maidenhead", "Maidenhead"),
            Self::GeoUri => ("geo", "geo: URI"),
            Self::Wkt => ("wkt", "WKT"),
            Self::GeoJson => ("geojson", "GeoJSON"),
            Self::Tile => ("tile", "tile"),
            Self::OsmLink => ("osm", "OSM link"),
            Self::Osgb => ("osgb", "OS grid"),
            Self::Irish => ("irish", "Irish grid"),
            Self::H3 => ("h3", "H3"),
            Self::GoogleLink => ("google", "Google Maps"),
            Self::AppleLink => ("apple", "Apple Maps"),
        }
    }

    /// Writes the position to a metre or better. A Maidenhead locator stops at about
    /// 20 m, and a tile and a link are at zoom 16. Where a national grid does not apply,
    /// this gives decimal degrees; [`try_write`](Self::try_write) gives an error.
    ///
    /// ```
    /// use mapglass::{coords::LatLon, notation::Notation};
    /// let pole = LatLon::new(90.0, 0.0)?;
    /// assert_eq!(Notation::Utm.write(pole), "Z 2000000 2000000");
    /// # Ok::<(), mapglass::coords::CoordError>(())
    /// ```
    pub fn write(self, position: LatLon) -> String {
        self.write_within(position, Precision::default())
    }

    /// Like [`write`](Self::write), but returns an error where a national grid does not apply.
    ///
    /// ```
    /// use mapglass::{coords::LatLon, notation::Notation};
    /// assert!(Notation::Osgb.try_write(LatLon::new(51.179, -1.826)?).is_ok());
    /// assert!(Notation::Osgb.try_write(LatLon::new(48.858, 2.34)?).is_err());
    /// # Ok::<(), mapglass::coords::CoordError>(())
    /// ```
    pub fn try_write(self, position: LatLon) -> Result<String, OutsideGrid> {
        let (grid, area) = match self {
            Self::Osgb => (NationalGrid::British, "Great Britain"),
            Self::Irish => (NationalGrid::Irish, "Ireland"),
            _ => return Ok(self.write(position)),
        };
        let written = grid.write(position, Precision::default().metres);
        written.ok_or(OutsideGrid { notation: self, area })
    }

    /// Writes the position with no more digits than `precision` justifies.
    pub(crate) fn write_within(self, position: LatLon, precision: Precision) -> String {
        let Precision { metres, zoom } = precision;
        let decimal = |form: &dyn Fn(&str, &str) -> String| {
            let decimals = decimals_for(precision.degrees()).max(1);
            form(&fixed(position.lat(), decimals), &fixed(position.lon(), decimals))
        };
        let degrees = || decimal(&|lat, lon| format!("{lat}, {lon}"));
        match self {
            Self::Decimal => degrees(),
            Self::Osgb => NationalGrid::British.write(position, metres).unwrap_or_else(degrees),
            Self::Irish => NationalGrid::Irish.write(position, metres).unwrap_or_else(degrees),
            Self::H3 => h3::write(position, metres).unwrap_or_else(degrees),
            Self::Dms => sexagesimal::with_seconds(position, precision),
            Self::Ddm => sexagesimal::with_minutes(position, precision),
            Self::Utm => utm::write(position, metres),
            Self::Mgrs => mgrs::write(position, metres),
            Self::PlusCode => plus_code::write(position, metres),
            Self::Geohash => geohash::write(position, metres),
            Self::Maidenhead => maidenhead::write(position, metres),
            Self::GeoUri => decimal(&|lat, lon| format!("geo:{lat},{lon}")),
            Self::Wkt => decimal(&|lat, lon| format!("POINT({lon} {lat})")),
            Self::GeoJson => {
                decimal(&|lat, lon| format!(r#"{{"type":"Point","coordinates":[{lon},{lat}]}}"#))
            }
            Self::Tile => tile(position, zoom),
            Self::OsmLink => decimal(&|lat, lon| {
                format!(
                    "https://www.openstreetmap.org/?mlat={lat}&mlon={lon}#map={zoom}/{lat}/{lon}"
                )
            }),
            Self::GoogleLink => decimal(&|lat, lon| {
                format!("https://www.google.com/maps/search/?api=1&query={lat},{lon}")
            }),
            // `ll` places the marker, which shows only if `q` gives it a label.
            Self::AppleLink => decimal(&|lat, lon| {
                format!("https://maps.apple.com/?ll={lat},{lon}&q={lat},{lon}&z={zoom}")
            }),
        }
    }
}

/// The `z/x/y` of the tile that contains the position. Beyond the edge of Web Mercator, this is the
/// nearest tile.
fn tile(position: LatLon, zoom: u8) -> String {
    let point = position.to_mercator();
    let count = 1u32 << zoom;
    let [x, y] = [point.x, point.y].map(|part| ((part * f64::from(count)) as u32).min(count - 1));
    format!("{zoom}/{x}/{y}")
}

#[cfg(test)]
mod tests;
