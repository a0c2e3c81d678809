//! A UTM zone, or one of the two polar UPS zones, as a world coordinate system.

use std::sync::{Arc, OnceLock};

use super::code::Code;
use super::error::{CrsError, quoted};
use super::model::Model;
use super::unit::Unit;
use super::{Axes, LatLon, System, WorldPoint};
use crate::coords::utm::ellipsoid::Metres;
use crate::coords::utm::{self, krueger};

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
    pub fn parse(lower: &str) -> Result<Self, CrsError> {
        let number = lower.strip_suffix(['n', 's']).and_then(|digits| digits.trim().parse().ok());
        match number {
            Some(number) if utm::ZONES.contains(&number) => {
                Ok(Self { number, is_south: lower.ends_with('s') })
            }
            _ => Err(CrsError::UnknownZone(quoted(&lower.to_ascii_uppercase()))),
        }
    }

    pub fn at(position: LatLon) -> Self {
        Self { number: utm::zone_at(position).unwrap_or(UPS), is_south: position.lat() < 0.0 }
    }

    /// The UTM zone on WGS84 that this model is, if it is one.
    pub fn defined_by(model: &Model) -> Option<Self> {
        let projection = &model.projection;
        let number =
            projection.get("zone")?.parse().ok().filter(|number| utm::ZONES.contains(number))?;
        let is_plain = projection.keys().all(|key| ["proj", "zone", "south"].contains(&key))
            && model.method() == "utm"
            && model.datum.code == Some(Code::WGS84)
            && model.datum.prime_meridian == 0.0
            && !model.datum.has_own_rule()
            && model.unit == Unit::METRE
            && model.gis_axes() == Axes::EAST_NORTH;
        is_plain.then_some(Self { number, is_south: projection.get("south").is_some() })
    }

    /// Projects a position. This works for UTM zones only, not for UPS. It is within 0.1 mm of
    /// proj4rs up to 28° from the central meridian, and twice as fast.
    pub fn project(self, position: LatLon) -> WorldPoint {
        let offset = krueger::project(position, utm::central_meridian(self.number));
        WorldPoint::new(offset.east + FALSE_EASTING, offset.north + self.false_northing())
    }

    /// The inverse of [`Self::project`], for a point so near the zone that it needs no checks.
    /// Returns `None` for any other point.
    pub fn unproject_nearby(self, point: WorldPoint) -> Option<LatLon> {
        const MAX_EAST_M: f64 = 500_000.0;
        const MAX_NORTH_M: f64 = 8_500_000.0;
        let east = point.x - FALSE_EASTING;
        let north = point.y - self.false_northing();
        let is_near = east.abs() <= MAX_EAST_M && north.abs() <= MAX_NORTH_M;
        is_near
            .then(|| krueger::unproject(Metres { east, north }, utm::central_meridian(self.number)))
    }

    fn false_northing(self) -> f64 {
        if self.is_south { SOUTHERN_FALSE_NORTHING } else { 0.0 }
    }

    /// The zone's system. It is cached, because every pan looks it up.
    pub fn system(self) -> Arc<System> {
        static SYSTEMS: [OnceLock<Arc<System>>; ZONE_COUNT] =
            [const { OnceLock::new() }; ZONE_COUNT];
        let make = || Arc::new(System::from_zone(self).expect("every zone has a valid definition"));
        SYSTEMS[usize::from(self.number) * 2 + usize::from(self.is_south)].get_or_init(make).clone()
    }

    /// The zone's EPSG code. The polar zones follow the 60 others.
    pub fn code(self) -> Code {
        let first = if self.is_south { 32700 } else { 32600 };
        Code(first + if self.number == UPS { 61 } else { u32::from(self.number) })
    }

    /// The zone as the user would write it.
    pub fn name(self) -> String {
        match (self.number, self.is_south) {
            (UPS, _) => self.code().to_string(),
            (number, false) => format!("utm:{number}N"),
            (number, true) => format!("utm:{number}S"),
        }
    }
}
