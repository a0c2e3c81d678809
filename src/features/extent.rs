//! The narrowest bounds around many things, which may lie on both sides of the date line.

use super::geometry::Geometry;
use super::outline;
use crate::coords::Bounds;

pub(crate) fn union_of(bounds: impl IntoIterator<Item = Bounds>) -> Option<Bounds> {
    let mut extent = Extent::default();
    bounds.into_iter().for_each(|bounds| extent.add(bounds));
    extent.bounds()
}

/// Keeps one union for each degree that things start in, so a million points need no sort.
/// Only gaps of under a degree are lost.
pub(super) struct Extent {
    by_west: [Option<Bounds>; 361],
}

impl Default for Extent {
    fn default() -> Self {
        Self { by_west: [None; 361] }
    }
}

pub(crate) fn bounds_of(parts: &[Geometry]) -> Option<Bounds> {
    let mut extent = Extent::default();
    parts.iter().for_each(|part| extent.add_geometry(part));
    extent.bounds()
}

impl Extent {
    pub fn add_geometry(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(position) => self.add_path([[position.lon(), position.lat()]]),
            Geometry::Line(line) => self.add_path(outline::unwrapped(line)),
            Geometry::Area(rings) => {
                let (path, through_pole) = outline::ring(rings.first().map_or(&[], |outer| outer));
                self.add_path(path.into_iter().chain(through_pole.into_iter().flatten()));
            }
            Geometry::Collection(members) => members.iter().for_each(|one| self.add_geometry(one)),
        }
    }

    /// Longitudes run on past ±180 along the path.
    fn add_path(&mut self, path: impl IntoIterator<Item = [f64; 2]>) {
        let corners = path.into_iter().map(|[lon, lat]| Bounds {
            west: lon,
            south: lat,
            east: lon,
            north: lat,
        });
        if let Some(bounds) = corners.reduce(joined) {
            self.add(bounds);
        }
    }

    fn add(&mut self, bounds: Bounds) {
        let shift = ((bounds.west + 180.0) / 360.0).floor() * 360.0;
        let bounds = Bounds { west: bounds.west - shift, east: bounds.east - shift, ..bounds };
        let slot = &mut self.by_west[((bounds.west + 180.0) as usize).min(360)];
        *slot = Some(slot.map_or(bounds, |before| joined(before, bounds)));
    }

    /// From the least longitude to the greatest, as most programs give it.
    pub fn plain_bounds(&self) -> Option<Bounds> {
        let all = self.by_west.iter().flatten().copied().reduce(joined)?;
        Some(if all.east > 180.0 { Bounds { west: -180.0, east: 180.0, ..all } } else { all })
    }

    /// Everything but the widest gap.
    pub fn bounds(&self) -> Option<Bounds> {
        let spans = || self.by_west.iter().flatten().copied();
        let all = spans().reduce(joined)?;
        let mut narrowest = Bounds { west: -180.0, east: 180.0, ..all };
        // The furthest east that anything before this span gets, as seen one turn later.
        let mut reach = all.east;
        for span in spans() {
            if reach - span.west < narrowest.east - narrowest.west {
                narrowest = Bounds { west: span.west, east: reach, ..all };
            }
            reach = reach.max(span.east + 360.0);
        }
        Some(narrowest)
    }
}

fn joined(a: Bounds, b: Bounds) -> Bounds {
    Bounds {
        west: a.west.min(b.west),
        south: a.south.min(b.south),
        east: a.east.max(b.east),
        north: a.north.max(b.north),
    }
}
