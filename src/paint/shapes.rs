//! Draws the lines and areas of a feature layer.

use std::borrow::Cow;

use euclid::{Vector2D, vec2};
use tiny_skia::FillRule;

use super::ClassColors;
use super::Look;
use super::mass::MarkSize;
use super::surface::Surface;
use crate::coords::{Mercator, MercatorBox};
use crate::features::{FeatureSet, Outline, Shape, Style};
use crate::layers::Appearance;
use crate::style::{self, Size};

/// The default width of a line. All widths here are in view pixels.
const LINE_WIDTH: f32 = Size::Medium.line_width();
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
const FILL_ALPHA: u8 = style::Outline::USUAL_FILL_ALPHA;
/// An area that is coloured by value is nearly opaque, so that it matches the legend whatever lies
/// under it.
const CLASS_FILL_ALPHA: u8 = 230;
const CLASS_OUTLINE: [u8; 4] = [0, 0, 0, 110];
/// A shape with more vertices than this near one patch is painted by `dense`, and not as a path.
const DENSE_VERTICES: usize = 2000;
/// The fill of a thinner area could fall between the pixels.
const MIN_FILLED_WIDTH: f64 = 1.5;
/// The areas of a sample are not evenly spaced, so their marks need this much more room.
const SAMPLE_OVERLAP: f64 = 1.6;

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

/// The sizes at which areas lose their details, as the longer side of their boxes in view pixels.
struct SmallAreas {
    /// An area up to this size has no shape, and only marks a `Mass`.
    shapeless: f64,
    /// Its mark is at least this large, so that an area on its own can still be seen.
    min_mark: f64,
    /// Up to this size, the usual outline would cover much of an area, so it has none.
    without_outline: f64,
    /// The same for the dark outline of an area that is coloured by value.
    without_class_outline: f64,
}

const SMALL_FOR_GLYPHS: SmallAreas = SmallAreas {
    shapeless: 8.0,
    min_mark: 4.0,
    without_outline: 20.0,
    without_class_outline: 48.0,
};
const SMALL_FOR_PICTURE: SmallAreas =
    SmallAreas { shapeless: 3.0, min_mark: 2.0, without_outline: 8.0, without_class_outline: 12.0 };

/// Calls `draw` for the shapes that can show on the surface, in every copy of the world. Shapeless
/// areas are painted last, as a mass in the colours that `mass_color` gives.
fn draw_each(
    surface: &mut Surface,
    set: &FeatureSet,
    small: &SmallAreas,
    mass_color: impl Fn(&Shape) -> [u8; 4],
    draw: impl Fn(&mut Surface, &PlacedShape),
) {
    // Each area of a sample stands for others around it, and its mark must reach its neighbours'.
    let represented = f64::from(set.sample_level).exp2();
    let scale = if set.sample_level == 0 { 1.0 } else { SAMPLE_OVERLAP * represented.sqrt() };
    let mark = MarkSize { scale, min: small.min_mark, max: MAX_LINE_WIDTH.into() };
    let max_shapeless = small.shapeless * surface.pixel_length();
    let mut mass = surface.new_mass();
    for (east, window) in world_copies(surface.reach(MAX_LINE_WIDTH)) {
        let shift = vec2(east, 0.0);
        let mut shapes = Vec::new();
        for shape in set.shown().unordered_shapes_in(window) {
            let extent = shape.extent();
            if shape.is_area && !shape.is_trace && longer_side(extent) <= max_shapeless {
                mass.add(extent.translate(shift), mass_color(&shape), mark);
            } else {
                shapes.push(shape);
            }
        }
        if shapes.iter().filter(|shape| shape.is_trace).count() > MAX_TRACES {
            shapes.retain(|shape| !shape.is_trace);
        }
        shapes.sort_unstable_by_key(Shape::paint_key);
        for shape in shapes {
            let outlines = shape.outlines();
            let edges = outlines.iter().flat_map(|outline| outline.edges_near(window));
            let is_dense = edges.map(<[_]>::len).sum::<usize>() > DENSE_VERTICES;
            draw(surface, &PlacedShape { shape, outlines, shift, window, is_dense });
        }
    }
    surface.paint_mass(&mass);
}

fn longer_side(extent: MercatorBox) -> f64 {
    extent.width().max(extent.height())
}

