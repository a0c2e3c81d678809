//! The lines and areas of a feature layer.

use euclid::{Vector2D, vec2};
use tiny_skia::FillRule;

use super::Look;
use super::surface::Surface;
use crate::coords::{Mercator, MercatorBox};
use crate::features::{FeatureSet, Shape, Size, Style};

const LINE_WIDTH: f32 = 2.0;
/// A hairline meant for a screen would vanish in the fit.
const BOLDER_FOR_GLYPHS: f32 = 2.0;
/// In view pixels, as are the widths above.
pub(super) const WIDEST_LINE: f32 = 16.0;
/// More near one patch could not be told apart, and would take most of a frame's time.
const MOST_TRACES: usize = 64;
const TRACE_WIDTH: f32 = 1.5;
const TRACE_ALPHA: u8 = 200;
const FILL_ALPHA: u8 = 80;
/// Enough for the colour to be that of the key, whatever lies under it.
const CODED_FILL_ALPHA: u8 = 230;
/// With more points than this near one patch, a shape is painted without a path.
const DENSE: usize = 2000;

/// Each copy of the world that `extent` may touch: how far east it lies, and
/// `extent` moved into the first copy. Shapes reach a turn beyond it.
pub(crate) fn copies(extent: MercatorBox) -> impl Iterator<Item = (f64, MercatorBox)> {
    let turns = extent.min.x.floor() as i64 - 1..=extent.max.x.floor() as i64 + 1;
    turns.map(move |turn| (turn as f64, extent.translate(vec2(-turn as f64, 0.0))))
}

/// A shape in one copy of the world, as one patch sees it.
struct Placed<'a> {
    shape: &'a Shape,
    shift: Vector2D<f64, Mercator>,
    /// What of the shape's own copy can show in the patch.
    window: MercatorBox,
    is_dense: bool,
}

fn placed<'a>(set: &'a FeatureSet, within: MercatorBox) -> impl Iterator<Item = Placed<'a>> {
    copies(within).flat_map(move |(east, window)| {
        let mut shapes = Vec::from_iter(set.shapes_in(window));
        if shapes.iter().filter(|shape| shape.is_trace).count() > MOST_TRACES {
            shapes.retain(|shape| !shape.is_trace);
        }
        shapes.into_iter().map(move |shape| {
            let edges = shape.outlines.iter().flat_map(|outline| outline.edges_near(window));
            let is_dense = edges.map(<[_]>::len).sum::<usize>() > DENSE;
            Placed { shape, shift: vec2(east, 0.0), window, is_dense }
        })
    })
}

/// `color` is for shapes without one of their own.
pub(super) fn draw(
    surface: &mut Surface,
    set: &FeatureSet,
    [red, green, blue]: [u8; 3],
    look: &Look,
) {
    let boldness = if look.pixels.is_some() { 0.0 } else { BOLDER_FOR_GLYPHS };
    for placed in placed(set, surface.reach(WIDEST_LINE)) {
        let shape = placed.shape;
        let style = if shape.is_trace {
            of_trace(set, shape, [red, green, blue])
        } else {
            coded(set, shape).over(shape.style)
        };
        let strength = set.motion_of(shape.feature).map_or(1.0, |motion| motion.strength);
        let faded = |[r, g, b, alpha]: [u8; 4]| [r, g, b, (f32::from(alpha) * strength) as u8];
        let stroke @ [r, g, b, _] = style.stroke.unwrap_or([red, green, blue, 255]);
        if shape.is_area {
            placed.fill(surface, faded(style.fill.unwrap_or([r, g, b, FILL_ALPHA])));
        }
        let width = style.width.unwrap_or(LINE_WIDTH) + boldness;
        placed.stroke(surface, faded(stroke), width.clamp(1.0, WIDEST_LINE));
    }
}

/// In its marker's colour, and slighter than any line of data.
fn of_trace(set: &FeatureSet, shape: &Shape, usual: [u8; 3]) -> Style {
    let [red, green, blue] = set.coded_color(shape.feature).or(shape.style.marker).unwrap_or(usual);
    Style {
        stroke: Some([red, green, blue, TRACE_ALPHA]),
        fill: Some([red, green, blue, FILL_ALPHA / 2]),
        width: Some(TRACE_WIDTH),
        marker: None,
    }
}

/// What its values say of its look.
fn coded(set: &FeatureSet, shape: &Shape) -> Style {
    let color = set.coded_color(shape.feature);
    let with = |alpha| color.map(|[red, green, blue]| [red, green, blue, alpha]);
    let width = set.size_classes().map(|_| match set.size_of(shape.feature) {
        Size::Small => 1.0,
        Size::Usual => 3.0,
        Size::Large => 7.0,
    });
    match color.filter(|_| shape.is_area) {
        // A dark, thin edge parts neighbours of one class, and leaves small areas their colour.
        Some(_) => Style {
            stroke: Some([0, 0, 0, 110]),
            fill: with(CODED_FILL_ALPHA),
            width: Some(0.0),
            marker: None,
        },
        None => Style { stroke: with(255), width, ..Style::default() },
    }
}

/// Only the lines and the edges of areas, all alike.
pub(super) fn draw_plain(surface: &mut Surface, set: &FeatureSet) {
    let width = LINE_WIDTH + BOLDER_FOR_GLYPHS;
    placed(set, surface.reach(width)).for_each(|placed| placed.stroke(surface, [255; 4], width));
}

impl Placed<'_> {
    fn fill(&self, surface: &mut Surface, color: [u8; 4]) {
        let outlines = self.shape.outlines.iter();
        let rings = outlines
            .map(|outline| outline.ring_around(self.window).map(|point| point + self.shift));
        if self.is_dense {
            return surface.fill_dense(rings, color);
        }
        rings.for_each(|ring| surface.add_ring(ring, self.window.translate(self.shift), false));
        surface.fill(color, FillRule::EvenOdd);
    }

    fn stroke(&self, surface: &mut Surface, color: [u8; 4], width: f32) {
        let lines = self.shape.outlines.iter().flat_map(|outline| outline.edges_near(self.window));
        if self.is_dense {
            let edges = lines
                .flat_map(|line| line.array_windows().map(|ends| ends.map(|end| end + self.shift)));
            return surface.stroke_dense(edges, color, width);
        }
        for line in lines {
            surface.add_line(
                line.iter().map(|&point| point + self.shift),
                self.window.translate(self.shift),
            );
        }
        surface.stroke(color, width);
    }
}
