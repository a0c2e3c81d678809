//! Finds the points of feature layers in a chunk. They are not painted onto the canvas: `render`
//! turns them into marker glyphs, or draws them onto the finished image.

use std::cell::LazyCell;

use euclid::vec2;

use super::contents::{Contents, Part};
use super::shapes::world_copies;
use super::{ClassColors, Look};
use crate::coords::{EQUATOR_M, MercatorBox, Sheet, SheetBox, SheetPoint, cell_at};
use crate::features::{Feature, FeatureSet, Rank};
use crate::layers::Symbol;
use crate::style::Size;

/// A cell with at least this many points is shaded by density.
pub(crate) const DENSE: u32 = 4;

/// How a point's marker shows the values of its feature.
#[derive(Clone, Copy, Default)]
pub(crate) struct PointStyle {
    pub size: Size,
    /// Whether the colour or the size stands for an attribute value. Density shading would hide
    /// that value, so such points always stay markers.
    pub shows_value: bool,
    /// The direction of travel, in radians clockwise from the top of the screen.
    pub screen_heading: Option<f32>,
}

/// Identifies a point's feature. Of two points, the one that compares greater is drawn on top.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct DrawOrder {
    /// The index of the point's layer in `Contents::parts`.
    part: usize,
    prominence: Rank,
    /// The index of the feature in its set.
    feature: usize,
}

/// One point at its exact position, for drawing onto an image.
pub(crate) struct Marker {
    pub at: SheetPoint,
    pub color: [u8; 3],
    /// The opacity, from 0 to 1.
    pub strength: f32,
    pub symbol: Symbol,
    /// The number of points in the marker's cell, if there are too many to show one by one.
    pub crowd: Option<u32>,
    pub style: PointStyle,
}

/// A summary of the points in one cell. All fields but `count` describe the topmost point.
#[derive(Clone, Copy, Default)]
pub(crate) struct CellPoints {
    pub count: u32,
    pub color: [u8; 3],
    pub symbol: Symbol,
    /// The opacity, from 0 to 1: that of the point's layer, reduced by any tiles above it and by
    /// the fading of a live feature.
    pub strength: f32,
    pub style: PointStyle,
    topmost: DrawOrder,
}

struct VisiblePoint {
    at: SheetPoint,
    /// The index of the point's cell, counted row by row.
    cell: usize,
    order: DrawOrder,
    strength: f32,
    /// How many points this one counts for in the shading of its cell.
    weight: f32,
}

/// In a sample of more than this many features, the shades stand for ten times as many points, and so
/// on for each further power of ten. Otherwise all cells would have the densest shade.
const MAX_POINTS_ON_PLAIN_SCALE: f64 = 2e6;

/// The power of ten by which the counts of a set's points are divided for shading.
pub(crate) fn density_power(set: &FeatureSet) -> u32 {
    if set.sample_level == 0 {
        return 0;
    }
    let represented = set.len() as f64 * f64::from(set.sample_level).exp2();
    (represented / MAX_POINTS_ON_PLAIN_SCALE).log10().ceil() as u32
}

/// Visits every visible point in `cells`. Each point is projected exactly, because a mesh cannot
/// place points that are close to a pole.
fn for_each(
    sheet: &Sheet,
    cells: SheetBox,
    mut reach: MercatorBox,
    contents: &Contents,
    mut visit: impl FnMut(VisiblePoint),
) {
    // Only a world that repeats may show a point twice.
    if sheet.projection().period().is_none() && reach.width() >= 1.0 {
        reach.max.x = (reach.min.x + 1.0).next_down();
    }
    for (part, (_, content)) in contents.parts.iter().enumerate() {
        let Part::Features(set) = content else { continue };
        let weight = f32::from(set.sample_level).exp2() / 10_f32.powi(density_power(set) as i32);
        for (east, extent) in world_copies(reach) {
            for (point, feature) in set.shown().points_in(extent) {
                let point = point + vec2(east, 0.0);
                let Some(at) = sheet.point_of(point) else { continue };
                if !cells.contains(cell_at(at)) {
                    continue;
                }
                let freshness =
                    set.store().motion_of(feature).map_or(1.0, |motion| motion.strength);
                let strength = contents.strength_at(part, point) * freshness;
                if strength > 0.0 {
                    let offset = cell_at(at) - cells.min;
                    let cell = (offset.y * cells.width() + offset.x) as usize;
                    let order = DrawOrder {
                        part,
                        prominence: set.styled().prominence_of(feature),
                        feature,
                    };
                    visit(VisiblePoint { at, cell, order, strength, weight });
                }
            }
        }
    }
}

/// Converts a feature's compass heading to an angle on the screen, by projecting a short step in
/// that direction. North is not up on a rotated map, and in most projections it is up on only one
/// meridian.
fn screen_heading(sheet: &Sheet, feature: &Feature) -> Option<f32> {
    const STEP_M: f64 = 10.0;
    let heading = feature.motion.as_ref()?.heading?;
    let from = feature.position()?.to_mercator();
    let (east, north) = f64::from(heading).to_radians().sin_cos();
    // Mercator preserves angles, and the plane's y grows southward.
    let to = from + vec2(east, -north) * (STEP_M / EQUATOR_M);
    let step = sheet.point_of(to)? - sheet.point_of(from)?;
    let cell = sheet.cell_size();
    Some((step.x * cell.width()).atan2(-step.y * cell.height()) as f32)
}

