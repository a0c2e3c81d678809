//! The step between geodetic and world coordinates. `web` is a special case: its unit depends on
//! the zoom, and its world is a scaled copy of the unit square that tiles are cut from.

use std::fmt;
use std::sync::Arc;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::mercator::EQUATOR_M;
use super::{Axes, Caveat, Globe, LatLon, MercatorPoint, System, WorldPoint};

/// One fixed mapping between geodetic and world coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Projection {
    /// Web Mercator in pixels of a whole zoom level.
    Web {
        level: u8,
    },
    Globe(Globe),
    Other(Arc<System>),
}

/// The width of the `web` world at a zoom level, in pixels.
fn web_width(level: u8) -> f64 {
    256.0 * f64::from(level).exp2()
}

impl Projection {
    /// Whether this is `web`. EPSG:3857, which is in metres, is treated like any other system.
    pub fn is_web_mercator(&self) -> bool {
        matches!(self, Self::Web { .. })
    }

    pub fn globe(&self) -> Option<&Globe> {
        match self {
            Self::Globe(globe) => Some(globe),
            _ => None,
        }
    }

    /// A name for the screen. It is what `Display` writes, except that the globe has a short one.
    pub fn name(&self) -> String {
        if self.globe().is_some() { "globe".into() } else { self.to_string() }
    }

    /// The system, unless this is `web` or the globe.
    pub fn system(&self) -> Option<&Arc<System>> {
        match self {
            Self::Web { .. } | Self::Globe(_) => None,
            Self::Other(system) => Some(system),
        }
    }

    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        match self {
            Self::Web { .. } if position.lat().abs() >= 90.0 => None,
            Self::Web { level } => Some((position.to_mercator() * web_width(*level)).cast_unit()),
            Self::Globe(globe) => globe.project(position),
            Self::Other(system) => system.project(position),
        }
    }

    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        match self {
            Self::Web { .. } => self
                .scaled_to_mercator(point)
                .filter(|point| point.is_finite())
                .map(LatLon::from_mercator),
            Self::Globe(globe) => globe.unproject(point),
            Self::Other(system) => system.invert(point),
        }
    }

    /// The position of an x and y that the user or a file gives. Where two datum shifts meet, this
    /// follows PROJ, whereas [`Self::unproject`] is the exact inverse of [`Self::project`].
    pub fn position_of(&self, point: WorldPoint) -> Option<LatLon> {
        match self {
            Self::Web { .. } | Self::Globe(_) => self.unproject(point),
            Self::Other(system) => system.unproject(point),
        }
    }

    /// In `web`, the point on the unit square, which takes only a scaling. `None` in other systems.
    pub fn scaled_to_mercator(&self, point: WorldPoint) -> Option<MercatorPoint> {
        self.period().map(|width| (point / width).cast_unit())
    }

    /// The width after which the world repeats, if it does.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Web { level } => Some(web_width(*level)),
            Self::Globe(_) | Self::Other(_) => None,
        }
    }

    /// The position that is drawn at this point. Unlike `unproject`, this is `None` north and south
    /// of the `web` map, where the formula still works but nothing is drawn.
    pub fn shown_at(&self, point: WorldPoint) -> Option<LatLon> {
        let is_on_map = self.nearest_center(point) == point;
        if is_on_map { self.unproject(point) } else { None }
    }

    /// The nearest position that can be drawn.
    pub fn nearest_shown(&self, position: LatLon) -> LatLon {
        if self.is_web_mercator() { position.within_mercator() } else { position }
    }

    /// The same point in the first copy of a repeating world.
    pub fn wrapped(&self, point: WorldPoint) -> WorldPoint {
        match self.period() {
            Some(width) if !(0.0..=width).contains(&point.x) => {
                WorldPoint::new(point.x.rem_euclid(width), point.y)
            }
            _ => point,
        }
    }

    /// The copy of `point` that lies nearest to `near`.
    pub fn nearest_copy(&self, point: WorldPoint, near: WorldPoint) -> WorldPoint {
        let Some(width) = self.period() else { return point };
        let turns = ((near.x - point.x) / width).round_ties_even();
        WorldPoint::new(point.x + turns * width, point.y)
    }

    /// The nearest point that can be the map's centre. Only `web` limits it, to the map's height.
    pub fn nearest_center(&self, point: WorldPoint) -> WorldPoint {
        self.period().map_or(point, |side| WorldPoint::new(point.x, point.y.clamp(0.0, side)))
    }

    /// The directions in which x and y grow. In `web`, y grows southward, as it does on a screen.
    pub fn axes(&self) -> Axes {
        match self {
            Self::Web { .. } => Axes::EAST_SOUTH,
            Self::Globe(_) => Axes::EAST_NORTH,
            Self::Other(system) => system.axes(),
        }
    }

    /// The ground length of one world unit at this position, in metres. Outside `web`, it is the
    /// geometric mean of the lengths along both axes, measured on the ellipsoid.
    pub fn unit_size_m(&self, position: LatLon) -> Option<f64> {
        match self {
            Self::Web { level } => {
                Some(EQUATOR_M * position.lat().to_radians().cos() / web_width(*level))
            }
            Self::Globe(globe) => {
                Some(Globe::foreshortening(globe.project(position)?).sqrt().recip())
            }
            Self::Other(system) => measure_unit_m(system, position),
        }
    }

    pub fn unit(&self) -> &str {
        match self {
            Self::Web { .. } => "px",
            Self::Globe(_) => "m",
            Self::Other(system) => system.unit(),
        }
    }

    /// Why coordinates at this position may be off by more than a few metres.
    pub fn caveat(&self, position: LatLon) -> Option<Caveat> {
        match self {
            Self::Web { .. } | Self::Globe(_) => None,
            Self::Other(system) => system.caveat(position),
        }
    }
}

/// Measures the ground length of one unit of a system around a position, in metres.
fn measure_unit_m(system: &System, position: LatLon) -> Option<f64> {
    // In a geographic system, a degree of longitude has zero length at a pole, so stay off it.
    let position = if system.is_geographic() {
        LatLon::wrapping(position.lat().clamp(-89.99, 89.99), position.lon())
    } else {
        position
    };
    let point = system.project(position)?;
    // Measure between points this many units to either side. 1e-4 degrees are about 10 m.
    let step = if system.is_geographic() { 1e-4 } else { 10.0 };
    let middle = system.invert_near(point, position)?;
    let unit_size_along = |x: f64, y: f64| {
        // At the edge of the domain, only one side can be measured.
        let ends =
            [1.0, -1.0].map(|side| system.invert_near(point + euclid::vec2(x, y) * side, position));
        let step_count = ends.iter().flatten().count();
        let [from, to] = ends.map(|end| end.unwrap_or(middle));
        let metres: f64 = Geodesic::wgs84().inverse(from.lat(), from.lon(), to.lat(), to.lon());
        metres / (step * step_count as f64)
    };
    let size = (unit_size_along(step, 0.0) * unit_size_along(0.0, step)).sqrt();
    (size.is_finite() && size > 0.0).then_some(size)
}

impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Web { .. } => f.write_str("web"),
            Self::Globe(globe) => globe.fmt(f),
            Self::Other(system) => f.write_str(system.code()),
        }
    }
}
