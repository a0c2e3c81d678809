//! Labels the user's own features, and claims the cells of their markers so that no label covers
//! them.

use std::collections::HashSet;

use super::occupancy::{Anchor, Claim, LabelRequest, Occupancy};
use crate::coords::{LatLon, MercatorBox, SheetBox, SheetPoint, cell_at};
use crate::features::FeatureSet;
use crate::layers::Layer;
use crate::paint::{LabelStyle, Scene, world_copies};
use crate::render::Ink;
use crate::render::image::has_crowds;
use crate::style::StyleOption;
use crate::text::shortened;

/// A layer with more points than this around the view gets no labels for them, which would
/// only hide the points, and its markers claim no cells. This is also the maximum number of lines
/// and areas that are labelled in a layer.
const MAX_LABELS: usize = 1500;
/// In columns.
const MAX_NAME_WIDTH: usize = 18;
/// A name this wide still fits beside a mark in the middle of a terminal of 80 columns.
const MAX_MARK_NAME_WIDTH: usize = 27;
/// Nobody can point at a picture to see the rest of a name, so only a very long one is cut there.
const MAX_NAME_WIDTH_IN_EXPORT: usize = 48;
/// A layer of up to this many features is taken to be a list of chosen places, whose names matter
/// more than the map's. A larger layer is a data set.
const MAX_CHOSEN: usize = 50;
/// The free columns around the label of a point in a data set.
const GAP_IN_DATA_SET: i64 = 4;

#[derive(Default)]
pub(super) struct FeatureLabels {
    /// Labels of chosen places, and labels that the user asked for. They are placed before all
    /// others.
    pub chosen: Vec<LabelRequest>,
    /// Labels of data sets. They are placed after the map's main places, and leave room for other
    /// names. A picture has none.
    pub data_sets: Vec<LabelRequest>,
}

/// Returns the label of the scene's mark, and then those of the user's features from the top layer
/// down. On the way, it claims the cells of their markers and of the mark.
pub(super) fn collect(occupancy: &mut Occupancy, scene: &Scene) -> FeatureLabels {
    let sheet = &scene.sheet;
    let region = occupancy.region();
    let mut labels = FeatureLabels::default();
    if let Some(mark) = scene.mark {
        for at in sheet.copies_of(mark, region) {
            occupancy.claim(cell_at(at), 1, Claim::Marker);
            labels.chosen.extend(scene.mark_name.map(|name| mark_label(name, at, scene)));
        }
    }
    let marks: Vec<_> = labels.chosen.iter().map(LabelRequest::cell).collect();
    // A found pin or feature is named by the mark's label, and needs no second one.
    let repeats_mark = |request: &LabelRequest| {
        let start = request.lines[0].trim_end_matches('…');
        marks.contains(&request.cell())
            && scene.mark_name.is_some_and(|name| name.starts_with(start))
    };
    let mut extent = sheet.extent_of(region);
    // One width of the world finds every feature once. `copies_of` then repeats it as needed.
    extent.max.x = extent.max.x.min(extent.min.x + 1.0);
    for (_, layer) in scene.layers.shown().rev() {
        let Some(set) = layer.feature_set() else { continue };
        let has_label_field = set.styled().option(StyleOption::LabelBy).is_some();
        if has_label_field {
            labels.chosen.extend(shape_labels(set, extent, scene, region));
        }
        let is_short_list =
            !layer.supply.is_by_view() && set.len() - set.shown().hidden_count() <= MAX_CHOSEN;
        let is_chosen = has_label_field || is_short_list;
        let gap = if is_chosen { 1 } else { GAP_IN_DATA_SET };
        // The few names of a data set that fit would seem to have been picked out for the picture.
        if scene.look.is_for_export && !is_chosen {
            claim_markers(occupancy, set, extent, scene);
            continue;
        }
        let mut requests = point_labels(layer, set, extent, scene, region, gap);
        requests.retain(|request| !repeats_mark(request));
        for request in &requests {
            occupancy.claim(request.cell(), 1, Claim::Marker);
        }
        if is_chosen {
            labels.chosen.extend(requests);
        } else {
            labels.data_sets.extend(requests);
        }
    }
    labels
}

