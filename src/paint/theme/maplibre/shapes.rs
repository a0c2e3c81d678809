//! Sorts a tile's features into groups that look alike, and works out how each group is drawn at a
//! zoom.

use std::collections::HashMap;

use maplibre_expr::{EvaluationContext, Value};

use super::expression::context_of;
use super::layer::{Kind, StyleLayer};
use super::sheet::StyleSheet;
use crate::tiles::{GeometryType, Part, TilePoint, VectorTile};

/// The maximum width of a line or a dot, in view pixels. A chunk's margin allows for no more.
const MAX_WIDTH: f32 = 32.0;
/// The defaults of the MapLibre style specification.
const DEFAULT_LINE_WIDTH: f32 = 1.0;
const DEFAULT_CIRCLE_RADIUS: f32 = 5.0;
/// A dash pattern that is longer than this many line widths is ignored.
const MAX_DASH_PERIOD: f64 = 1e6;

/// A tile's features, grouped by the attributes that the style reads, so that a filter runs once
/// for each group and not for each feature. The grouping does not depend on the zoom.
#[derive(Default)]
pub(in crate::paint) struct Grouped {
    pub groups: Vec<Group>,
    /// The vertices of all groups. Each `Part` holds a range of them.
    pub points: Vec<TilePoint>,
    /// Whether the style names any of the tile's layers.
    pub is_known: bool,
}

/// Features of one source layer that the style cannot tell apart.
pub(in crate::paint) struct Group {
    pub form: GeometryType,
    pub parts: Vec<Part>,
    source_layer: usize,
    context: EvaluationContext,
}

/// What is drawn for a feature. Lengths are in view pixels.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) enum Mark {
    Fill,
    Line {
        width: f32,
        dashes: Option<Dashes>,
    },
    /// A hairline around an area.
    Outline,
    Dot {
        radius: f32,
    },
}

/// A dash pattern, reduced to two numbers.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct Dashes {
    /// The length of the whole pattern, in view pixels.
    pub period: f32,
    /// The share of that length that is drawn.
    pub drawn_share: f32,
}

/// A drawing operation: a mark in a colour. Sorting these puts them in painting order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct DrawOp {
    /// The index of the style layer, and the step within it. An area's outline, for example, comes
    /// after its fill.
    order: (usize, u8),
    pub mark: Mark,
    pub color: [u8; 4],
}

impl Grouped {
    pub(super) fn new(tile: &VectorTile, sheet: &StyleSheet) -> Self {
        let mut grouped = Self::default();
        tile.for_each_layer(|layer| {
            let Some(index) =
                sheet.source_layers.iter().position(|source| source.name == layer.name())
            else {
                return;
            };
            let source_layer = &sheet.source_layers[index];
            grouped.is_known = true;
            if source_layer.shapes.is_empty() {
                return;
            }
            let mut group_by_signature = HashMap::new();
            for feature in layer.features() {
                let group = *group_by_signature
                    .entry(source_layer.used.by_shapes.signature_of(feature))
                    .or_insert_with_key(|signature| {
                        grouped.groups.push(Group {
                            form: feature.form,
                            parts: Vec::new(),
                            source_layer: index,
                            context: context_of(signature, 0.0),
                        });
                        grouped.groups.len() - 1
                    });
                grouped.groups[group].parts.extend(feature.read_into(&mut grouped.points));
            }
        });
        grouped
    }

    /// The drawing operations at this zoom in painting order, each with the index of its group.
    pub(super) fn draw_ops(&self, sheet: &StyleSheet, zoom: f64) -> Vec<(DrawOp, usize)> {
        let mut draw_ops = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let mut context = group.context.clone();
            for &layer_index in &sheet.source_layers[group.source_layer].shapes {
                let layer = &sheet.layers[layer_index];
                // In MapLibre, filters see only whole zoom levels.
                context.zoom = Some(zoom.floor());
                if layer.shows_at(zoom) && layer.accepts(&context) {
                    context.zoom = Some(zoom);
                    for ((mark, color), step) in
                        marks_of(layer, group.form, &context).into_iter().zip(0..)
                    {
                        if let Some(color) = color {
                            draw_ops
                                .push((DrawOp { order: (layer_index, step), mark, color }, index));
                        }
                    }
                }
            }
        }
        draw_ops.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        draw_ops
    }
}

/// The marks that a layer draws for a feature, bottom first. A mark without a colour is not drawn.
fn marks_of(
    layer: &StyleLayer,
    form: GeometryType,
    context: &EvaluationContext,
) -> Vec<(Mark, Option<[u8; 4]>)> {
    let number = |name| layer.number(name, context);
    let color = |name| layer.color(name, context);
    match (layer.kind, form) {
        (Kind::Fill, GeometryType::Area) => {
            vec![(Mark::Fill, color("color")), (Mark::Outline, color("outline-color"))]
        }
        (Kind::Line, GeometryType::Line | GeometryType::Area) => {
            let line_width = number("width").unwrap_or(DEFAULT_LINE_WIDTH);
            // A line with a gap is a road's casing. It is drawn as one wide line, because a later
            // layer draws the road over the gap.
            let gap = number("gap-width").unwrap_or(0.0);
            let width = if gap > 0.0 { gap + 2.0 * line_width } else { line_width };
            let dashes = layer
                .value("dasharray", context)
                .and_then(|lengths| dashes_of(&lengths, line_width));
            let line_color = if line_width > 0.0 { color("color") } else { None };
            vec![(Mark::Line { width: width.min(MAX_WIDTH), dashes }, line_color)]
        }
        (Kind::Circle, GeometryType::Point) => {
            let radius = number("radius").unwrap_or(DEFAULT_CIRCLE_RADIUS);
            let rim = number("stroke-width").unwrap_or(0.0);
            let rim_color = if rim > 0.0 { color("stroke-color") } else { None };
            let dot = |radius: f32| Mark::Dot { radius: radius.clamp(0.0, MAX_WIDTH / 2.0) };
            vec![(dot(radius + rim), rim_color), (dot(radius), color("color"))]
        }
        _ => Vec::new(),
    }
}

/// Reads a `line-dasharray`, which alternates the lengths of dashes and gaps, in line widths.
/// Returns `None` for a pattern that is invalid or has no gaps.
fn dashes_of(lengths: &Value, width: f32) -> Option<Dashes> {
    let Value::Array(lengths) = lengths else { return None };
    let lengths: Vec<_> = lengths.iter().filter_map(Value::as_number).collect();
    let period: f64 = lengths.iter().sum();
    let drawn: f64 = lengths.iter().step_by(2).sum();
    let is_valid = drawn >= 0.0 && drawn < period && period < MAX_DASH_PERIOD;
    is_valid.then(|| Dashes { period: period as f32 * width, drawn_share: (drawn / period) as f32 })
}
