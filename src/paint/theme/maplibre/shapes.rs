//! Sorts a tile's features into groups that look alike, and works out how each group is drawn at a
//! zoom.

use std::cmp::Ordering;
use std::collections::HashMap;

use euclid::Box2D;
use maplibre_expr::EvaluationContext;

use super::feature::Subject;
use super::marks::{Mark, marks_of};
use super::sheet::StyleSheet;
use crate::tiles::{GeometryType, InTile, Part, TileId, TilePoint, VectorTile};

/// Neighbours in a tile are usually near each other, so a chunk can pass over this many at once.
const RUN_LENGTH: usize = 16;

type Extent = Box2D<f32, InTile>;

/// A tile's features, grouped by the attributes that the style reads, so that a filter runs once
/// for each group and not for each feature. The grouping does not depend on the zoom.
#[derive(Default)]
pub(in crate::paint) struct Grouped {
    pub groups: Vec<Group>,
    /// The vertices of all groups. Each `Part` holds a range of them. They are in the order of the
    /// features in the tile.
    pub points: Vec<TilePoint>,
    /// Whether the style names any of the tile's layers.
    pub is_known: bool,
}

/// Features of one source layer that the style cannot tell apart.
pub(in crate::paint) struct Group {
    pub form: GeometryType,
    parts: Vec<Part>,
    /// For each part, the index of its feature in the source layer.
    features: Vec<u32>,
    /// The extent of each run of `RUN_LENGTH` parts.
    run_extents: Vec<Extent>,
    source_layer: usize,
    context: EvaluationContext,
}

impl Group {
    /// Visits each part whose extent passes a test, with the index of its feature. The test must
    /// pass any extent that holds one which passes.
    pub fn for_each_part<'a>(
        &'a self,
        passes: impl Fn(Extent) -> bool,
        mut visit: impl FnMut(&'a Part, u32),
    ) {
        for (run, &extent) in self.run_extents.iter().enumerate() {
            if !passes(extent) {
                continue;
            }
            for index in run * RUN_LENGTH..self.parts.len().min((run + 1) * RUN_LENGTH) {
                if passes(self.parts[index].extent) {
                    visit(&self.parts[index], self.features[index]);
                }
            }
        }
    }
}

/// Where a mark comes in the painting order. Marks that are equal in this are painted in the order
/// of their features.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(in crate::paint) struct Order {
    /// The index of the style layer.
    pub layer: usize,
    sort_key: f32,
    /// An area's outline, for example, comes after its fill.
    step: usize,
}

/// A drawing operation: a mark, for all features of some groups.
pub(in crate::paint) struct DrawOp {
    pub order: Order,
    pub mark: Mark,
    pub groups: Vec<usize>,
}

impl DrawOp {
    /// An operation for a layer that has no features.
    pub(super) fn of_layer(layer: usize, mark: Mark) -> Self {
        Self { order: Order { layer, ..Order::default() }, mark, groups: Vec::new() }
    }

    /// Puts operations in painting order, and those with the same mark next to each other.
    pub fn compare(&self, other: &Self) -> Ordering {
        // None of the numbers in them is NaN.
        (self.order, &self.mark).partial_cmp(&(other.order, &other.mark)).unwrap_or(Ordering::Equal)
    }
}

impl Grouped {
    /// `source` names the style's source that the tile is from, if it is from one.
    pub(super) fn new(
        tile: &VectorTile,
        id: TileId,
        source: Option<&str>,
        sheet: &StyleSheet,
    ) -> Self {
        let mut grouped = Self { is_known: source.is_some(), ..Self::default() };
        tile.for_each_layer(|layer| {
            let Some(layer_index) = sheet.find(source, layer.name()) else { return };
            let source_layer = &sheet.source_layers[layer_index];
            grouped.is_known = true;
            if source_layer.shapes.is_empty() {
                return;
            }
            let promoted_id = source_layer.promoted_id.as_deref();
            let mut group_by_signature = HashMap::new();
            for (index, feature) in layer.features().enumerate() {
                let subject = Subject { feature, index, tile: id, promoted_id };
                let group = *group_by_signature
                    .entry(subject.signature(&source_layer.read_by_shapes))
                    .or_insert_with_key(|signature| {
                        grouped.groups.push(Group {
                            form: feature.form,
                            parts: Vec::new(),
                            features: Vec::new(),
                            run_extents: Vec::new(),
                            source_layer: layer_index,
                            context: subject.context(signature, 0.0),
                        });
                        grouped.groups.len() - 1
                    });
                let group = &mut grouped.groups[group];
                group.parts.extend(feature.read_into(&mut grouped.points));
                group.features.resize(group.parts.len(), index as u32);
            }
        });
        for group in &mut grouped.groups {
            let extent_of = |run: &[Part]| {
                Extent::from_points(run.iter().flat_map(|part| [part.extent.min, part.extent.max]))
            };
            group.run_extents = group.parts.chunks(RUN_LENGTH).map(extent_of).collect();
        }
        grouped
    }

    /// The drawing operations at this zoom, in painting order.
    pub(super) fn draw_ops(&self, sheet: &StyleSheet, zoom: f64) -> Vec<DrawOp> {
        let mut draw_ops = Vec::new();
        // The marks of the layers that draw all features of a form alike.
        let mut shared_marks = HashMap::new();
        for (index, group) in self.groups.iter().enumerate() {
            // In MapLibre, filters see only whole zoom levels.
            let whole = group.context.clone().with_zoom(zoom.floor());
            let exact = group.context.clone().with_zoom(zoom);
            for &layer_index in &sheet.source_layers[group.source_layer].shapes {
                let layer = &sheet.layers[layer_index];
                if !layer.shows_at(zoom) || !layer.accepts(&whole) {
                    continue;
                }
                let evaluate = || marks_of(group.form, layer.at(&exact), layer.at(&whole));
                let marks = if layer.property_reads().all(|(_, reads)| reads.is_nothing()) {
                    shared_marks.entry((layer_index, group.form)).or_insert_with(evaluate).clone()
                } else {
                    evaluate()
                };
                let sort_key = layer.at(&whole).number("sort-key");
                for (step, mark) in marks.into_iter().enumerate() {
                    let order = Order { layer: layer_index, sort_key, step };
                    draw_ops.push(DrawOp { order, mark, groups: vec![index] });
                }
            }
        }
        draw_ops.sort_by(DrawOp::compare);
        draw_ops.dedup_by(|later, earlier| {
            let is_same = later.compare(earlier).is_eq();
            if is_same {
                earlier.groups.append(&mut later.groups);
            }
            is_same
        });
        draw_ops
    }
}
