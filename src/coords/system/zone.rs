//! A UTM zone, or one of the two polar UPS zones, as a world coordinate system.

use std::sync::{Arc, OnceLock};

use super::definition::Definition;
use super::{Bounds, LatLon, System, WorldPoint};
use crate::coords::utm::{self, krueger};
use crate::text;

/// The zone number that stands for UPS, the Universal Polar Stereographic system.
const UPS: u8 = 0;
/// The 60 UTM zones and UPS, each in two hemispheres.
const ZONE_COUNT: usize = 61 * 2;
/// UTM adds these offsets, in metres, so that coordinates within a zone are never negative.
const FALSE_EASTING: f64 = 500_000.0;
const SOUTHERN_FALSE_NORTHING: f64 = 10_000_000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    number: u8,
    is_south: bool,
}

impl Zone {
    /// Parses a zone in lower case, such as `33n` or `56s`.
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

    /// The UTM zone on WGS84 that this definition describes, if it describes one.
    pub fn defined_by(definition: &Definition) -> Option<Self> {
        let number =
            definition.get("zone")?.parse().ok().filter(|number| utm::ZONES.contains(number))?;
        let zone = Self { number, is_south: definition.get("south").is_some() };
        (Definition::parse(&zone.proj_string()) == *definition).then_some(zone)
    }

    /// Projects a position. This works for UTM zones only, not for UPS. It is within 0.1 mm of
    /// proj4rs up to 28° from the central meridian, and twice as fast.
    pub fn project(self, position: LatLon) -> WorldPoint {
        let offset = krueger::project(position, utm::central_meridian(self.number));
        let false_northing = if self.is_south { SOUTHERN_FALSE_NORTHING } else { 0.0 };
        WorldPoint::new(offset.east + FALSE_EASTING, offset.north + false_northing)
    }

    /// The zone's system. It is cached, because every pan looks it up.
    pub fn system(self) -> Arc<System> {
        static SYSTEMS: [OnceLock<Arc<System>>; ZONE_COUNT] =
            [const { OnceLock::new() }; ZONE_COUNT];
        let make = || Arc::new(System::from_zone(self).expect("every zone has a valid definition"));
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

    /// Uses the same parameters as the EPSG table, so that a zone equals the system of its EPSG
    /// code.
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