/// The colour and the style of a point's marker.
fn appearance(sheet: &Sheet, contents: &Contents, order: DrawOrder) -> ([u8; 3], PointStyle) {
    let DrawOrder { part, feature, .. } = order;
    let (layer, Part::Features(set)) = &contents.parts[part] else { return Default::default() };
    let is_moving = set.store().motion_of(feature).is_some();
    let style = PointStyle {
        size: set.styled().class_size(feature).or(layer.appearance.size).unwrap_or_default(),
        shows_value: set.styled().color_classes().or(set.styled().size_classes()).is_some(),
        screen_heading: if is_moving { screen_heading(sheet, &set.feature(feature)) } else { None },
    };
    let color = set
        .styled()
        .class_color(feature)
        .or(set.marker_of(feature))
        .unwrap_or(layer.appearance.color());
    (color, style)
}

/// Summarises the points of each cell, row by row. `reach` must contain everything that the cells
/// show. The result is empty if there are no points.
pub(super) fn count(
    sheet: &Sheet,
    cells: SheetBox,
    reach: MercatorBox,
    contents: &Contents,
) -> Vec<CellPoints> {
    let mut counted = Vec::new();
    let mut weights = Vec::new();
    for_each(sheet, cells, reach, contents, |point| {
        counted.resize(cells.area() as usize, CellPoints::default());
        weights.resize(counted.len(), 0.0);
        weights[point.cell] += f64::from(point.weight);
        let cell = &mut counted[point.cell];
        if point.order >= cell.topmost {
            cell.topmost = point.order;
            cell.strength = point.strength;
        }
    });
    for (cell, weight) in counted.iter_mut().zip(weights).filter(|(_, weight)| *weight > 0.0) {
        let is_sampled = matches!(contents.parts[cell.topmost.part], (_, Part::Features(set)) if set.sample_level > 1);
        // A point of a thin sample stands for a crowd, even where the scale of shades starts higher.
        cell.count = (weight.ceil() as u32).max(if is_sampled { DENSE } else { 1 });
        (cell.color, cell.style) = appearance(sheet, contents, cell.topmost);
        let (layer, _) = contents.parts[cell.topmost.part];
        cell.symbol = layer.appearance.symbol;
    }
    counted
}

/// Gives each cell the colour in which the class of its topmost point is shown.
pub(super) fn keep_classes_apart(counted: &mut [CellPoints], contents: &Contents, look: &Look) {
    for (index, (_, part)) in contents.parts.iter().enumerate() {
        let Part::Features(set) = part else { continue };
        let class_colors = LazyCell::new(|| ClassColors::of(set, look));
        for cell in counted.iter_mut().filter(|cell| cell.count > 0 && cell.topmost.part == index) {
            cell.color = class_colors.shown(cell.color);
        }
    }
}

/// The markers of `cells`, in painting order. A cell with `dense` or more points is a crowd. Its
/// dots are thinned to one in each of its 4×8 slots, and all look like its topmost point. Pins and
/// stops are never thinned.
pub(super) fn markers(
    sheet: &Sheet,
    cells: SheetBox,
    reach: MercatorBox,
    contents: &Contents,
    dense: u32,
) -> Vec<Marker> {
    let counted = count(sheet, cells, reach, contents);
    // For each cell, one bit for each slot that has a marker already.
    let mut taken_slots = vec![0u32; counted.len()];
    let mut shown = Vec::new();
    for_each(
        sheet,
        cells,
        reach,
        contents,
        |VisiblePoint { at, cell, order, strength, .. }| {
            let (layer, _) = contents.parts[order.part];
            let symbol = layer.appearance.symbol;
            let is_crowded = counted[cell].count >= dense && symbol == Symbol::Dot;
            if is_crowded {
                let slot = slot_bit(at);
                if taken_slots[cell] & slot != 0 {
                    return;
                }
                taken_slots[cell] |= slot;
            }
            let styled_as = if is_crowded { counted[cell].topmost } else { order };
            let (color, style) = appearance(sheet, contents, styled_as);
            let crowd = is_crowded.then_some(counted[cell].count);
            shown.push((order, Marker { at, color, strength, symbol, crowd, style }));
        },
    );
    // Pins and stops go over dots, and denser crowds over sparser ones.
    shown.sort_by_key(|(order, marker)| (marker.symbol != Symbol::Dot, marker.crowd, *order));
    shown.into_iter().map(|(_, marker)| marker).collect()
}

/// The bit for the slot, of the 4×8 in a cell, that holds this point.
fn slot_bit(point: SheetPoint) -> u32 {
    let within_cell = point - point.floor();
    let column = (within_cell.x * 4.0) as u32;
    let row = (within_cell.y * 8.0) as u32;
    1 << (row * 4 + column).min(31)
}
