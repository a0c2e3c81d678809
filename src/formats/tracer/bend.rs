//! Follows an edge that is not straight in longitude and latitude: a great circle, a geodesic, or
//! a straight line in a projected plane. Such an edge gets as many vertices as it needs.

use std::sync::LazyLock;

use euclid::default::Point2D;
use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use crate::coords::outline::distance_to_line;
use crate::coords::{LatLon, METRES_PER_DEGREE, wrap_degrees};

/// The drawn edge may stray from the true one by this many metres, or by this share of its length
/// if that is more.
const TOLERANCE_M: f64 = 0.25;
const TOLERANCE_SHARE: f64 = 4e-6;
/// An edge that spans fewer degrees of longitude and of latitude than this is always within the
/// tolerance. Nearly all edges are, and they cost nothing.
const MIN_BENT_DEGREES: f64 = 0.02;
/// A piece that spans more degrees than this may bend both ways, so that its middle is in line.
const MIN_WAVY_DEGREES: f64 = 1.0;
/// An edge is halved at most this many times.
const MAX_DEPTH: u32 = 10;
/// Near a pole, longitudes are compared as if a degree were at least this share of its length at
/// the equator. The pole of a cylindrical map is a line, and an edge along it must keep its width.
const MIN_PARALLEL_SCALE: f64 = 0.01;

/// How a file says that its vertices are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Edges {
    /// By lines that are straight in the file's own x and y.
    #[default]
    Planar,
    /// By great circles on a sphere.
    Spherical,
    /// By the shortest lines on the ellipsoid, which Parquet names after the algorithms of
    /// Vincenty, Thomas, Andoyer and Karney.
    Geodesic,
}

/// A position on an edge, and how far along the edge it is, from 0 to 1.
pub(super) type Stop = (f64, LatLon);

impl Edges {
    /// The surface on which edges take the shortest way, unless they are planar.
    pub(super) fn surface(self) -> Option<&'static Geodesic> {
        static SPHERE: LazyLock<Geodesic> = LazyLock::new(|| Geodesic::new(1.0, 0.0));
        static ELLIPSOID: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
        match self {
            Self::Planar => None,
            Self::Spherical => Some(&SPHERE),
            Self::Geodesic => Some(&ELLIPSOID),
        }
    }
}

pub(super) fn may_bend([from, to]: [LatLon; 2]) -> bool {
    (to.lon() - from.lon()).abs().max((to.lat() - from.lat()).abs()) >= MIN_BENT_DEGREES
}

/// The vertices between the ends of the shortest line on `surface`.
pub(super) fn along_surface(surface: &Geodesic, ends @ [from, to]: [LatLon; 2]) -> Vec<Stop> {
    let (length, azimuth, _, _): (f64, f64, f64, f64) =
        surface.inverse(from.lat(), from.lon(), to.lat(), to.lon());
    along(ends, |share| {
        let (lat, lon) = surface.direct(from.lat(), from.lon(), azimuth, length * share);
        Some(LatLon::wrapping(lat, lon))
    })
}

/// The vertices between the ends of an edge. `position_at` gives the true position at a share of
/// the way, or `None` where the edge leaves the globe.
pub(super) fn along(
    [from, to]: [LatLon; 2],
    position_at: impl Fn(f64) -> Option<LatLon>,
) -> Vec<Stop> {
    let tolerance = (TOLERANCE_M / METRES_PER_DEGREE).max(span([from, to]) * TOLERANCE_SHARE);
    let mut edge = Edge { position_at, tolerance, stops: Vec::new() };
    edge.divide([(0.0, from), (1.0, to)], 0);
    edge.stops
}

struct Edge<F> {
    position_at: F,
    /// In degrees of latitude.
    tolerance: f64,
    stops: Vec<Stop>,
}

impl<F: Fn(f64) -> Option<LatLon>> Edge<F> {
    fn divide(&mut self, [first @ (start, from), last @ (end, to)]: [Stop; 2], depth: u32) {
        let share = start.midpoint(end);
        let Some(middle) = (self.position_at)(share) else { return };
        let strays = |position| distance_from([from, to], position) > self.tolerance;
        let is_wavy = || {
            span([from, to]) > MIN_WAVY_DEGREES
                && (self.position_at)(start.midpoint(share)).is_some_and(strays)
        };
        if depth < MAX_DEPTH && (strays(middle) || is_wavy()) {
            self.divide([first, (share, middle)], depth + 1);
            self.stops.push((share, middle));
            self.divide([(share, middle), last], depth + 1);
        }
    }
}

/// How many degrees of longitude or of latitude an edge spans, whichever is more.
fn span([from, to]: [LatLon; 2]) -> f64 {
    wrap_degrees(to.lon() - from.lon()).abs().max((to.lat() - from.lat()).abs())
}

/// How far a position is from an edge as it would be drawn, in degrees of latitude.
fn distance_from([from, to]: [LatLon; 2], position: LatLon) -> f64 {
    let scale = position.lat().to_radians().cos().max(MIN_PARALLEL_SCALE);
    let in_plane =
        |place: LatLon| Point2D::new(wrap_degrees(place.lon() - from.lon()) * scale, place.lat());
    distance_to_line([from, to].into_iter().map(in_plane), in_plane(position))
}
