//! A zone of UTM, or of UPS at a pole, as a world system.

use std::sync::{Arc, OnceLock};

use super::definition::Definition;
use super::{Bounds, LatLon, System, WorldPoint};
use crate::coords::utm::{self, krueger};
use crate::text;

/// The number of the polar caps.
const UPS: u8 = 0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    number: u8,
    is_south: bool,
}

impl Zone {
    /// Reads `33n` or `56s`.
    pub fn parse(lower: &str) -> Result<Self, String> {
        let number = lower.strip_suffix(['n', 's']).and_then(|digits| digits.trim().parse().ok());
        match number {
            Some(number) if utm::ZONES.contains(&number) => {
                Ok(Self { number, is_south: lower.ends_with('s') })
            }
            _ => Err(format!(
                "unknown UTM zone {:?}; give 1 to 60 and the hemisphere, N or S, as in utm:33N",
                text::shortened(&lower.to_ascii_uppercase(), 20)
            )),
        }
    }

    pub fn at(position: LatLon) -> Self {
        Self { number: utm::zone_at(position).unwrap_or(UPS), is_south: position.lat() < 0.0 }
    }

    /// The UTM zone on WGS 84 that this definition is, if it is one.
    pub fn defined_by(definition: &Definition) -> Option<Self> {
        let number = definition.get("zone")?.parse().ok().filter(|n| utm::ZONES.contains(n))?;
        let zone = Self { number, is_south: definition.get("south").is_some() };
        (Definition::parse(&zone.proj_string()) == *definition).then_some(zone)
    }

    /// For a UTM zone. Within 0.1 mm of proj4rs up to 28° from the meridian, and twice as fast.
    pub fn project(self, position: LatLon) -> WorldPoint {
        let offset = krueger::project(position, utm::central_meridian(self.number));
        let false_northing = if self.is_south { 10_000_000.0 } else { 0.0 };
        WorldPoint::new(offset.east + 500_000.0, offset.north + false_northing)
    }

    /// Made once for each zone, since every pan asks.
    pub fn system(self) -> Arc<System> {
        static SYSTEMS: [OnceLock<Arc<System>>; 122] = [const { OnceLock::new() }; 122];
        let make = || Arc::new(System::from_zone(self).expect("a test makes every zone"));
        SYSTEMS[usize::from(self.number) * 2 + usize::from(self.is_south)].get_or_init(make).clone()
    }

    pub fn code(self) -> String {
        match (self.number, self.is_south) {
            (UPS, false) => "EPSG:32661".into(),
            (UPS, true) => "EPSG:32761".into(),
            (number, false) => format!("utm:{number}N"),
            (number, true) => format!("utm:{number}S"),
        }
    }

    /// Spelt as in the table, so that a zone equals its EPSG code.
    pub fn proj_string(self) -> String {
        let (pole, flag) = if self.is_south { (-90, "+south") } else { (90, "") };
        match self.number {
            UPS => format!(
                "+proj=stere +lat_0={pole} +lon_0=0 +k=0.994 +x_0=2000000 +y_0=2000000 +datum=WGS84"
            ),
            number => format!("+proj=utm +zone={number} {flag} +datum=WGS84"),
        }
    }

    pub fn area(self) -> Bounds {
        let west = utm::central_meridian(self.number) - utm::ZONE_WIDTH / 2.0;
        let east = west + utm::ZONE_WIDTH;
        match (self.number, self.is_south) {
            (UPS, false) => Bounds { west: -180.0, south: 60.0, east: 180.0, north: 90.0 },
            (UPS, true) => Bounds { west: -180.0, south: -90.0, east: 180.0, north: -60.0 },
            (_, false) => Bounds { west, south: 0.0, east, north: utm::LATITUDES.end },
            (_, true) => Bounds { west, south: utm::LATITUDES.start, east, north: 0.0 },
        }
    }
}
