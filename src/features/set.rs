//! One file's features, indexed by place.

use std::borrow::Cow;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RStarInsertionStrategy, RTree, RTreeParams};

use super::builder::Entry;
use super::extent::Extent;
use super::rows::Rows;
use super::{Builder, Feature, Geometry, Style, outline};
use crate::coords::{Bounds, LatLon, MercatorBox, MercatorPoint};
use crate::text::number::grouped;

/// An area, or a piece of a line, ready to paint.
pub(crate) struct Shape {
    pub feature: usize,
    pub is_area: bool,
    pub style: Style,
    /// Rings are closed. Where an outline crosses the date line, x leaves 0..1.
    pub outlines: Vec<Vec<MercatorPoint>>,
}

pub(crate) struct FeatureSet {
    pub name: String,
    /// The first few, each with its line number.
    pub problems: Vec<String>,
    pub problem_count: usize,
    /// Assumptions made in reading it.
    pub notes: Vec<String>,
    entries: Vec<Entry>,
    rows: Rows,
    bounds: Option<Bounds>,
    counts: Counts,
    points: RTree<GeomWithData<[f64; 2], usize>, WideNodes>,
    shapes: Vec<Shape>,
    shape_index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

/// Fewer nodes than by default, to build a tree of a million points in less time and memory.
struct WideNodes;

impl RTreeParams for WideNodes {
    const MIN_SIZE: usize = 16;
    const MAX_SIZE: usize = 64;
    const REINSERTION_COUNT: usize = 8;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

#[derive(Default)]
struct Counts {
    points: usize,
    lines: usize,
    line_points: usize,
    areas: usize,
}

impl FeatureSet {
    pub(super) fn new(name: String, builder: Builder) -> Self {
        let Builder { entries, rows, problems, problem_count, notes } = builder;
        let (mut extent, mut counts) = (Extent::default(), Counts::default());
        let (mut points, mut shapes) = (Vec::with_capacity(entries.len()), Vec::new());
        for (feature, entry) in entries.iter().enumerate() {
            let point = |at: LatLon| GeomWithData::new(at.to_mercator().to_array(), feature);
            let whole = match entry {
                Entry::Whole(whole) => whole,
                Entry::Row(row) => {
                    extent.add_position(rows.position(*row));
                    points.push(point(rows.position(*row)));
                    continue;
                }
            };
            let shape =
                |is_area, outlines| Shape { feature, is_area, style: whole.style, outlines };
            for part in &whole.parts {
                part.add_to(&mut extent);
                match part {
                    Geometry::Point(position) => points.push(point(*position)),
                    Geometry::Line(line) => {
                        counts.lines += 1;
                        counts.line_points += line.len();
                        let pieces = outline::line_pieces(line).into_iter();
                        shapes.extend(pieces.map(|piece| shape(false, vec![piece])));
                    }
                    Geometry::Area(rings) => {
                        counts.areas += 1;
                        shapes.push(shape(true, outline::area_rings(rings)));
                    }
                }
            }
        }
        counts.points = points.len();
        let boxes = shapes.iter().enumerate().map(|(index, shape)| {
            let extent = MercatorBox::from_points(shape.outlines.iter().flatten());
            GeomWithData::new(Rectangle::from_aabb(envelope(extent)), index)
        });
        let shape_index = RTree::bulk_load(boxes.collect());
        Self {
            name,
            problems,
            problem_count,
            notes,
            entries,
            rows,
            bounds: extent.bounds(),
            counts,
            points: RTree::bulk_load_with_params(points),
            shapes,
            shape_index,
        }
    }

    /// The number of features.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// An empty feature past the last one.
    pub fn feature(&self, index: usize) -> Cow<'_, Feature> {
        match self.entries.get(index) {
            Some(Entry::Whole(feature)) => Cow::Borrowed(feature),
            Some(Entry::Row(row)) => Cow::Owned(self.rows.feature(*row)),
            None => Cow::default(),
        }
    }

    pub fn name_of(&self, index: usize) -> Cow<'_, str> {
        match self.entries.get(index) {
            Some(Entry::Whole(feature)) => Cow::Borrowed(&feature.name),
            Some(Entry::Row(row)) => Cow::Owned(self.rows.name(*row)),
            None => Cow::default(),
        }
    }

    pub fn marker_of(&self, index: usize) -> Option<[u8; 3]> {
        match self.entries.get(index)? {
            Entry::Whole(feature) => feature.style.marker,
            Entry::Row(_) => None,
        }
    }

    /// The narrowest in longitude.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// Such as "2 points, 1 area".
    pub fn summary(&self) -> String {
        let counted = |count: usize, noun: &str| {
            format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
        };
        let Counts { points, lines, line_points, areas } = self.counts;
        match (points, lines, areas) {
            (0, 0, 0) => "empty".into(),
            (0, 1, 0) => format!("1 line of {}", counted(line_points, "point")),
            _ => {
                let kinds = [(points, "point"), (lines, "line"), (areas, "area")].into_iter();
                let present = kinds.filter(|&(count, _)| count > 0);
                present.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// Each with its feature's index. All lie in the copy of the world where x is in 0..=1.
    pub fn points_in(&self, extent: MercatorBox) -> impl Iterator<Item = (MercatorPoint, usize)> {
        let found = self.points.locate_in_envelope(envelope(extent));
        found.map(|point| (MercatorPoint::from(*point.geom()), point.data))
    }

    /// In the file's order, which is the order to paint them in.
    pub fn shapes_in(&self, extent: MercatorBox) -> impl Iterator<Item = &Shape> {
        let found = self.shape_index.locate_in_envelope_intersecting(envelope(extent));
        let mut indices: Vec<_> = found.map(|shape| shape.data).collect();
        indices.sort_unstable();
        indices.into_iter().map(|index| &self.shapes[index])
    }
}

fn envelope(extent: MercatorBox) -> AABB<[f64; 2]> {
    AABB::from_corners(extent.min.to_array(), extent.max.to_array())
}
