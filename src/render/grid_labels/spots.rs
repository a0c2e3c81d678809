//! Finds the spots at which each line of a grid could be labelled.
//!
//! The best spot is where a line leaves the pane, or leaves the world if the world's edge is in
//! view. On a globe most lines do neither clearly, and a parallel around a pole is a closed ring, so
//! lines also get spots near the middle of the view.

use std::collections::HashSet;

use euclid::{Vector2D, vec2};
use unicode_width::UnicodeWidthStr;

use crate::coords::{LatLon, Sheet, SheetBox, SheetPoint, View};
use crate::paint::{Axis, GridLines};

/// Lines are met this many columns and rows inside the pane's edge, where their labels stand.
const INSET: (f64, f64) = (2.0, 0.5);
/// The halvings that find the edge of the world, and how many view pixels inside it lines are met.
const SEARCH_STEPS: usize = 11;
const WORLD_INSET: f64 = 1.5;
/// The sine of the smallest angle at which a line must meet the edge of the world. At a smaller
/// angle a reader could not tell where the line ends.
const MIN_SINE: f64 = 0.35;
const MIN_SHARE_AT_EDGE: f64 = 0.75;
/// At most this many lines on each side of the centre get spots in the middle of the view.
const MAX_INNER_LINES: i64 = 18;
/// Those spots lie this many steps along their line from the equator or the central meridian.
const INNER_OFFSETS: [f64; 8] = [0.5, 0.25, 0.75, -0.25, -0.5, -0.75, 1.5, -1.5];
/// The rank of the first of them. Lower ranks are for the four sides.
const FIRST_INNER_RANK: usize = 4;

pub(super) struct Spot {
    pub axis: Axis,
    pub text: String,
    /// The middle of the label.
    pub center: SheetPoint,
    /// Of the spots of one line, that with the lowest rank is the best.
    pub rank: usize,
    is_at_worlds_edge: bool,
}

impl Spot {
    pub fn is_inner(&self) -> bool {
        self.rank >= FIRST_INNER_RANK
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Top,
    Bottom,
    Left,
    Right,
}

/// A point on the outline of what the pane shows of the world.
#[derive(Clone, Copy)]
struct RimPoint {
    point: SheetPoint,
    values: [f64; 2],
    is_at_worlds_edge: bool,
}

pub(super) struct SpotFinder<'a> {
    pub lines: &'a GridLines<'a>,
    pub sheet: &'a Sheet,
    pub window: SheetBox,
}

