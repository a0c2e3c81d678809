//! The drawing commands of a Mapbox Vector Tile.

use std::ops::Range;

use euclid::{Box2D, Point2D};
use fast_mvt::MvtFeatureRef;

/// A tile as a square of side 1, y down. Geometry may overrun it.
#[derive(Debug)]
pub(crate) enum InTile {}

pub(crate) type TilePoint = Point2D<f32, InTile>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Form {
    Area,
    Line,
    Point,
}

impl Form {
    pub(super) fn of(feature: MvtFeatureRef) -> Option<Self> {
        match feature.geom_type_value()? {
            1 => Some(Self::Point),
            2 => Some(Self::Line),
            3 => Some(Self::Area),
            _ => None,
        }
    }
}

/// A ring, a line or a single point. Holes wind against their outer ring, so each
/// ring can be culled by itself.
#[derive(Debug)]
pub(crate) struct Part {
    pub extent: Box2D<f32, InTile>,
    pub points: Range<u32>,
    /// For a minor street, how far one can go straight on along it, in tile widths.
    pub stroke: f32,
}

/// Appends a feature's points, and returns its parts. A command that is cut short
/// ends the feature.
pub(super) fn read(feature: MvtFeatureRef, extent: u32, points: &mut Vec<TilePoint>) -> Vec<Part> {
    const MOVE: u32 = 1;
    const LINE: u32 = 2;
    let mut words = feature.geometry_commands();
    let mut at = [0i32; 2];
    let mut starts = Vec::new();
    while let Some(&command) = words.split_off_first() {
        let count = if matches!(command & 7, MOVE | LINE) { (command >> 3) as usize } else { 0 };
        let Some(steps) = words.split_off(..count * 2) else { break };
        for step in steps.as_chunks::<2>().0 {
            at = [0, 1].map(|axis| {
                at[axis].wrapping_add((step[axis] >> 1) as i32 ^ -((step[axis] & 1) as i32))
            });
            starts.extend((command & 7 == MOVE).then_some(points.len() as u32));
            points.push(TilePoint::new(at[0] as f32, at[1] as f32) / extent.max(1) as f32);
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

/// A ring as lines, without the edges where it was cut at the tile's own.
pub(super) fn outline(ring: &Part, points: &mut Vec<TilePoint>) -> Vec<Part> {
    let corners = points[ring.points.start as usize..ring.points.end as usize].to_vec();
    let is_cut = |[from, to]: [TilePoint; 2]| {
        let is_outside = |a: f32, b: f32| a == b && (a <= 0.0 || a >= 1.0);
        is_outside(from.x, to.x) || is_outside(from.y, to.y)
    };
    let ends = corners.iter().zip(corners.iter().cycle().skip(1));
    let edges: Vec<_> = ends.map(|(&from, &to)| [from, to]).collect();
    let runs = edges.split(|&edge| is_cut(edge)).filter(|run| !run.is_empty());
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
