//! `Shape`: an area or a piece of a line, as a spatial query finds it.

use std::borrow::Cow;

use super::batch::Contents;
use super::batch_index::ShortShape;
use super::tree::Bounded;
use crate::coords::outline::{distance_to_line, encloses};
use crate::coords::{MercatorBox, MercatorPoint};
use crate::features::index::ProjectedShape;
use crate::features::outline::{self, Outline};
use crate::features::style::Style;

#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    /// The index of the feature in its set.
    pub feature: usize,
    pub is_area: bool,
    /// True for a trail or an accuracy circle, which is drawn but is not part of the geometry.
    pub is_trace: bool,
    /// The feature's position in the painting order.
    paint_order: u64,
    form: Form<'a>,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    Projected(&'a ProjectedShape),
    Short(&'a ShortShape, &'a Contents),
}

impl<'a> Shape<'a> {
    /// `start` is the index of the first feature of the batch that holds the shape.
    pub(super) fn projected(shape: &'a ProjectedShape, start: usize) -> Self {
        Self {
            feature: start + shape.feature,
            is_area: shape.is_area,
            is_trace: shape.is_trace,
            paint_order: start as u64 + shape.paint_order,
            form: Form::Projected(shape),
        }
    }

    pub(super) fn short(shape: &'a ShortShape, contents: &'a Contents, start: usize) -> Self {
        let feature = start + shape.feature as usize;
        Self {
            feature,
            is_area: shape.is_area,
            is_trace: false,
            paint_order: feature as u64,
            form: Form::Short(shape, contents),
        }
    }

    /// Shapes are painted in the order of these keys. The long parts of a feature come first.
    pub fn paint_key(&self) -> (u64, bool, usize) {
        match self.form {
            Form::Projected(shape) => (self.paint_order, false, shape.piece),
            Form::Short(shape, _) => (self.paint_order, true, shape.first_path as usize),
        }
    }

    /// A box around the shape, which may be a few centimetres too large.
    pub fn extent(&self) -> MercatorBox {
        match self.form {
            Form::Projected(shape) => shape.extent,
            Form::Short(shape, _) => shape.extent(),
        }
    }

    /// The width plus the height of the shape's extent.
    pub fn size(&self) -> f64 {
        let extent = self.extent();
        extent.width() + extent.height()
    }

    /// The feature's own style.
    pub fn style(&self) -> Style {
        match self.form {
            Form::Projected(shape) => shape.style,
            Form::Short(shape, contents) => contents.style_of(shape.feature as usize),
        }
    }

    /// The line, or the rings of the area. A short shape is projected by each call.
    pub fn outlines(&self) -> Cow<'a, [Outline]> {
        match self.form {
            Form::Projected(shape) => Cow::Borrowed(&shape.outlines),
            Form::Short(shape, contents) => {
                let part = contents.geometries.part_at(shape.first_path as usize);
                Cow::Owned(if self.is_area {
                    outline::area_rings(part.paths())
                } else {
                    outline::line_pieces(part.main_path())
                })
            }
        }
    }

    /// A point on the shape, suitable for a label.
    pub fn middle(&self) -> Option<MercatorPoint> {
        outline::middle(&self.outlines(), self.is_area)
    }

    /// Whether this is an area with `point` inside it. By the even-odd rule, holes are outside.
    pub fn contains(&self, point: MercatorPoint) -> bool {
        let is_enclosing = |ring: &&Outline| encloses(ring.points.iter().copied(), point);
        self.is_area && self.outlines().iter().filter(is_enclosing).count() % 2 == 1
    }

    /// Whether the bounding box of an edge intersects `extent`, or the area surrounds `extent`.
    pub(in crate::features) fn overlaps(&self, extent: MercatorBox) -> bool {
        if extent.contains_box(&self.extent()) && !self.extent().is_empty() {
            return true;
        }
        let outlines = self.outlines();
        let mut edges = outlines.iter().flat_map(|outline| outline.points.array_windows::<2>());
        edges.any(|edge| MercatorBox::from_points(edge).intersects(&extent))
            || self.contains(extent.center())
    }

    /// The distance from `point` to the line, or to the area's boundary.
    pub(in crate::features) fn distance_to(&self, point: MercatorPoint) -> f64 {
        let distance = |outline: &Outline| distance_to_line(outline.edge().iter().copied(), point);
        self.outlines().iter().map(distance).fold(f64::INFINITY, f64::min)
    }
}
