//! Draws the lines and areas of a feature layer.

use std::borrow::Cow;

use euclid::{Vector2D, vec2};
use tiny_skia::FillRule;

use super::Look;
use super::surface::Surface;
use crate::coords::{Mercator, MercatorBox};
use crate::features::{FeatureSet, Outline, Shape, Size, Style};

/// The default width of a line. All widths here are in view pixels.
const LINE_WIDTH: f32 = 2.0;
/// Added to every width when glyphs are fitted, because a hairline would vanish in the fit.
const EXTRA_WIDTH_FOR_GLYPHS: f32 = 2.0;
/// Wider lines are drawn at this width.
pub(super) const MAX_LINE_WIDTH: f32 = 16.0;
/// Traces are the lines and areas drawn for live features, such as their trails. If more than this
/// lie near one patch, none is drawn: they could not be told apart, and would take most of a
/// frame's time.
const MAX_TRACES: usize = 64;
const TRACE_WIDTH: f32 = 1.5;
const TRACE_ALPHA: u8 = 200;
const FILL_ALPHA: u8 = 80;
/// An area that is coloured by value is nearly opaque, so that it matches the legend whatever lies
/// under it.
const CLASS_FILL_ALPHA: u8 = 230;
const CLASS_OUTLINE: [u8; 4] = [0, 0, 0, 110];
/// A shape with more vertices than this near one patch is painted by `dense`, and not as a path.
const DENSE_VERTICES: usize = 2000;

/// The copies of the repeating world that `extent` may touch. Each item is the copy's offset to the
/// east, in world widths, and `extent` moved back by that offset. One more copy is included on each
/// side, because a shape that crosses the date line extends into the next copy.
pub(crate) fn world_copies(extent: MercatorBox) -> impl Iterator<Item = (f64, MercatorBox)> {
    let offsets = extent.min.x.floor() as i64 - 1..=extent.max.x.floor() as i64 + 1;
    offsets.map(move |offset| (offset as f64, extent.translate(vec2(-offset as f64, 0.0))))
}

/// A shape in one copy of the world, prepared for one patch.
struct PlacedShape<'a> {
    shape: Shape<'a>,
    outlines: Cow<'a, [Outline]>,
    /// The offset of that copy.
    shift: Vector2D<f64, Mercator>,
    /// The extent that can show in the patch, in the shape's own coordinates.
    window: MercatorBox,
    is_dense: bool,
}

/// The shapes that lie in `within`, in every copy of the world.
fn shapes_within<'a>(
    set: &'a FeatureSet,
    within: MercatorBox,
) -> impl Iterator<Item = PlacedShape<'a>> {
    world_copies(within).flat_map(move |(east, window)| {
        let mut shapes: Vec<_> = set.shapes_in(window).collect();
        if shapes.iter().filter(|shape| shape.is_trace).count() > MAX_TRACES {
            shapes.retain(|shape| !shape.is_trace);
        }
        shapes.into_iter().map(move |shape| {
            let outlines = shape.outlines();
            let edges = outlines.iter().flat_map(|outline| outline.edges_near(window));
            let is_dense = edges.map(<[_]>::len).sum::<usize>() > DENSE_VERTICES;
            PlacedShape { shape, outlines, shift: vec2(east, 0.0), window, is_dense }
        })
    })
}

/// `layer_color` is used for shapes that have no colour of their own.
pub(super) fn draw(surface: &mut Surface, set: &FeatureSet, layer_color: [u8; 3], look: &Look) {
    let extra_width = if look.pixels.is_some() { 0.0 } else { EXTRA_WIDTH_FOR_GLYPHS };
    for placed in shapes_within(set, surface.reach(MAX_LINE_WIDTH)) {
        let shape = &placed.shape;
        let style = if shape.is_trace {
            trace_style(set, shape, layer_color)
        } else {
            class_style(set, shape).over(shape.style())
        };
        let strength = set.motion_of(shape.feature).map_or(1.0, |motion| motion.strength);
        let faded = |[r, g, b, alpha]: [u8; 4]| [r, g, b, (f32::from(alpha) * strength) as u8];
        let stroke = style.stroke.unwrap_or(with_alpha(layer_color, 255));
        if shape.is_area {
            let [red, green, blue, _] = stroke;
            placed.fill(surface, faded(style.fill.unwrap_or([red, green, blue, FILL_ALPHA])));
        }
        let width = style.width.unwrap_or(LINE_WIDTH) + extra_width;
        placed.stroke(surface, faded(stroke), width.clamp(1.0, MAX_LINE_WIDTH));
    }
}

fn with_alpha([red, green, blue]: [u8; 3], alpha: u8) -> [u8; 4] {
    [red, green, blue, alpha]
}

/// A trace has the colour of its feature's marker, and is thinner and fainter than other lines.
fn trace_style(set: &FeatureSet, shape: &Shape, layer_color: [u8; 3]) -> Style {
    let color = set.class_color(shape.feature).or(shape.style().marker).unwrap_or(layer_color);
    Style {
        stroke: Some(with_alpha(color, TRACE_ALPHA)),
        fill: Some(with_alpha(color, FILL_ALPHA / 2)),
        width: Some(TRACE_WIDTH),
        marker: None,
    }
}

/// The style that a shape gets when its layer is coloured or sized by an attribute.
fn class_style(set: &FeatureSet, shape: &Shape) -> Style {
    let color = set.class_color(shape.feature);
    if shape.is_area
        && let Some(color) = color
    {
        // A thin, dark outline separates neighbours of one class without hiding the colour of a
        // small area.
        return Style {
            stroke: Some(CLASS_OUTLINE),
            fill: Some(with_alpha(color, CLASS_FILL_ALPHA)),
            // `draw` raises this to the thinnest width that shows.
            width: Some(0.0),
            marker: None,
        };
    }
    let width = set.size_classes().map(|_| match set.size_of(shape.feature) {
        Size::Small => 1.0,
        Size::Medium => 3.0,
        Size::Large => 7.0,
    });
    Style { stroke: color.map(|color| with_alpha(color, 255)), width, ..Style::default() }
}

/// Draws only lines and the outlines of areas, all in white and equally wide.
pub(super) fn draw_plain(surface: &mut Surface, set: &FeatureSet) {
    let width = LINE_WIDTH + EXTRA_WIDTH_FOR_GLYPHS;
    for placed in shapes_within(set, surface.reach(width)) {
        placed.stroke(surface, [255; 4], width);
    }
}

impl PlacedShape<'_> {
    fn fill(&self, surface: &mut Surface, color: [u8; 4]) {
        let outlines = self.outlines.iter();
        let rings = outlines
            .map(|outline| outline.ring_around(self.window).map(|point| point + self.shift));
        if self.is_dense {
            return surface.fill_dense(rings, color);
        }
        for ring in rings {
            surface.add_ring(ring, self.window.translate(self.shift), false);
        }
        surface.fill(color, FillRule::EvenOdd);
    }

    fn stroke(&self, surface: &mut Surface, color: [u8; 4], width: f32) {
        let lines = self.outlines.iter().flat_map(|outline| outline.edges_near(self.window));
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
