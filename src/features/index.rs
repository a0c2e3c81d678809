//! The features of a set on the Mercator plane, ready to paint and found by place.

use rstar::primitives::GeomWithData;
use rstar::{
    AABB, Envelope, RStarInsertionStrategy, RTree, RTreeObject, RTreeParams, SelectionFunction,
};

use super::geometry::Geometry;
use super::outline::{self, Outline};
use super::style::Style;
use crate::coords::{MercatorBox, MercatorPoint};

/// Removals leave a tree's nodes part empty, so it is packed again after this many for each item.
const REMOVALS_PER_ITEM: usize = 8;

const LEAST_SIZE: f64 = 1e-12;

/// With its feature's index.
type Point = GeomWithData<[f64; 2], usize>;

/// An area, or a piece of a line, ready to paint.
#[derive(Clone)]
pub(crate) struct Shape {
    pub feature: usize,
    pub is_area: bool,
    /// It only tells of its feature's motion.
    pub is_trace: bool,
    pub style: Style,
    pub outlines: Vec<Outline>,
    extent: MercatorBox,
    /// Its feature's place in the order of painting, which outlasts a change of index.
    rank: u64,
    /// Its place among its feature's shapes.
    piece: usize,
}

impl Shape {
    pub fn size(&self) -> f64 {
        self.extent.width() + self.extent.height()
    }

    /// Halfway along a line. In an area, the middle of its widest stretch at half its height.
    pub fn middle(&self) -> Option<MercatorPoint> {
        if !self.is_area {
            let points = &self.outlines.first()?.points;
            return points.get(points.len() / 2).copied();
        }
        let y = self.extent.center().y;
        let mut crossings = Vec::new();
        for points in self.outlines.iter().map(|outline| &outline.points) {
            let edges = points.iter().zip(points.iter().cycle().skip(1));
            let across = edges.filter(|(from, to)| (from.y < y) != (to.y < y));
            crossings
                .extend(across.map(|(from, to)| from.lerp(*to, (y - from.y) / (to.y - from.y)).x));
        }
        crossings.sort_by(f64::total_cmp);
        let stretches = crossings.as_chunks().0.iter();
        let [west, east] = stretches.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        Some(MercatorPoint::new(west.midpoint(*east), y))
    }
}

/// Features on their way into an index or out of it.
#[derive(Default)]
pub(super) struct Projected {
    points: Vec<Point>,
    shapes: Vec<Shape>,
}

impl Projected {
    pub fn with_capacity(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), shapes: Vec::new() }
    }

    pub fn add(&mut self, feature: usize, rank: u64, parts: &[Geometry], style: Style) {
        for part in parts {
            let mut add_shape = |is_area, outlines: Vec<Outline>| {
                let extent = MercatorBox::from_points(outlines.iter().flat_map(|one| &one.points));
                let piece = self.shapes.len();
                let is_trace = false;
                self.shapes.push(Shape {
                    feature,
                    is_area,
                    is_trace,
                    style,
                    outlines,
                    extent,
                    rank,
                    piece,
                });
            };
            match part {
                Geometry::Point(position) => {
                    self.points.push(Point::new(position.to_mercator().to_array(), feature));
                }
                Geometry::Line(line) => {
                    for piece in outline::line_pieces(line) {
                        add_shape(false, vec![piece]);
                    }
                }
                Geometry::Area(rings) => add_shape(true, outline::area_rings(rings)),
                Geometry::Collection(members) => self.add(feature, rank, members, style),
            }
        }
    }

    pub fn add_traces(&mut self, feature: usize, rank: u64, traces: &[Geometry], style: Style) {
        let first = self.shapes.len();
        self.add(feature, rank, traces, style);
        self.shapes[first..].iter_mut().for_each(|shape| shape.is_trace = true);
    }

    pub fn middle(&self) -> Option<MercatorPoint> {
        self.shapes
            .iter()
            .filter(|shape| !shape.is_trace)
            .max_by(|a, b| a.size().total_cmp(&b.size()))?
            .middle()
    }

    /// One for each point and shape. Only a point's has no size.
    pub fn extents(&self) -> Vec<MercatorBox> {
        let points = self.points.iter().map(|point| MercatorPoint::from(*point.geom()));
        let shapes = self.shapes.iter().map(|shape| match shape.size() {
            0.0 => shape.extent.inflate(LEAST_SIZE, LEAST_SIZE),
            _ => shape.extent,
        });
        points.map(|point| MercatorBox::new(point, point)).chain(shapes).collect()
    }
}

