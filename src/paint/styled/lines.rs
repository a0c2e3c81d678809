//! Draws a style's lines, with their offsets, dashes, caps and joins. Lengths are in view pixels.

use std::borrow::Cow;

use euclid::Vector2D;
use tiny_skia::{LineCap, LineJoin, Stroke};

use crate::coords::{Mercator, MercatorBox, MercatorPoint};
use crate::paint::clip::clip_segment;
use crate::paint::surface::Surface;
use crate::paint::theme::{Cap, Join, Line, Mark, Shape};
use crate::paint::tile_window::length_on_plane;

/// Dashes with a shorter period would only be noise, and become a solid line.
const MIN_DASH_PERIOD_FOR_PICTURE: f32 = 5.0;
const MIN_DASH_PERIOD_FOR_GLYPHS: f32 = 30.0;
/// For glyphs, a line is left out if its width times its opacity is less than this.
const MIN_LINE_WEIGHT: f32 = 0.9;
/// On a narrower line, the shape of caps and joins cannot be seen. It is drawn with a round pen,
/// which is faster. The ends of dashes are easier to see, because there are so many.
const MIN_SHAPED_WIDTH: f32 = 6.0;
const MIN_SHAPED_DASH_WIDTH: f32 = 2.5;
/// At a sharp corner, an offset line moves at most this many times its offset.
const MAX_CORNER_OFFSET: f64 = 2.0;
/// The most times that a dash pattern repeats on one edge. Only near a pole could there be more.
const MAX_PERIODS: usize = 1024;
/// A dash of no length is given this one, so that its caps are drawn.
const MIN_DASH_LENGTH: f32 = 0.01;

/// Dashes that are too fine become a fainter solid line. Returns `None` for a line that is too
/// faint for glyphs.
pub(super) fn simplified<'a>(
    mark: &'a Mark,
    line: &Line,
    is_picture: bool,
) -> Option<Cow<'a, Mark>> {
    let min_period =
        if is_picture { MIN_DASH_PERIOD_FOR_PICTURE } else { MIN_DASH_PERIOD_FOR_GLYPHS };
    let mut mark = Cow::Borrowed(mark);
    if let Some(dashes) = &line.dashes
        && let period = dashes.iter().sum::<f32>()
        && period < min_period
    {
        let caps = if line.cap == Cap::Butt { 0.0 } else { line.width };
        let drawn: f32 = dashes.iter().step_by(2).map(|dash| dash + caps).sum();
        let solid = mark.to_mut();
        solid.color[3] = (f32::from(solid.color[3]) * (drawn / period).min(1.0)) as u8;
        solid.shape = Shape::Line(Line { dashes: None, ..line.clone() });
    }
    let weight = line.width * f32::from(mark.color[3]) / 255.0;
    (is_picture || weight >= MIN_LINE_WEIGHT).then_some(mark)
}

/// How far the line can extend from its geometry.
pub(super) fn reach(line: &Line) -> f32 {
    let corner = match line.join {
        _ if !is_shaped(line) => 1.0,
        Join::Miter { limit } => limit.clamp(1.5, 10.0),
        // The corner of a square cap.
        _ => 1.5,
    };
    line.width / 2.0 * corner + line.offset.abs() * MAX_CORNER_OFFSET as f32
}

fn is_shaped(line: &Line) -> bool {
    let has_corners = line.cap != Cap::Round || line.join != Join::Round;
    let has_cut_dashes = line.cap != Cap::Round && line.dashes.is_some();
    has_corners && line.width >= MIN_SHAPED_WIDTH
        || has_cut_dashes && line.width >= MIN_SHAPED_DASH_WIDTH
}

/// Adds a line, or the outline of a ring, to the surface's path.
pub(super) fn add(
    surface: &mut Surface,
    points: impl Iterator<Item = MercatorPoint>,
    is_ring: bool,
    line: &Line,
    within: MercatorBox,
    zoom: f64,
) {
    if !is_ring && line.offset == 0.0 && line.dashes.is_none() {
        return surface.add_line(points, within);
    }
    let mut points: Vec<_> = points.collect();
    points.dedup();
    if is_ring && let [first, second, ..] = points[..] {
        // A ring starts and ends in the middle of an edge, so that each of its corners is a join.
        let middle = first.lerp(second, 0.5);
        points[0] = middle;
        points.extend([first, middle]);
        points.dedup();
    }
    if line.offset != 0.0 {
        points = offset(&points, f64::from(line.offset) * surface.pixel_length());
    }
    match &line.dashes {
        Some(dashes) => add_dashes(surface, &points, &Pattern::new(dashes, line, zoom), within),
        None => surface.add_line(points.into_iter(), within),
    }
}