pub(super) fn draw(
    surface: &mut Surface,
    set: &FeatureSet,
    appearance: &Appearance,
    class_colors: &ClassColors,
    look: &Look,
) {
    let layer_color = appearance.color();
    let is_picture = look.pixels.is_some();
    let extra_width = if is_picture { 0.0 } else { EXTRA_WIDTH_FOR_GLYPHS };
    let small = if is_picture { &SMALL_FOR_PICTURE } else { &SMALL_FOR_GLYPHS };
    let is_classed = set.styled().color_classes().is_some();
    let max_bare = match appearance.outline {
        Some(style::Outline::Only) => 0.0,
        Some(style::Outline::None) => f64::INFINITY,
        _ if is_classed => small.without_class_outline,
        _ => small.without_outline,
    };
    let shown = |shape: &Shape, [color @ .., alpha]: [u8; 4]| {
        let is_opaque = alpha == CLASS_FILL_ALPHA && class_colors.needs_opaque_fills;
        faded(
            set,
            shape,
            with_alpha(class_colors.shown(color), if is_opaque { u8::MAX } else { alpha }),
        )
    };
    let mass_color = |shape: &Shape| shown(shape, solid_color(set, shape, layer_color));
    draw_each(surface, set, small, mass_color, |surface, placed| {
        let shape = &placed.shape;
        let pixel = surface.pixel_length();
        if shape.is_area && !shape.is_trace && longer_side(shape.extent()) <= max_bare * pixel {
            placed.fill(surface, mass_color(shape));
            if placed.mean_width() < MIN_FILLED_WIDTH * pixel {
                placed.stroke(surface, mass_color(shape), small.min_mark as f32);
            }
            return;
        }
        let style = if shape.is_trace {
            trace_style(set, shape, layer_color)
        } else {
            chosen_style(set, shape, appearance).over(class_style(set, shape)).over(shape.style())
        };
        let stroke = style.stroke.unwrap_or(with_alpha(layer_color, 255));
        if shape.is_area {
            let [red, green, blue, _] = stroke;
            let fill = style.fill.unwrap_or([red, green, blue, FILL_ALPHA]);
            if appearance.outline != Some(style::Outline::Only) {
                placed.fill(surface, shown(shape, fill));
            }
        }
        let width = style.width.unwrap_or(LINE_WIDTH) + extra_width;
        placed.stroke(surface, shown(shape, stroke), width.clamp(1.0, MAX_LINE_WIDTH));
    });
}

/// A live feature fades when it has not been updated lately.
fn faded(set: &FeatureSet, shape: &Shape, [red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let strength = set.store().motion_of(shape.feature).map_or(1.0, |motion| motion.strength);
    [red, green, blue, (f32::from(alpha) * strength) as u8]
}

/// The one colour of an area that is too small for both a fill and an outline.
fn solid_color(set: &FeatureSet, shape: &Shape, layer_color: [u8; 3]) -> [u8; 4] {
    if let Some(color) = set.styled().class_color(shape.feature) {
        return with_alpha(color, CLASS_FILL_ALPHA);
    }
    let Style { fill, stroke, .. } = shape.style();
    match (fill, stroke) {
        (Some([red, green, blue, alpha]), _) if alpha > 0 => [red, green, blue, CLASS_FILL_ALPHA],
        (_, Some(stroke)) => stroke,
        (_, None) => with_alpha(layer_color, CLASS_FILL_ALPHA),
    }
}

fn with_alpha([red, green, blue]: [u8; 3], alpha: u8) -> [u8; 4] {
    [red, green, blue, alpha]
}

/// A trace has the colour of its feature's marker, and is thinner and fainter than other lines.
fn trace_style(set: &FeatureSet, shape: &Shape, layer_color: [u8; 3]) -> Style {
    let color =
        set.styled().class_color(shape.feature).or(shape.style().marker).unwrap_or(layer_color);
    Style {
        stroke: Some(with_alpha(color, TRACE_ALPHA)),
        fill: Some(with_alpha(color, FILL_ALPHA / 2)),
        width: Some(TRACE_WIDTH),
        marker: None,
    }
}

/// What the layer's outline and size make of a shape.
fn chosen_style(set: &FeatureSet, shape: &Shape, appearance: &Appearance) -> Style {
    let size = appearance.size.map(Size::line_width);
    let width = if set.styled().size_classes().is_some() { None } else { size };
    let class_color = set.styled().class_color(shape.feature);
    match appearance.outline {
        Some(style::Outline::Only)
            if shape.is_area
                && let Some(color) = class_color =>
        {
            let width = width.or(Some(LINE_WIDTH));
            Style { stroke: Some(with_alpha(color, 255)), width, ..Style::default() }
        }
        Some(style::Outline::Color(color)) if shape.is_area => {
            // The fill would otherwise take its colour from the outline.
            let fill = Some(solid_color(set, shape, appearance.color()));
            Style { stroke: Some(with_alpha(color.0, 255)), fill, width, marker: None }
        }
        _ => Style { width, ..Style::default() },
    }
}

/// The style that a shape gets when its layer is coloured or sized by an attribute.
fn class_style(set: &FeatureSet, shape: &Shape) -> Style {
    let color = set.styled().class_color(shape.feature);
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
    let width = set.styled().class_size(shape.feature).map(Size::class_line_width);
    Style { stroke: color.map(|color| with_alpha(color, 255)), width, ..Style::default() }
}

/// Draws only lines and the outlines of areas, all in white and equally wide.
pub(super) fn draw_plain(surface: &mut Surface, set: &FeatureSet) {
    let width = LINE_WIDTH + EXTRA_WIDTH_FOR_GLYPHS;
    let stroke =
        |surface: &mut Surface, placed: &PlacedShape| placed.stroke(surface, [255; 4], width);
    draw_each(surface, set, &SMALL_FOR_GLYPHS, |_| [255; 4], stroke);
}

impl PlacedShape<'_> {
    /// The width of a strip that has the size and the circumference of the outer ring.
    fn mean_width(&self) -> f64 {
        let Some(Outline { points, .. }) = self.outlines.first() else { return 0.0 };
        let mut twice_area = 0.0;
        let mut circumference = 0.0;
        for &[from, to] in points.array_windows() {
            twice_area += (from - points[0]).cross(to - points[0]);
            circumference += (to - from).length();
        }
        twice_area.abs() / circumference
    }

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
