//! The spatial index of a batch.
//!
//! Of a short line or area, it holds only the box, and the shape is projected whenever it is drawn.
//! A long one is kept projected and split into sections, so that drawing can skip most of it.

use euclid::point2;

use super::geometries::{Geometries, Part, PathKind, plain_bounds};
use super::tree::{Bounded, Tree};
use crate::coords::{Bounds, LatLon, MercatorBox, MercatorPoint};
use crate::features::index::{Index, Projected};
use crate::features::outline::{self, EDGES_PER_SECTION, MAX_EDGE_DEGREES};
use crate::features::style::Style;

/// The box of a short shape is rounded outward to this many steps across the world, which are at
/// most 15 cm long.
const STEPS_PER_WORLD: f64 = (1 << 28) as f64;
/// What a piece of a projected shape takes besides its points, with its share of the tree.
const BYTES_PER_PROJECTED_PIECE: usize = 300;

pub(super) struct IndexedPoint {
    /// The bytes of x and y. As numbers they would need padding that makes the item a fifth larger.
    coordinates: [[u8; 8]; 2],
    pub feature: u32,
}

pub(super) struct ShortShape {
    corners: [[i32; 2]; 2],
    pub feature: u32,
    pub first_path: u32,
    pub is_area: bool,
}

pub(super) struct BatchIndex {
    pub points: Tree<IndexedPoint>,
    pub short_shapes: Tree<ShortShape>,
    pub long_shapes: Index,
}

impl BatchIndex {
    pub fn new(geometries: &Geometries, style_of: impl Fn(usize) -> Style) -> Self {
        let counts = geometries.counts();
        let mut points = Vec::with_capacity(counts.points);
        let mut short_shapes = Vec::with_capacity(counts.lines + counts.areas);
        let mut long_shapes = Projected::default();
        for feature in 0..geometries.len() {
            for part in geometries.parts_of(feature) {
                if part.kind() == PathKind::Point {
                    points.push(IndexedPoint::new(part.main_path()[0], feature));
                } else if let Some(bounds) = bounds_if_short(part) {
                    short_shapes.push(ShortShape::new(part, bounds, feature));
                } else {
                    let parts = [part.to_geometry()];
                    long_shapes.add(feature, feature as u64, &parts, style_of(feature));
                }
            }
        }
        Self {
            points: Tree::new(points),
            short_shapes: Tree::new(short_shapes),
            long_shapes: Index::new(long_shapes),
        }
    }

    /// How much memory the index of these geometries would take.
    pub fn estimate_bytes(geometries: &Geometries) -> usize {
        let bytes_of = |part: Part| {
            if part.kind() == PathKind::Point {
                Tree::<IndexedPoint>::BYTES_PER_ITEM
            } else if bounds_if_short(part).is_some() {
                Tree::<ShortShape>::BYTES_PER_ITEM
            } else {
                let points: usize = part.paths().map(outline::estimated_point_count).sum();
                points * size_of::<MercatorPoint>()
                    + points.div_ceil(EDGES_PER_SECTION) * BYTES_PER_PROJECTED_PIECE
            }
        };
        (0..geometries.len()).flat_map(|feature| geometries.parts_of(feature)).map(bytes_of).sum()
    }
}

/// A short shape has one section, no edge that must be subdivided, and none across the date line.
fn bounds_if_short(part: Part) -> Option<Bounds> {
    let positions = part.positions();
    if positions.len() > EDGES_PER_SECTION {
        return None;
    }
    let bounds = plain_bounds(positions);
    let longer_side = (bounds.east - bounds.west).max(bounds.north - bounds.south);
    (longer_side <= MAX_EDGE_DEGREES).then_some(bounds)
}

impl IndexedPoint {
    fn new(position: LatLon, feature: usize) -> Self {
        let coordinates = position.to_mercator().to_array().map(f64::to_ne_bytes);
        Self { coordinates, feature: feature as u32 }
    }

    pub fn point(&self) -> MercatorPoint {
        self.coordinates.map(f64::from_ne_bytes).into()
    }
}

impl Bounded for IndexedPoint {
    fn extent(&self) -> MercatorBox {
        MercatorBox::new(self.point(), self.point())
    }
}

impl ShortShape {
    fn new(part: Part, bounds: Bounds, feature: usize) -> Self {
        let in_steps = |lat, lon| LatLon::wrapping(lat, lon).to_mercator() * STEPS_PER_WORLD;
        let min = in_steps(bounds.north, bounds.west).floor();
        let max = in_steps(bounds.south, bounds.east).ceil();
        Self {
            corners: [min, max].map(|corner| [corner.x as i32, corner.y as i32]),
            feature: feature as u32,
            first_path: part.first_path as u32,
            is_area: part.kind() == PathKind::OuterRing,
        }
    }
}

impl Bounded for ShortShape {
    fn extent(&self) -> MercatorBox {
        let on_plane = |[x, y]: [i32; 2]| point2(f64::from(x), f64::from(y)) / STEPS_PER_WORLD;
        MercatorBox::new(on_plane(self.corners[0]), on_plane(self.corners[1]))
    }
}
