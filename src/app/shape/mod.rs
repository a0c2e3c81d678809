//! Turns a line, an area or a rectangle on the map into a box, WKT or GeoJSON for other programs.
//!
//! A [`Shape`] follows its edges with many positions on the globe. Other programs join vertices by
//! straight lines in a [`Plane`], so the shape is flattened into that plane, and keeps as many
//! vertices as its edges need there. The result is a [`Flat`], which is ready to be written.

mod edges;
mod flat;
mod plane;
mod rectangle;

pub(super) use self::edges::Edges;
use self::flat::Flat;
use self::plane::DEGREE_DECIMALS;
pub(super) use self::plane::Plane;
pub(super) use self::rectangle::Rectangle;
use crate::coords::{Bounds, LatLon};
use crate::features::planar::{self, Point};
use crate::features::{Geometry, bounds_of, date_line};

/// A flattened edge strays from the true one by at most this fraction of its length.
const TOLERANCE: f64 = 1e-3;

pub(crate) struct Shape {
    /// The positions along each edge, from its start to its end.
    edges: Vec<Vec<LatLon>>,
    is_area: bool,
    bounds: Bounds,
    /// The rectangle that the edges were taken from, if any.
    rectangle: Option<Rectangle>,
}

/// Whether the straight edges between these corners cross one another or enclose nothing. A ring
/// that is too long to check at once is taken to be sound.
pub(super) fn is_tangled(corners: &[LatLon]) -> bool {
    const MAX_CHECKED_CORNERS: usize = 1000;
    let mut ring: Vec<Point> = Vec::new();
    for corner in corners.iter().chain(corners.first()) {
        let previous = ring.last().map_or(corner.lon(), |point| point.x);
        let turns = ((previous - corner.lon()) / 360.0).round();
        ring.push(Point::new(corner.lon() + 360.0 * turns, corner.lat()));
    }
    ring.dedup();
    corners.len() <= MAX_CHECKED_CORNERS && (ring.len() < 4 || !date_line::is_simple(&ring))
}

impl Shape {
    /// The line through the stops, or `None` if there are fewer than two.
    pub(super) fn line(stops: &[LatLon], kind: Edges) -> Option<Self> {
        if stops.len() < 2 {
            return None;
        }
        let edges: Vec<_> = stops.windows(2).map(|ends| kind.along(ends[0], ends[1])).collect();
        let bounds = bounds_of(&[Geometry::Line(edges.concat())])?;
        Some(Self { edges, is_area: false, bounds, rectangle: None })
    }

    /// The area with these corners, or `None` if its outline crosses itself or encloses nothing.
    pub(super) fn area(corners: &[LatLon], kind: Edges) -> Option<Self> {
        let mut ring = corners.to_vec();
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        let Self { edges, .. } = Self::line(&ring, kind)?;
        let bounds = bounds_of(&[Geometry::Area(vec![edges.concat()])])?;
        let area = Self { edges, is_area: true, bounds, rectangle: None };
        date_line::is_simple(&area.vertices_in(&Plane::Degrees)?).then_some(area)
    }

    /// The area that a rectangle covers, or `None` if all of it is off the map.
    pub(super) fn rectangle(rectangle: Rectangle) -> Option<Self> {
        let (edges, bounds) = rectangle.outline()?;
        Some(Self { edges, is_area: true, bounds, rectangle: Some(rectangle) })
    }

    /// The positions along the whole outline, close enough together to be drawn or measured.
    pub(super) fn path(&self) -> Vec<LatLon> {
        let mut path = self.edges.concat();
        path.dedup();
        path
    }

    /// The smallest box in degrees that holds the shape.
    pub(super) fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The shape in degrees, cut in pieces where it crosses 180°.
    pub(crate) fn in_degrees(&self) -> Flat {
        // Every position has a place in this plane.
        let vertices = self.vertices_in(&Plane::Degrees).unwrap_or_default();
        let parts = if self.is_area {
            date_line::cut_ring(vertices, self.bounds.north >= 90.0)
        } else {
            date_line::cut_line(&vertices)
        };
        Flat::new(parts, self.is_area, box_edges(self.bounds), &Plane::Degrees)
    }

    /// The shape in a plane, or `None` if it does not lie there in one piece.
    pub(super) fn in_plane(&self, plane: &Plane) -> Option<Flat> {
        if matches!(plane, Plane::Degrees) {
            return Some(self.in_degrees());
        }
        let corners = self.rectangle.as_ref().and_then(|rectangle| rectangle.ring_in(plane));
        let mut vertices = corners.or_else(|| self.vertices_in(plane))?;
        if self.is_area {
            // A ring around a pole does not close in a plane that repeats.
            if vertices.first() != vertices.last() {
                return None;
            }
            if planar::signed_area(&vertices) < 0.0 {
                vertices.reverse();
            }
        }
        plane.start_in_first_copy(&mut vertices);
        let envelope = planar::envelope(&vertices);
        Some(Flat::new(vec![vertices], self.is_area, envelope, plane))
    }

    /// The vertices of the outline. Where the plane repeats, they continue past its edge.
    fn vertices_in(&self, plane: &Plane) -> Option<Vec<Point>> {
        let mut vertices: Vec<Point> = Vec::new();
        let first = *self.edges.first()?.first()?;
        for edge in &self.edges {
            let points = plane.follow(edge, vertices.last().copied())?;
            let tolerance = planar::length(&points) * TOLERANCE;
            vertices.extend(planar::simplified(&points, tolerance));
        }
        if self.is_area {
            vertices.extend(plane.follow(&[first], vertices.last().copied())?);
        }
        for vertex in &mut vertices {
            *vertex =
                vertex.to_array().map(|number| planar::rounded(number, plane.decimals())).into();
        }
        vertices.dedup();
        // Ends that are closer together than the last decimal still make a line.
        if let [only] = vertices[..] {
            vertices.push(only);
        }
        Some(vertices)
    }
}

/// West, south, east and north. West is greater than east if the box crosses 180°.
fn box_edges(bounds: Bounds) -> [f64; 4] {
    let round = |degrees| planar::rounded(degrees, DEGREE_DECIMALS);
    let west = round(bounds.west);
    let width = round(bounds.east - bounds.west);
    if width >= 360.0 {
        return [-180.0, bounds.south, 180.0, bounds.north];
    }
    let shift = ((west + 180.0) / 360.0).floor() * 360.0;
    let east = round(bounds.east - shift);
    [west - shift, bounds.south, if east > 180.0 { east - 360.0 } else { east }, bounds.north]
}

#[cfg(test)]
mod tests;
