//! A spatial index that can be edited. It holds features projected to the Mercator plane, ready to
//! paint, in two R-trees: one for points, and one for lines and areas.

use rstar::primitives::GeomWithData;
use rstar::{
    AABB, Envelope, RStarInsertionStrategy, RTree, RTreeObject, RTreeParams, SelectionFunction,
};

use super::geometry::Geometry;
use super::outline::{self, Outline};
use super::style::Style;
use crate::coords::{MercatorBox, MercatorPoint};

/// Removals leave a tree's nodes partly empty, so the trees are rebuilt after this many removals
/// for each item in them.
const MAX_REMOVALS_PER_ITEM: usize = 8;

/// A line or area of zero size is padded by this much, so that its extent is not taken for a
/// point's.
const MIN_SHAPE_SIZE: f64 = 1e-12;

/// A projected point and the index of its feature.
type Point = GeomWithData<[f64; 2], usize>;

/// An area, or a piece of a line, ready to paint.
#[derive(Clone)]
pub(super) struct ProjectedShape {
    /// The index of the feature in its set.
    pub feature: usize,
    pub is_area: bool,
    /// True for a trail or an accuracy circle, which is drawn but is not part of the geometry.
    pub is_trace: bool,
    pub style: Style,
    pub outlines: Vec<Outline>,
    pub extent: MercatorBox,
    /// The feature's position in the painting order. Unlike the index, it never changes.
    pub paint_order: u64,
    /// Orders the shapes of one feature among themselves.
    pub piece: usize,
}

impl ProjectedShape {
    /// The width plus the height of the shape's extent.
    fn size(&self) -> f64 {
        self.extent.width() + self.extent.height()
    }
}

/// Projected points and shapes that are about to be inserted into an index or removed from it.
#[derive(Default)]
pub(super) struct Projected {
    points: Vec<Point>,
    shapes: Vec<ProjectedShape>,
}

impl Projected {
    pub fn with_capacity(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), shapes: Vec::new() }
    }

    /// Projects the parts of the feature at index `feature`.
    pub fn add(&mut self, feature: usize, paint_order: u64, parts: &[Geometry], style: Style) {
        for part in parts {
            let mut add_shape = |is_area, outlines: Vec<Outline>| {
                let extent = outline::extent_of(&outlines);
                let piece = self.shapes.len();
                self.shapes.push(ProjectedShape {
                    feature,
                    is_area,
                    is_trace: false,
                    style,
                    outlines,
                    extent,
                    paint_order,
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
                Geometry::Area(rings) => {
                    add_shape(true, outline::area_rings(rings.iter().map(Vec::as_slice)));
                }
                Geometry::Collection(members) => self.add(feature, paint_order, members, style),
            }
        }
    }

    /// Like `add`, for a live feature's trail and accuracy circle.
    pub fn add_traces(
        &mut self,
        feature: usize,
        paint_order: u64,
        traces: &[Geometry],
        style: Style,
    ) {
        let first = self.shapes.len();
        self.add(feature, paint_order, traces, style);
        for shape in &mut self.shapes[first..] {
            shape.is_trace = true;
        }
    }

    /// The middle of the largest line or area.
    pub fn middle(&self) -> Option<MercatorPoint> {
        let largest = self.shapes.iter().max_by(|a, b| a.size().total_cmp(&b.size()))?;
        outline::middle(&largest.outlines, largest.is_area)
    }

    /// The extent of each point and shape. Only a point's extent has zero size.
    pub fn extents(&self) -> Vec<MercatorBox> {
        let points = self.points.iter().map(|point| MercatorPoint::from(*point.geom()));
        let shapes = self.shapes.iter().map(|shape| {
            if shape.size() == 0.0 {
                shape.extent.inflate(MIN_SHAPE_SIZE, MIN_SHAPE_SIZE)
            } else {
                shape.extent
            }
        });
        points.map(|point| MercatorBox::new(point, point)).chain(shapes).collect()
    }
}

#[derive(Clone, Default)]
pub(super) struct Index {
    points: RTree<Point, WideNodes>,
    shapes: RTree<ProjectedShape>,
    /// The number of items removed since the trees were built.
    removals: usize,
    /// True between `drop_points` and `set_points`, when changes to points are ignored.
    are_points_dropped: bool,
}

impl Index {
    pub fn new(projected: Projected) -> Self {
        Self {
            points: RTree::bulk_load_with_params(projected.points),
            shapes: RTree::bulk_load(projected.shapes),
            removals: 0,
            are_points_dropped: false,
        }
    }

    /// Empties the tree of points until `set_points` is called. When many points move, building a
    /// new tree is faster than changing the old one.
    pub fn drop_points(&mut self) {
        self.points = RTree::default();
        self.are_points_dropped = true;
    }

    pub fn set_points(&mut self, projected: Projected) {
        self.points = RTree::bulk_load_with_params(projected.points);
        self.are_points_dropped = false;
    }

    pub fn insert(&mut self, projected: Projected) {
        if !self.are_points_dropped {
            for point in projected.points {
                self.points.insert(point);
            }
        }
        for shape in projected.shapes {
            self.shapes.insert(shape);
        }
    }

    pub fn remove(&mut self, projected: &Projected) {
        for point in &projected.points {
            self.points.remove(point);
        }
        for shape in &projected.shapes {
            self.shapes.remove_with_selection_function(SameShape(shape));
        }
        let points = if self.are_points_dropped { 0 } else { projected.points.len() };
        self.removals += points + projected.shapes.len();
        if self.removals > (self.points.size() + self.shapes.size()) * MAX_REMOVALS_PER_ITEM {
            let Self { points, shapes, are_points_dropped, .. } = std::mem::take(self);
            let points = points.into_iter().collect();
            let shapes = shapes.into_iter().collect();
            *self = Self { are_points_dropped, ..Self::new(Projected { points, shapes }) };
        }
    }

    pub fn points_in(&self, extent: MercatorBox) -> impl Iterator<Item = (MercatorPoint, usize)> {
        let found = self.points.locate_in_envelope(envelope(extent));
        found.map(|point| (MercatorPoint::from(*point.geom()), point.data))
    }

    pub fn shapes_in(&self, extent: MercatorBox) -> impl Iterator<Item = &ProjectedShape> {
        self.shapes.locate_in_envelope_intersecting(envelope(extent))
    }
}

/// R-tree parameters with larger nodes than the default, so that a tree of a million points takes
/// less time and memory to build.
#[derive(Clone)]
struct WideNodes;

impl RTreeParams for WideNodes {
    const MIN_SIZE: usize = 16;
    const MAX_SIZE: usize = 64;
    const REINSERTION_COUNT: usize = 8;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

impl RTreeObject for ProjectedShape {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        envelope(self.extent)
    }
}

/// Selects the indexed shape that has the same feature and extent as this one.
struct SameShape<'a>(&'a ProjectedShape);

impl SelectionFunction<ProjectedShape> for SameShape<'_> {
    fn should_unpack_parent(&self, parent: &AABB<[f64; 2]>) -> bool {
        parent.contains_envelope(&self.0.envelope())
    }

    fn should_unpack_leaf(&self, shape: &ProjectedShape) -> bool {
        shape.feature == self.0.feature && shape.extent == self.0.extent
    }
}

fn envelope(extent: MercatorBox) -> AABB<[f64; 2]> {
    AABB::from_corners(extent.min.to_array(), extent.max.to_array())
}