#[derive(Clone, Default)]
pub(super) struct Index {
    points: RTree<Point, WideNodes>,
    shapes: RTree<Shape>,
    removals: usize,
    /// Between `drop_points` and `set_points`.
    lacks_points: bool,
}

impl Index {
    pub fn new(projected: Projected) -> Self {
        Self {
            points: RTree::bulk_load_with_params(projected.points),
            shapes: RTree::bulk_load(projected.shapes),
            removals: 0,
            lacks_points: false,
        }
    }

    /// Where many points move, a new tree is made sooner than the old one is changed.
    pub fn drop_points(&mut self) {
        self.points = RTree::default();
        self.lacks_points = true;
    }

    pub fn set_points(&mut self, projected: Projected) {
        self.points = RTree::bulk_load_with_params(projected.points);
        self.lacks_points = false;
    }

    pub fn insert(&mut self, projected: Projected) {
        if !self.lacks_points {
            projected.points.into_iter().for_each(|point| self.points.insert(point));
        }
        projected.shapes.into_iter().for_each(|shape| self.shapes.insert(shape));
    }

    pub fn remove(&mut self, projected: &Projected) {
        for point in &projected.points {
            self.points.remove(point);
        }
        for shape in &projected.shapes {
            self.shapes.remove_with_selection_function(Twin(shape));
        }
        let points = if self.lacks_points { 0 } else { projected.points.len() };
        self.removals += points + projected.shapes.len();
        if self.removals > (self.points.size() + self.shapes.size()) * REMOVALS_PER_ITEM {
            let Self { points, shapes, lacks_points, .. } = std::mem::take(self);
            let points = points.into_iter().collect();
            let shapes = shapes.into_iter().collect();
            *self = Self { lacks_points, ..Self::new(Projected { points, shapes }) };
        }
    }

    pub fn points_in(&self, extent: MercatorBox) -> impl Iterator<Item = (MercatorPoint, usize)> {
        let found = self.points.locate_in_envelope(envelope(extent));
        found.map(|point| (MercatorPoint::from(*point.geom()), point.data))
    }

    pub fn shapes_in(&self, extent: MercatorBox) -> Vec<&Shape> {
        let mut found: Vec<_> =
            self.shapes.locate_in_envelope_intersecting(envelope(extent)).collect();
        found.sort_unstable_by_key(|shape| (shape.rank, shape.piece));
        found
    }
}

/// Fewer nodes than by default, to build a tree of a million points in less time and memory.
#[derive(Clone)]
struct WideNodes;

impl RTreeParams for WideNodes {
    const MIN_SIZE: usize = 16;
    const MAX_SIZE: usize = 64;
    const REINSERTION_COUNT: usize = 8;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

impl RTreeObject for Shape {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        envelope(self.extent)
    }
}

/// Selects the indexed shape of the same feature and extent.
struct Twin<'a>(&'a Shape);

impl SelectionFunction<Shape> for Twin<'_> {
    fn should_unpack_parent(&self, parent: &AABB<[f64; 2]>) -> bool {
        parent.contains_envelope(&self.0.envelope())
    }

    fn should_unpack_leaf(&self, shape: &Shape) -> bool {
        shape.feature == self.0.feature && shape.extent == self.0.extent
    }
}

fn envelope(extent: MercatorBox) -> AABB<[f64; 2]> {
    AABB::from_corners(extent.min.to_array(), extent.max.to_array())
}