/// Keeps the map's names off the markers of a set, unless those are too many to be told apart.
fn claim_markers(occupancy: &mut Occupancy, set: &FeatureSet, extent: MercatorBox, scene: &Scene) {
    if has_crowds(set) {
        return;
    }
    for (point, _) in world_copies(extent).flat_map(|(_, extent)| set.shown().points_in(extent)) {
        for at in scene.sheet.copies_of(LatLon::from_mercator(point), occupancy.region()) {
            occupancy.claim(cell_at(at), 1, Claim::Marker);
        }
    }
}

fn fitted(name: &str, max_width: usize, scene: &Scene) -> String {
    shortened(name, if scene.look.is_for_export { MAX_NAME_WIDTH_IN_EXPORT } else { max_width })
}

fn mark_label(name: &str, position: SheetPoint, scene: &Scene) -> LabelRequest {
    LabelRequest {
        lines: vec![fitted(name, MAX_MARK_NAME_WIDTH, scene)],
        style: LabelStyle { color: Ink::MARK.on_dark, is_bold: true, ..LabelStyle::default() },
        position,
        anchor: Anchor::Beside(None),
        gap: 1,
        repeat_distance: 0,
    }
}

/// A label beside each of the layer's points, in the order of their rows. There are none if
/// `extent` holds more than `MAX_LABELS` points.
fn point_labels(
    layer: &Layer,
    set: &FeatureSet,
    extent: MercatorBox,
    scene: &Scene,
    region: SheetBox,
    gap: i64,
) -> Vec<LabelRequest> {
    let within = world_copies(extent).flat_map(|(_, extent)| set.shown().points_in(extent));
    let mut points: Vec<_> = within.take(MAX_LABELS + 1).collect();
    if points.len() > MAX_LABELS || set.sample_level > 0 {
        return Vec::new();
    }
    points.sort_by_key(|&(_, feature)| set.row_of(feature));
    let is_bold = !layer.supply.is_by_view() && set.len() <= MAX_CHOSEN;
    let mut requests = Vec::new();
    for (point, feature) in points {
        let color = set
            .styled()
            .class_color(feature)
            .or(set.marker_of(feature))
            .unwrap_or(layer.appearance.color());
        let style = LabelStyle { color, is_bold, ..LabelStyle::default() };
        let copies = scene.sheet.copies_of(LatLon::from_mercator(point), region);
        requests.extend(copies.map(|at| LabelRequest {
            lines: vec![fitted(&set.styled().label_of(feature), MAX_NAME_WIDTH, scene)],
            style,
            position: at,
            anchor: Anchor::Beside(None),
            gap,
            repeat_distance: 0,
        }));
    }
    requests
}

/// The labels of lines and areas, the largest first and one for each feature. Shapes are labelled
/// only if the user has chosen an attribute to label by.
fn shape_labels(
    set: &FeatureSet,
    extent: MercatorBox,
    scene: &Scene,
    region: SheetBox,
) -> Vec<LabelRequest> {
    let mut shapes: Vec<_> =
        world_copies(extent).flat_map(|(_, extent)| set.shown().shapes_in(extent)).collect();
    shapes.retain(|shape| !shape.is_trace);
    shapes.sort_by(|a, b| b.size().total_cmp(&a.size()));
    let mut seen = HashSet::new();
    let mut requests = Vec::new();
    for shape in shapes.into_iter().filter(|shape| seen.insert(shape.feature)).take(MAX_LABELS) {
        let Some(middle) = shape.middle().map(LatLon::from_mercator) else { continue };
        requests.extend(scene.sheet.copies_of(middle, region).map(|at| LabelRequest {
            lines: vec![fitted(&set.styled().label_of(shape.feature), MAX_NAME_WIDTH, scene)],
            style: LabelStyle { color: [255; 3], ..LabelStyle::default() },
            position: at,
            anchor: if shape.is_area { Anchor::Around { is_roomy: true } } else { Anchor::On },
            gap: 1,
            repeat_distance: 0,
        }));
    }
    requests
}
