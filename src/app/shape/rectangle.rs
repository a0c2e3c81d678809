//! Finds what a rectangle on the screen covers on the globe.
//!
//! Only on a Web Mercator map with north up does such a rectangle follow meridians and parallels.
//! On any other map its outline may be turned or curved, go round a pole, or leave the map.

use euclid::Box2D;

use super::plane::Plane;
use crate::coords::{Bounds, Chain, LatLon, MercatorBox, MercatorPoint, View, ViewPoint};
use crate::features::planar::Point;
use crate::features::{Geometry, bounds_of};

/// Each side is followed in this many steps.
const STEPS_PER_SIDE: u32 = 512;
/// If the outline leaves the map, the map's edge is searched for along a grid of this many steps.
const GRID_STEPS: u32 = 48;
/// A step is halved this many times to find where the map ends.
const BISECTIONS: u32 = 30;
/// That search stops just short of the edge, so bounds this wide go all the way round.
const ALL_LONGITUDES_DEGREES: f64 = 359.999;

#[derive(Clone)]
pub(in crate::app) struct Rectangle {
    /// The view in which the rectangle was made.
    chain: Chain,
    area: Box2D<f64, View>,
}

impl Rectangle {
    /// The rectangle with these opposite corners.
    pub fn between(corners: [ViewPoint; 2], chain: Chain) -> Self {
        Self { chain, area: Box2D::from_points(corners) }
    }

    /// The whole pane.
    pub fn of_view(chain: Chain) -> Self {
        Self { area: Box2D::from_size(chain.pane().size()), chain }
    }

    /// The positions along each side, and the smallest box in degrees that holds the rectangle.
    /// Where the sides do not enclose a part of the globe, the sides of that box take their place.
    pub(super) fn outline(&self) -> Option<(Vec<Vec<LatLon>>, Bounds)> {
        let side = |&[from, to]: &[ViewPoint; 2]| {
            let points = fractions(STEPS_PER_SIDE).map(|fraction| from.lerp(to, fraction));
            points.map(|point| self.position_at(point)).collect::<Option<Vec<_>>>()
        };
        let sides: Option<Vec<_>> = self.ring().array_windows().map(side).collect();
        let (bounds, is_whole) = if self.chain.camera().projection().is_web_mercator() {
            let extent = self.extent_on_web_map()?;
            (Bounds::from_mercator(extent), extent.width() >= 1.0)
        } else {
            let paths = match &sides {
                Some(sides) => vec![Geometry::Line(sides.concat())],
                None => self.paths_on_map(),
            };
            let bounds = self.with_poles(bounds_of(&paths)?);
            // Only a ring round exactly one pole can have every longitude.
            let has_one_pole = (bounds.north == 90.0) != (bounds.south == -90.0);
            if bounds.east - bounds.west > ALL_LONGITUDES_DEGREES {
                (Bounds { west: -180.0, east: 180.0, ..bounds }, !has_one_pole)
            } else {
                (bounds, bounds.north - bounds.south >= 180.0)
            }
        };
        match sides {
            Some(sides) if !is_whole => Some((sides, bounds)),
            _ => Some((sides_of(bounds), bounds)),
        }
    }

    /// The closed ring of corners, if the rectangle was made on a map in this CRS.
    pub(super) fn ring_in(&self, plane: &Plane) -> Option<Vec<Point>> {
        let Plane::System(system) = plane else { return None };
        let is_own = self.chain.camera().projection().system() == Some(system);
        is_own.then(|| self.ring().map(|at| self.chain.view_to_world(at).to_untyped()).into())
    }

    /// The corners anticlockwise from the bottom left, which comes again at the end.
    fn ring(&self) -> [ViewPoint; 5] {
        let Box2D { min, max } = self.area;
        let corners = [[min.x, max.y], [max.x, max.y], [max.x, min.y], [min.x, min.y]];
        [0, 1, 2, 3, 0].map(|index| corners[index].into())
    }