/// Paints the surface's path.
pub(super) fn stroke(surface: &mut Surface, line: &Line, color: [u8; 4]) {
    if !is_shaped(line) {
        return surface.stroke(color, line.width);
    }
    let line_cap = match line.cap {
        Cap::Butt => LineCap::Butt,
        Cap::Round => LineCap::Round,
        Cap::Square => LineCap::Square,
    };
    let (line_join, miter_limit) = match line.join {
        Join::Bevel => (LineJoin::Bevel, 1.0),
        Join::Round => (LineJoin::Round, 1.0),
        Join::Miter { limit } => (LineJoin::Miter, limit),
    };
    surface.outline_path(&Stroke {
        width: line.width,
        line_cap,
        line_join,
        miter_limit,
        dash: None,
    });
    surface.fill_area(color, true);
}

/// The line that runs `distance` to the right of another, whose neighbouring points differ.
fn offset(points: &[MercatorPoint], distance: f64) -> Vec<MercatorPoint> {
    let normal_of = |edge: usize| {
        let along = (*points.get(edge + 1)? - points[edge]).normalize();
        Some(Vector2D::<f64, Mercator>::new(-along.y, along.x))
    };
    let mut moved = Vec::with_capacity(points.len());
    let mut before = None;
    for (index, &point) in points.iter().enumerate() {
        let after = normal_of(index);
        match (before, after) {
            (Some(before), Some(after)) => {
                let sum: Vector2D<_, _> = before + after;
                // The two moved edges meet at 2 / |sum| times the distance.
                if sum.length() * MAX_CORNER_OFFSET >= 2.0 {
                    moved.push(point + sum * (2.0 * distance / sum.square_length()));
                } else {
                    moved.extend([point + before * distance, point + after * distance]);
                }
            }
            _ => moved.extend(before.or(after).map(|normal| point + normal * distance)),
        }
        before = after;
    }
    moved
}

/// A dash pattern, in lengths on the plane.
struct Pattern {
    period: f64,
    /// Where each dash starts and ends.
    dashes: Vec<[f64; 2]>,
}

impl Pattern {
    fn new(lengths: &[f32], line: &Line, zoom: f64) -> Self {
        let on_plane = |pixels: f32| length_on_plane(pixels.into(), zoom);
        // The round pen adds caps of its own, so a dash that should have none is shortened.
        let cap = if line.cap == Cap::Butt && !is_shaped(line) { line.width / 2.0 } else { 0.0 };
        let mut dashes = Vec::new();
        let mut start = 0.0;
        for pair in lengths.chunks(2) {
            let inset = cap.min(pair[0] / 2.0);
            let length = (pair[0] - 2.0 * inset).max(MIN_DASH_LENGTH);
            if pair[0] > 0.0 || line.cap != Cap::Butt {
                dashes.push([start + inset, start + inset + length].map(on_plane));
            }
            start += pair.iter().sum::<f32>();
        }
        Self { period: on_plane(start), dashes }
    }
}

/// Dashes are counted from the start of the line, so they continue across patches and chunks.
fn add_dashes(
    surface: &mut Surface,
    points: &[MercatorPoint],
    pattern: &Pattern,
    within: MercatorBox,
) {
    // The points of the dash that is being drawn, which may go round corners.
    let mut dash = Vec::new();
    let mut dash_start = f64::NAN;
    let mut travelled = 0.0;
    for &[from, to] in points.array_windows() {
        let length = (to - from).length();
        if length > 0.0
            && let Some([start, end]) = clip_segment(from, to, within)
        {
            let point_at = |distance: f64| from.lerp(to, (distance - travelled) / length);
            // The visible part of this edge, as distances from the start of the line.
            let first = travelled + (start - from).length();
            let last = travelled + (end - from).length();
            let periods = (first / pattern.period) as u64..=(last / pattern.period) as u64;
            for period in periods.take(MAX_PERIODS) {
                for ends in &pattern.dashes {
                    let [low, high] = ends.map(|end| period as f64 * pattern.period + end);
                    if low.max(first) >= high.min(last) {
                        continue;
                    }
                    let continues = low == dash_start && start == from;
                    if !continues {
                        surface.add_line(dash.drain(..), within);
                        dash.push(point_at(low.max(first)));
                        dash_start = low;
                    }
                    dash.push(point_at(high.min(last)));
                }
            }
        }
        travelled += length;
    }
    surface.add_line(dash.into_iter(), within);
}