impl SpotFinder<'_> {
    /// All spots, the best first.
    pub fn find(&self) -> Vec<Spot> {
        let sides = [Side::Top, Side::Bottom, Side::Left, Side::Right];
        let mut spots: Vec<_> = sides.into_iter().flat_map(|side| self.along(side)).collect();
        for axis in Axis::BOTH {
            let inner = self.inner(axis);
            // Unless most lines can be labelled at an edge, the world's edge is the last resort, so
            // that a reader need not look for the labels in two places.
            let at_edge = spots.iter().filter(|spot| spot.axis == axis);
            if (line_count(at_edge) as f64) < MIN_SHARE_AT_EDGE * line_count(inner.iter()) as f64 {
                for spot in spots.iter_mut().filter(|it| it.axis == axis && it.is_at_worlds_edge) {
                    spot.rank += FIRST_INNER_RANK + INNER_OFFSETS.len();
                }
            }
            spots.extend(inner);
        }
        spots.sort_by_key(|spot| spot.rank);
        spots
    }

    /// The spots on one side of the pane, or on the edge of the world that lies before that side.
    fn along(&self, side: Side) -> Vec<Spot> {
        let pane = self.window.to_f64();
        let inner = pane.inflate(-INSET.0, -INSET.1);
        let (start, step, count) = match side {
            Side::Top => (SheetPoint::new(pane.min.x, inner.min.y), vec2(1.0, 0.0), pane.width()),
            Side::Bottom => {
                (SheetPoint::new(pane.min.x, inner.max.y), vec2(1.0, 0.0), pane.width())
            }
            Side::Left => (SheetPoint::new(inner.min.x, pane.min.y), vec2(0.0, 1.0), pane.height()),
            Side::Right => {
                (SheetPoint::new(inner.max.x, pane.min.y), vec2(0.0, 1.0), pane.height())
            }
        };
        let rim: Vec<_> = (0..=count as u32)
            .map(|index| self.rim_toward(start + step * f64::from(index)))
            .collect();
        let pairs = rim.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
        let crossings = |(from, to)| Axis::BOTH.map(|axis| self.crossing(axis, from, to, side));
        pairs.flat_map(crossings).flatten().collect()
    }

    /// The last point of the map on the way from the middle of the pane to `target`.
    fn rim_toward(&self, target: SheetPoint) -> Option<RimPoint> {
        if let Some(values) = self.lines.values_at(target) {
            return Some(RimPoint { point: target, values, is_at_worlds_edge: false });
        }
        let mut inside = self.window.to_f64().center();
        let mut outside = target;
        let inward = (inside - target) / self.in_pixels(inside, target).length();
        for _ in 0..SEARCH_STEPS {
            let middle = inside.lerp(outside, 0.5);
            if self.sheet.geodetic_at(middle).is_some() {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        let point = inside + inward * WORLD_INSET;
        Some(RimPoint { point, values: self.lines.values_at(point)?, is_at_worlds_edge: true })
    }

    fn in_pixels(&self, from: SheetPoint, to: SheetPoint) -> Vector2D<f64, View> {
        let cell = self.sheet.cell_size();
        vec2((to.x - from.x) * cell.width(), (to.y - from.y) * cell.height())
    }

    /// The spot of the line that passes between two neighbouring points of the rim, if one does.
    fn crossing(&self, axis: Axis, from: RimPoint, to: RimPoint, side: Side) -> Option<Spot> {
        let step = self.lines.step(axis);
        let start = from.values[axis as usize];
        let change = self.lines.difference(axis, start, to.values[axis as usize]);
        let [before, after] = [start, start + change].map(|value| (value / step).floor());
        // A larger change is a jump, such as at a gap in an interrupted projection.
        if before == after || change.abs() > step {
            return None;
        }
        let value = before.max(after) * step;
        let mut center = from.point.lerp(to.point, (value - start) / change);
        let normal = self.lines.normal_at(axis, center)?;
        let text = self.lines.label(axis, value);
        // At 45° both families would count as steep, or neither, so meridians are favoured.
        let bias = if axis == Axis::X { 0.01 } else { -0.01 };
        let is_steep = normal.x.abs() + bias > normal.y.abs();
        let is_at_worlds_edge = from.is_at_worlds_edge || to.is_at_worlds_edge;
        let mut side = side;
        if is_at_worlds_edge {
            let edge = self.in_pixels(from.point, to.point).try_normalize()?;
            if edge.dot(normal).abs() < MIN_SINE {
                return None;
            }
            side = self.side_beyond(center, edge);
        }
        let half_width = text.width() as f64 / 2.0;
        let pane = self.window.to_f64();
        match side {
            // Beyond the world's edge the label covers nothing.
            Side::Top if is_at_worlds_edge => center.y -= 1.0,
            Side::Bottom if is_at_worlds_edge => center.y += 1.0,
            Side::Left if is_at_worlds_edge => center.x -= half_width + INSET.0,
            Side::Right if is_at_worlds_edge => center.x += half_width + INSET.0,
            Side::Left => center.x = pane.min.x,
            Side::Right => center.x = pane.max.x,
            Side::Top | Side::Bottom => {}
        }
        // A label may be pushed into the pane along its line, but not away from its line.
        let is_upright_side = matches!(side, Side::Left | Side::Right);
        if is_upright_side {
            center.x = center.x.max(pane.min.x + half_width).min(pane.max.x - half_width);
        } else {
            center.y = center.y.max(pane.min.y + INSET.1).min(pane.max.y - INSET.1);
        }
        // Each family prefers the two sides that it meets more squarely, and of those the first.
        let rank = 2 * usize::from(is_steep == is_upright_side)
            + usize::from(matches!(side, Side::Bottom | Side::Right));
        Some(Spot { axis, text, center, rank, is_at_worlds_edge })
    }

    /// On which side of a point on the world's edge the map ends. `edge` is the direction there.
    fn side_beyond(&self, point: SheetPoint, edge: Vector2D<f64, View>) -> Side {
        let middle = self.window.to_f64().center();
        if edge.y.abs() >= MIN_SINE {
            if point.x < middle.x { Side::Left } else { Side::Right }
        } else if point.y < middle.y {
            Side::Top
        } else {
            Side::Bottom
        }
    }

    /// The spots of meridians along the equator, or of parallels along the central meridian. If the
    /// equator is out of view, the parallel nearest to the centre takes its place.
    fn inner(&self, axis: Axis) -> Vec<Spot> {
        let center = self.lines.values_at(self.window.to_f64().center());
        let (Some([lon, lat]), true) = (center, self.lines.is_graticule()) else {
            return Vec::new();
        };
        let [lon_step, lat_step] = Axis::BOTH.map(|axis| self.lines.step(axis));
        let central_lon = (lon / lon_step).round() * lon_step;
        let central_lat = (lat / lat_step).round() * lat_step;
        let base_lat = if self.point_of(0.0, lon).is_some() { 0.0 } else { central_lat };
        let mut spots = Vec::new();
        // The lines nearest to the centre come first.
        for line in (0..=MAX_INNER_LINES).flat_map(|line| [line, -line - 1]) {
            for (rank, offset) in (FIRST_INNER_RANK..).zip(INNER_OFFSETS) {
                let (value, center) = if axis == Axis::X {
                    let lon = central_lon + line as f64 * lon_step;
                    (lon, self.point_of(base_lat + offset * lat_step, lon))
                } else {
                    let lat = central_lat + line as f64 * lat_step;
                    (lat, self.point_of(lat, central_lon + offset * lon_step))
                };
                let Some(center) = center else { continue };
                let text = self.lines.label(axis, value);
                let to_end = vec2(text.width() as f64 / 2.0, 0.0);
                let is_on_map = |point| self.sheet.geodetic_at(point).is_some();
                if self.lines.normal_at(axis, center).is_some()
                    && is_on_map(center - to_end)
                    && is_on_map(center + to_end)
                {
                    spots.push(Spot { axis, text, center, rank, is_at_worlds_edge: false });
                }
            }
        }
        spots
    }

    /// Returns `None` for a pole, and for a position that is out of view.
    fn point_of(&self, lat: f64, lon: f64) -> Option<SheetPoint> {
        if lat.abs() >= 90.0 {
            return None;
        }
        self.sheet.copies_of(LatLon::wrapping(lat, lon), self.window).next()
    }
}

fn line_count<'a>(spots: impl Iterator<Item = &'a Spot>) -> usize {
    spots.map(|spot| &spot.text).collect::<HashSet<_>>().len()
}