    fn position_at(&self, point: ViewPoint) -> Option<LatLon> {
        Some(self.chain.shown_at(self.chain.pane().to_document(point))?.geodetic)
    }

    /// The box around the corners on the Web Mercator square, without what lies above or below it.
    fn extent_on_web_map(&self) -> Option<MercatorBox> {
        let projection = self.chain.camera().projection();
        let corners =
            self.ring().map(|at| projection.scaled_to_mercator(self.chain.view_to_world(at)));
        let MercatorBox { min, max } = MercatorBox::from_points(corners.into_iter().flatten());
        // A rectangle that is wider than the world shows every longitude.
        let [west, east] = if max.x - min.x >= 1.0 { [0.0, 1.0] } else { [min.x, max.x] };
        let north_west = MercatorPoint::new(west, min.y.max(0.0));
        let south_east = MercatorPoint::new(east, max.y.min(1.0));
        (north_west.y < south_east.y).then_some(MercatorBox::new(north_west, south_east))
    }

    /// The parts of the lines of a grid over the rectangle that are on the map.
    fn paths_on_map(&self) -> Vec<Geometry> {
        let Box2D { min, max } = self.area;
        let mut paths = Vec::new();
        for fraction in fractions(GRID_STEPS) {
            let ViewPoint { x, y, .. } = min.lerp(max, fraction);
            paths.extend(self.runs_on_map([min.x, y].into(), [max.x, y].into()));
            paths.extend(self.runs_on_map([x, min.y].into(), [x, max.y].into()));
        }
        paths
    }

    /// The parts of a straight line that are on the map, each of which reaches the map's very edge.
    fn runs_on_map(&self, from: ViewPoint, to: ViewPoint) -> Vec<Geometry> {
        let mut runs = Vec::new();
        let mut run = Vec::new();
        let mut previous = from;
        for point in fractions(GRID_STEPS).map(|fraction| from.lerp(to, fraction)) {
            match self.position_at(point) {
                Some(position) if run.is_empty() => {
                    run.extend(self.edge_between(point, previous));
                    run.push(position);
                }
                Some(position) => run.push(position),
                None if run.is_empty() => {}
                None => {
                    run.extend(self.edge_between(previous, point));
                    runs.push(Geometry::Line(std::mem::take(&mut run)));
                }
            }
            previous = point;
        }
        runs.push(Geometry::Line(run));
        runs
    }

    /// The last position on the way from a point on the map to one that is off it.
    fn edge_between(&self, mut inside: ViewPoint, mut outside: ViewPoint) -> Option<LatLon> {
        for _ in 0..BISECTIONS {
            let middle = inside.lerp(outside, 0.5);
            if self.position_at(middle).is_some() {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        self.position_at(inside)
    }

    /// Extends the bounds to each pole that is inside the rectangle. Some maps show a pole as a
    /// line, so each is looked for at several longitudes.
    fn with_poles(&self, bounds: Bounds) -> Bounds {
        let holds = |lat: f64| {
            fractions(GRID_STEPS).any(|eastward| {
                let pole = LatLon::wrapping(lat, bounds.at(eastward, 0.0).lon());
                self.chain.at_geodetic(pole).is_some_and(|at| self.area.contains(at.view))
            })
        };
        Bounds {
            south: if holds(-90.0) { -90.0 } else { bounds.south },
            north: if holds(90.0) { 90.0 } else { bounds.north },
            ..bounds
        }
    }
}

/// The numbers from 0 to 1 in this many steps.
fn fractions(steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| f64::from(step) / f64::from(steps))
}

/// The positions along each side of a box, anticlockwise from its south-west corner.
fn sides_of(bounds: Bounds) -> Vec<Vec<LatLon>> {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(Point::from);
    let side = |&[from, to]: &[Point; 2]| {
        let points = fractions(STEPS_PER_SIDE).map(|fraction| from.lerp(to, fraction));
        points.map(|point| bounds.at(point.x, point.y)).collect()
    };
    corners.array_windows().map(side).collect()
}
