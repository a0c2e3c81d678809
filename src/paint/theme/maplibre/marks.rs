//! Turns the properties of a fill, line or circle layer into the marks that are drawn for a
//! feature. Lengths are in view pixels, and colours are not premultiplied.

use std::sync::Arc;

use maplibre_expr::Value;

use super::layer::Values;
use super::properties::Kind;
use crate::tiles::GeometryType;

/// Widths, radii and shifts are limited to this, which is more than any map needs.
const MAX_LENGTH: f32 = 512.0;
/// A dash pattern with more entries than this is cut short.
const MAX_DASH_ENTRIES: usize = 32;
/// Two lines with a narrower gap than this between them are drawn as one.
const MIN_GAP: f32 = 1.0;
/// A blurred line is drawn as at most this many lines, each narrower than the one under it.
const MAX_BLUR_STEPS: f32 = 5.0;

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct Mark {
    pub color: [u8; 4],
    pub shape: Shape,
    pub shift: Shift,
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) enum Shape {
    /// The whole of each tile.
    Background,
    Fill {
        is_smooth: bool,
    },
    /// A hairline around an area.
    Outline,
    Line(Line),
    Circle(Circle),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(in crate::paint) struct Shift {
    /// To the east and the south or, if the shift is fixed to the screen, to the right and down.
    pub by: [f32; 2],
    pub is_fixed_to_screen: bool,
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct Line {
    pub width: f32,
    /// How far the line lies to the right of the geometry.
    pub offset: f32,
    pub cap: Cap,
    pub join: Join,
    /// The lengths of dashes and gaps in turn. Their sum is more than 0.
    pub dashes: Option<Arc<[f32]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) enum Cap {
    Butt,
    Round,
    Square,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) enum Join {
    Bevel,
    Round,
    Miter { limit: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct Circle {
    pub radius: f32,
    /// The stroke lies outside the radius.
    pub stroke_width: f32,
    pub stroke_color: [u8; 4],
    /// The share of the whole radius over which the edges fade.
    pub blur: f32,
}

/// The marks for a feature, bottom first. `paint` is for the exact zoom. `layout` is for the whole
/// zoom level below it, at which MapLibre evaluates the properties that shape the geometry.
pub(super) fn marks_of(form: GeometryType, paint: Values, layout: Values) -> Vec<Mark> {
    let opacity = paint.opacity("opacity");
    let color = paint.color("color", opacity).unwrap_or_default();
    let mut shapes = match (paint.layer.kind, form) {
        (Kind::Fill, GeometryType::Area) => {
            let is_smooth = paint.get("antialias") == Some(Value::Bool(true));
            let outline = if is_smooth { paint.color("outline-color", opacity) } else { None };
            vec![(color, Shape::Fill { is_smooth }), (outline.unwrap_or_default(), Shape::Outline)]
        }
        // From above, only the roof shows. The alpha of its colour does not count.
        (Kind::FillExtrusion, GeometryType::Area) => {
            let [red, green, blue, _] = paint.color("roof-color", 1.0).unwrap_or(color);
            let alpha = (opacity * 255.0).round() as u8;
            vec![([red, green, blue, alpha], Shape::Fill { is_smooth: true })]
        }
        (Kind::Line, GeometryType::Line | GeometryType::Area) => lines(color, paint, layout),
        // A line or an area has a circle on each vertex.
        (Kind::Circle, _) => vec![(color, Shape::Circle(circle(paint)))],
        _ => return Vec::new(),
    };
    shapes.retain(|(color, shape)| match shape {
        Shape::Circle(circle) => circle.radius + circle.stroke_width > 0.0,
        _ => color[3] > 0,
    });
    let by = paint.offset("translate").map(|length| length.clamp(-MAX_LENGTH, MAX_LENGTH));
    let is_fixed_to_screen = by != [0.0; 2] && paint.word("translate-anchor") == "viewport";
    let shift = Shift { by, is_fixed_to_screen };
    shapes.into_iter().map(|(color, shape)| Mark { color, shape, shift }).collect()
}

fn length(values: Values, name: &str) -> f32 {
    values.number(name).clamp(0.0, MAX_LENGTH)
}

fn circle(paint: Values) -> Circle {
    Circle {
        radius: length(paint, "radius"),
        stroke_width: length(paint, "stroke-width"),
        stroke_color: paint
            .color("stroke-color", paint.opacity("stroke-opacity"))
            .unwrap_or_default(),
        blur: paint.number("blur").max(0.0),
    }
}

fn lines(mut color: [u8; 4], paint: Values, layout: Values) -> Vec<([u8; 4], Shape)> {
    let mut width = length(paint, "width");
    if width == 0.0 {
        return Vec::new();
    }
    let cap = match layout.word("cap").as_str() {
        "round" => Cap::Round,
        "square" => Cap::Square,
        _ => Cap::Butt,
    };
    let join = match layout.word("join").as_str() {
        "round" => Join::Round,
        "bevel" => Join::Bevel,
        _ => Join::Miter { limit: layout.number("miter-limit") },
    };
    let dashes = dashes(layout.numbers("dasharray"), width);

    // A gap makes two lines, one on each side of it.
    let offset = paint.number("offset").clamp(-MAX_LENGTH, MAX_LENGTH);
    let gap = length(paint, "gap-width");
    let mut offsets = vec![offset];
    if gap >= MIN_GAP {
        offsets = vec![offset - (gap + width) / 2.0, offset + (gap + width) / 2.0];
    } else if gap > 0.0 {
        color[3] = (f32::from(color[3]) * 2.0 * width / (2.0 * width + gap)) as u8;
        width = 2.0 * width + gap;
    }
    let mut shapes = Vec::new();
    for (width, alpha) in blurred(width, length(paint, "blur"), color[3]) {
        for &offset in &offsets {
            let line = Line { width, offset, cap, join, dashes: dashes.clone() };
            shapes.push(([color[0], color[1], color[2], alpha], Shape::Line(line)));
        }
    }
    shapes
}

/// The widths and alphas of lines that together fade out over `blur` pixels inside each edge.
fn blurred(width: f32, blur: f32, alpha: u8) -> Vec<(f32, u8)> {
    if blur == 0.0 {
        return vec![(width, alpha)];
    }
    let depth = blur.min(width / 2.0);
    let count = depth.ceil().min(MAX_BLUR_STEPS);
    let mut lines = Vec::new();
    let mut covered = 0.0;
    // If the line is wider than its two blurred edges, a last step gives it a solid core.
    for step in 0..count as u8 + u8::from(depth < width / 2.0) {
        let inset = depth * f32::from(step) / count;
        // MapLibre's fade starts half a pixel outside the edge, and is a pixel longer than the blur.
        let fade = if f32::from(step) < count {
            (inset + depth / count / 2.0 + 0.5) / (blur + 1.0)
        } else {
            1.0
        };
        let wanted = f32::from(alpha) / 255.0 * fade;
        lines.push((
            width - 2.0 * inset,
            ((wanted - covered) / (1.0 - covered) * 255.0).round() as u8,
        ));
        covered = wanted;
    }
    lines
}

/// Converts a `line-dasharray` from line widths to pixels. Returns `None` if it has no gaps.
fn dashes(mut lengths: Vec<f32>, width: f32) -> Option<Arc<[f32]>> {
    lengths.truncate(MAX_DASH_ENTRIES);
    let in_pixels = lengths.iter().map(|length| length.clamp(0.0, MAX_LENGTH * MAX_LENGTH) * width);
    let has_gap = in_pixels.clone().skip(1).step_by(2).any(|gap| gap > 0.0);
    has_gap.then(|| in_pixels.collect())
}
