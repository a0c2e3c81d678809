//! Goode's homolosine: the sinusoidal projection near the equator and Mollweide's near the poles.
//! It is usually cut into lobes, each with a central meridian of its own.

use super::equal_area::EqualArea;
use crate::coords::system::formula::method::{
    Angles, EDGE_TOLERANCE, Method, Parallel, Xy, longitude_along,
};

/// The latitude at which the parallels of both projections have the same length, 40°44'11.8".
const JOIN: f64 = (40.0_f64 + 44.0 / 60.0 + 11.8 / 3600.0).to_radians();

/// A lobe's western edge, central meridian and eastern edge, in degrees.
type Lobe = [f64; 3];

const LAND_NORTH: [Lobe; 2] = [[-180.0, -100.0, -40.0], [-40.0, 30.0, 180.0]];
const LAND_SOUTH: [Lobe; 4] =
    [[-180.0, -160.0, -100.0], [-100.0, -60.0, -20.0], [-20.0, 20.0, 80.0], [80.0, 140.0, 180.0]];
const OCEANS_NORTH: [Lobe; 3] =
    [[-180.0, -140.0, -90.0], [-90.0, -10.0, 60.0], [60.0, 130.0, 180.0]];
const OCEANS_SOUTH: [Lobe; 3] =
    [[-180.0, -110.0, -60.0], [-60.0, 20.0, 90.0], [90.0, 150.0, 180.0]];

pub(super) struct Homolosine {
    mollweide: EqualArea,
    /// How far Mollweide's parallels are moved toward the equator, so that the two parts meet.
    shift: f64,
    /// The lobes of each hemisphere. An uninterrupted map has none.
    north: &'static [Lobe],
    south: &'static [Lobe],
}

impl Homolosine {
    pub fn uninterrupted() -> Self {
        /// Snyder's rounded value, which PROJ uses for this map only.
        const SHIFT: f64 = 0.0528;
        Self { shift: SHIFT, ..Self::new(&[], &[]) }
    }

    pub fn for_land() -> Self {
        Self::new(&LAND_NORTH, &LAND_SOUTH)
    }

    pub fn for_oceans() -> Self {
        Self::new(&OCEANS_NORTH, &OCEANS_SOUTH)
    }

    fn new(north: &'static [Lobe], south: &'static [Lobe]) -> Self {
        let mollweide = EqualArea::mollweide();
        Self { shift: mollweide.parallel(JOIN).y - JOIN, mollweide, north, south }
    }

    /// The lobe that holds a position, in radians. On the equator x equals the longitude, and each
    /// lobe narrows from there, so this also finds the only lobe that may hold a point of the map.
    fn lobe(&self, lat_or_y: f64, lon_or_x: f64) -> Option<Lobe> {
        let lobes = if lat_or_y >= 0.0 { self.north } else { self.south };
        let lobe = lobes.iter().find(|[_, _, east]| lon_or_x <= east.to_radians());
        lobe.or(lobes.last()).map(|lobe| lobe.map(f64::to_radians))
    }
}

impl Method for Homolosine {
    fn forward(&self, Angles { lat, lon }: Angles) -> Option<Xy> {
        let parallel = if lat.abs() <= JOIN {
            Parallel { width: lat.cos(), y: lat }
        } else {
            let parallel = self.mollweide.parallel(lat);
            Parallel { y: parallel.y - self.shift.copysign(lat), ..parallel }
        };
        let middle = self.lobe(lat, lon).map_or(0.0, |[_, middle, _]| middle);
        Some(Xy::new(middle + (lon - middle) * parallel.width, parallel.y))
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        let (lat, width) = if point.y.abs() <= JOIN {
            (point.y, point.y.cos())
        } else {
            self.mollweide.parallel_at(point.y + self.shift.copysign(point.y))?
        };
        let Some([west, middle, east]) = self.lobe(point.y, point.x) else {
            return Some(Angles { lat, lon: longitude_along(point.x, width) });
        };
        let lon = (middle + (point.x - middle) / width).clamp(west, east);
        let outside = (middle + (lon - middle) * width - point.x).abs();
        (outside < EDGE_TOLERANCE).then_some(Angles { lat, lon })
    }
}
