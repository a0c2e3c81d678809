//! A tile's features in groups that look alike, and how each group is painted at a zoom.

use std::collections::HashMap;

use maplibre_expr::{EvaluationContext, Value};

use super::expression::context_of;
use super::layer::{Kind, StyleLayer};
use super::sheet::StyleSheet;
use crate::tiles::{Form, Part, TilePoint, VectorTile};

/// As wide a mark as a chunk allows for, in view pixels.
const WIDEST: f32 = 32.0;

/// It does not depend on the zoom, so a filter runs once for a group and not for each feature.
#[derive(Default)]
pub(in crate::paint) struct Grouped {
    pub groups: Vec<Group>,
    pub points: Vec<TilePoint>,
    /// Whether the style names any of the tile's layers.
    pub is_known: bool,
}

pub(in crate::paint) struct Group {
    pub form: Form,
    pub parts: Vec<Part>,
    source_layer: usize,
    context: EvaluationContext,
}

/// Lengths are in view pixels.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) enum Mark {
    Fill,
    /// `dashes` is their period, and the share of it that is drawn.
    Line {
        width: f32,
        dashes: Option<[f32; 2]>,
    },
    /// A hairline around an area.
    Outline,
    Dot {
        radius: f32,
    },
}

/// They sort into the order of painting.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(in crate::paint) struct Stroke {
    /// Its layer, and its step within that.
    order: (usize, u8),
    pub mark: Mark,
    pub color: [u8; 4],
}

impl Grouped {
    pub(super) fn of(tile: &VectorTile, sheet: &StyleSheet) -> Self {
        let mut grouped = Self::default();
        tile.for_each_layer(|layer| {
            let Some(index) = sheet.source_layers.iter().position(|own| own.name == layer.name())
            else {
                return;
            };
            let source_layer = &sheet.source_layers[index];
            let mut places = HashMap::new();
            grouped.is_known = true;
            for feature in layer.features().filter(|_| !source_layer.shapes.is_empty()) {
                let place = *places
                    .entry(source_layer.needs.of_shapes.signature_of(feature))
                    .or_insert_with_key(|signature| {
                        grouped.groups.push(Group {
                            form: feature.form,
                            parts: Vec::new(),
                            source_layer: index,
                            context: context_of(signature, 0.0),
                        });
                        grouped.groups.len() - 1
                    });
                grouped.groups[place].parts.extend(feature.read_into(&mut grouped.points));
            }
        });
        grouped
    }

    /// Each with the index of its group, in the order of painting.
    pub(super) fn strokes(&self, sheet: &StyleSheet, zoom: f64) -> Vec<(Stroke, usize)> {
        let mut strokes = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let mut context = group.context.clone();
            for &at in &sheet.source_layers[group.source_layer].shapes {
                let layer = &sheet.layers[at];
                // A filter sees whole zooms only.
                context.zoom = Some(zoom.floor());
                if layer.shows_at(zoom) && layer.takes(&context) {
                    context.zoom = Some(zoom);
                    let marks = marks_of(layer, group.form, &context).into_iter().zip(0..);
                    strokes.extend(marks.filter_map(|((mark, color), step)| {
                        Some((Stroke { order: (at, step), mark, color: color? }, index))
                    }));
                }
            }
        }
        strokes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        strokes
    }
}

fn marks_of(
    layer: &StyleLayer,
    form: Form,
    context: &EvaluationContext,
) -> Vec<(Mark, Option<[u8; 4]>)> {
    let number = |name| layer.number(name, context);
    let color = |name| layer.color(name, context);
    match (layer.kind, form) {
        (Kind::Fill, Form::Area) => {
            vec![(Mark::Fill, color("color")), (Mark::Outline, color("outline-color"))]
        }
        (Kind::Line, Form::Line | Form::Area) => {
            let own = number("width").unwrap_or(1.0);
            // The gap is for a road, which a later layer draws over it.
            let width =
                number("gap-width").filter(|&gap| gap > 0.0).map_or(own, |gap| gap + 2.0 * own);
            let dashes =
                layer.value("dasharray", context).and_then(|lengths| dashes_of(&lengths, own));
            vec![(
                Mark::Line { width: width.min(WIDEST), dashes },
                color("color").filter(|_| own > 0.0),
            )]
        }
        (Kind::Circle, Form::Point) => {
            let radius = number("radius").unwrap_or(5.0);
            let rim = number("stroke-width").unwrap_or(0.0);
            let dot = |radius: f32| Mark::Dot { radius: radius.clamp(0.0, WIDEST / 2.0) };
            vec![
                (dot(radius + rim), color("stroke-color").filter(|_| rim > 0.0)),
                (dot(radius), color("color")),
            ]
        }
        _ => Vec::new(),
    }
}

/// Dashes and gaps take turns, and count in widths of the line.
fn dashes_of(lengths: &Value, width: f32) -> Option<[f32; 2]> {
    let Value::Array(lengths) = lengths else { return None };
    let lengths: Vec<_> = lengths.iter().filter_map(Value::as_number).collect();
    let period: f64 = lengths.iter().sum();
    let drawn: f64 = lengths.iter().step_by(2).sum();
    (drawn >= 0.0 && drawn < period && period < 1e6)
        .then(|| [period as f32 * width, (drawn / period) as f32])
}
