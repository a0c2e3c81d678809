//! Finds the narrowest bounds around many geometries, which may lie on both sides of the date line.
//!
//! For points at 170°E and 170°W, the result is 20° wide and crosses the date line. It is found by
//! leaving out the widest gap in longitude.

use super::geometry::Geometry;
use super::outline;
use crate::coords::Bounds;

/// The narrowest bounds that contain all the given bounds. `None` if there are none.
pub(crate) fn union_of(bounds: impl IntoIterator<Item = Bounds>) -> Option<Bounds> {
    let mut extent = Extent::default();
    for item in bounds {
        extent.add(item);
    }
    extent.bounds()
}

/// Accumulates bounds in one bucket per degree of their western edge, so that a million points need
/// no sorting. Only gaps narrower than a degree are lost.
pub(super) struct Extent {
    by_west: [Option<Bounds>; 361],
}

impl Default for Extent {
    fn default() -> Self {
        Self { by_west: [None; 361] }
    }
}

/// The narrowest bounds around a feature's parts.
pub(crate) fn bounds_of(parts: &[Geometry]) -> Option<Bounds> {
    let mut extent = Extent::default();
    for part in parts {
        extent.add_geometry(part);
    }
    extent.bounds()
}

impl Extent {
    pub fn add_geometry(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(position) => self.add_path([[position.lon(), position.lat()]]),
            Geometry::Line(line) => self.add_path(outline::unwrapped(line)),
            Geometry::Area(rings) => {
                let outer = outline::unwrapped_ring(rings.first().map_or(&[], |outer| outer));
                let through_pole = outer.through_pole.into_iter().flatten();
                self.add_path(outer.path.into_iter().chain(through_pole));
            }
            Geometry::Collection(members) => {
                for member in members {
                    self.add_geometry(member);
                }
            }
        }
    }

    /// Adds a path of longitudes and latitudes. Its longitudes may continue past ±180.
    fn add_path(&mut self, path: impl IntoIterator<Item = [f64; 2]>) {
        let corners = path.into_iter().map(|[lon, lat]| Bounds {
            west: lon,
            south: lat,
            east: lon,
            north: lat,
        });
        if let Some(bounds) = corners.reduce(union) {
            self.add(bounds);
        }
    }

    pub fn add(&mut self, bounds: Bounds) {
        // Shift by whole turns, so that the western edge lies within ±180.
        let shift = ((bounds.west + 180.0) / 360.0).floor() * 360.0;
        let bounds = Bounds { west: bounds.west - shift, east: bounds.east - shift, ..bounds };
        let slot = &mut self.by_west[((bounds.west + 180.0) as usize).min(360)];
        *slot = Some(slot.map_or(bounds, |before| union(before, bounds)));
    }

    /// A few boxes that cover all that has been added. Adding them gives the same extent.
    pub fn spans(&self) -> impl Iterator<Item = Bounds> {
        self.by_west.iter().flatten().copied()
    }

    /// The bounds to report to the user. Unlike `bounds`, they cross the date line only if the data
    /// is clustered there or a shape crosses it. Points all over the world get plain bounds.
    pub fn reported_bounds(&self) -> Option<Bounds> {
        let narrowest = self.bounds()?;
        let plain = self.plain_bounds()?;
        let is_one_shape_across = plain.east - plain.west == 360.0;
        let is_clustered = narrowest.east - narrowest.west <= 180.0;
        Some(if is_clustered || is_one_shape_across { narrowest } else { plain })
    }

    /// The bounds from the lowest longitude to the highest, as most programs report them. They
    /// never cross the date line: if a shape does, they span all longitudes.
    fn plain_bounds(&self) -> Option<Bounds> {
        let all = self.spans().reduce(union)?;
        Some(if all.east > 180.0 { Bounds { west: -180.0, east: 180.0, ..all } } else { all })
    }

    /// The narrowest bounds, which cover all longitudes except the widest gap.
    pub fn bounds(&self) -> Option<Bounds> {
        let all = self.spans().reduce(union)?;
        let mut narrowest = Bounds { west: -180.0, east: 180.0, ..all };
        // Try each span as the western edge. The eastern edge must then cover the spans after it,
        // and also the spans before it, one turn further east.
        let mut east = all.east;
        for span in self.spans() {
            if east - span.west < narrowest.east - narrowest.west {
                narrowest = Bounds { west: span.west, east, ..all };
            }
            east = east.max(span.east + 360.0);
        }
        Some(narrowest)
    }
}

fn union(a: Bounds, b: Bounds) -> Bounds {
    Bounds {
        west: a.west.min(b.west),
        south: a.south.min(b.south),
        east: a.east.max(b.east),
        north: a.north.max(b.north),
    }
}
