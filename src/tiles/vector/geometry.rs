//! Decodes the geometry of a Mapbox Vector Tile feature into points and parts.

use std::ops::Range;

use euclid::{Box2D, Point2D};
use fast_mvt::MvtFeatureRef;

/// The coordinate space of one tile: a square of side 1, with y pointing down. Geometry may extend
/// past its edges.
#[derive(Debug)]
pub(crate) enum InTile {}

pub(crate) type TilePoint = Point2D<f32, InTile>;

/// The geometry type of a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum GeometryType {
    Area,
    Line,
    Point,
}

impl GeometryType {
    /// Returns `None` for an unknown type. The numbers are the specification's `GeomType`.
    pub(super) fn from_feature(feature: MvtFeatureRef) -> Option<Self> {
        match feature.geom_type_value()? {
            1 => Some(Self::Point),
            2 => Some(Self::Line),
            3 => Some(Self::Area),
            _ => None,
        }
    }
}

/// A ring, a line or a single point. A hole winds in the opposite direction to its outer ring, so
/// each ring can be culled on its own.
#[derive(Debug)]
pub(crate) struct Part {
    pub extent: Box2D<f32, InTile>,
    /// The indices of the part's points in the tile's shared list.
    pub points: Range<u32>,
    /// For a minor street, how far it runs straight on through junctions, in tile widths (see
    /// `strokes`). Infinite for anything else.
    pub stroke: f32,
}

impl Part {
    /// This part's points, out of the list that it indexes into.
    pub fn slice_of<'a>(&self, points: &'a [TilePoint]) -> &'a [TilePoint] {
        &points[self.points.start as usize..self.points.end as usize]
    }
}

/// Appends a feature's points to `points`, and returns its parts. `extent` is the width of the tile
/// in the layer's integer coordinates. A truncated command ends the feature.
///
/// Each command is an integer with its ID in the lowest three bits and a repeat count in the rest.
/// MoveTo and LineTo are followed by that many (dx, dy) pairs. MoveTo starts a new part. ClosePath
/// has no parameters and is skipped, so a ring does not repeat its first point.
pub(super) fn read(feature: MvtFeatureRef, extent: u32, points: &mut Vec<TilePoint>) -> Vec<Part> {
    const MOVE_TO: u32 = 1;
    const LINE_TO: u32 = 2;
    let mut words = feature.geometry_commands();
    let mut x = 0_i32;
    let mut y = 0_i32;
    let mut starts = Vec::new();
    while let Some(&command) = words.split_off_first() {
        let id = command & 7;
        let count = if matches!(id, MOVE_TO | LINE_TO) { (command >> 3) as usize } else { 0 };
        let Some(steps) = words.split_off(..count * 2) else { break };
        for &[dx, dy] in steps.as_chunks::<2>().0 {
            x = x.wrapping_add(decode_zigzag(dx));
            y = y.wrapping_add(decode_zigzag(dy));
            if id == MOVE_TO {
                starts.push(points.len() as u32);
            }
            points.push(TilePoint::new(x as f32, y as f32) / extent.max(1) as f32);
        }
    }
    let ends = starts.iter().skip(1).copied().chain([points.len() as u32]);
    let part = |(&start, end): (&u32, u32)| Part {
        extent: Box2D::from_points(&points[start as usize..end as usize]),
        points: start..end,
        stroke: f32::INFINITY,
    };
    starts.iter().zip(ends).map(part).collect()
}

/// Decodes a signed integer that has its sign in the lowest bit.
fn decode_zigzag(value: u32) -> i32 {
    (value >> 1) as i32 ^ -((value & 1) as i32)
}

/// Turns a ring into lines, for drawing its outline. Edges that come from clipping the polygon to
/// the tile are left out, or they would show as a grid.
pub(super) fn outline(ring: &Part, points: &mut Vec<TilePoint>) -> Vec<Part> {
    let corners = ring.slice_of(points).to_vec();
    // A clipped edge is vertical or horizontal, and lies on or outside the tile's boundary.
    let is_clipped = |[from, to]: [TilePoint; 2]| {
        let is_outside = |a: f32, b: f32| a == b && (a <= 0.0 || a >= 1.0);
        is_outside(from.x, to.x) || is_outside(from.y, to.y)
    };
    let ends = corners.iter().zip(corners.iter().cycle().skip(1));
    let edges: Vec<_> = ends.map(|(&from, &to)| [from, to]).collect();
    let runs = edges.split(|&edge| is_clipped(edge)).filter(|run| !run.is_empty());
    let line = |run: &[[TilePoint; 2]]| {
        let start = points.len();
        points.extend([run[0][0]].into_iter().chain(run.iter().map(|[_, to]| *to)));
        Part {
            extent: Box2D::from_points(&points[start..]),
            points: start as u32..points.len() as u32,
            stroke: f32::INFINITY,
        }
    };
    runs.map(line).collect()
}
