//! The user's points, and their names.

use std::collections::HashSet;

use super::board::{Anchor, Board, Use, Wish};
use crate::coords::{LatLon, MercatorBox, SheetBox, cell_at};
use crate::features::{FeatureSet, StyleOption};
use crate::paint::{LabelStyle, Scene, copies};
use crate::text::shortened;

/// With more points than this around the view, names would only hide them.
const MOST_POINTS: usize = 1500;
const LONGEST_NAME: usize = 18;
/// A layer with more features is a data set, and no list of chosen places.
const FEW: usize = 50;
const GAP_IN_A_CROWD: i64 = 4;

#[derive(Default)]
pub(super) struct OwnNames {
    /// These come before all other names.
    pub chosen: Vec<Wish>,
    /// These come after the main places, and leave room for others.
    pub crowd: Vec<Wish>,
}

/// Keeps labels off the markers, and returns the markers' names.
pub(super) fn claim_markers(board: &mut Board, scene: &Scene) -> OwnNames {
    let sheet = &scene.sheet;
    let region = board.region();
    let mut names = OwnNames::default();
    for at in scene.mark.into_iter().flat_map(|mark| sheet.copies_of(mark, region)) {
        board.claim(cell_at(at), 1, Use::Marker);
    }
    let mut extent = sheet.extent_of(region);
    extent.max.x = extent.max.x.min(extent.min.x + 1.0);
    for (_, layer) in scene.layers.shown().rev() {
        let Some(set) = layer.feature_set() else { continue };
        if set.style_option(StyleOption::LabelBy).is_some() {
            names.chosen.extend(of_shapes(set, extent, scene, region));
        }
        let within = copies(extent).flat_map(|(_, extent)| set.points_in(extent));
        let mut points: Vec<_> = within.take(MOST_POINTS + 1).collect();
        if points.len() > MOST_POINTS {
            continue;
        }
        points.sort_by_key(|(_, feature)| *feature);
        let (wishes, gap) = if set.len() - set.hidden_count() <= FEW
            || set.style_option(StyleOption::LabelBy).is_some()
        {
            (&mut names.chosen, 1)
        } else {
            (&mut names.crowd, GAP_IN_A_CROWD)
        };
        for (point, feature) in points {
            let color =
                set.coded_color(feature).or(set.marker_of(feature)).unwrap_or(layer.color());
            let style = LabelStyle { color, is_bold: set.len() <= FEW, ..LabelStyle::default() };
            for at in sheet.copies_of(LatLon::from_mercator(point), region).map(cell_at) {
                board.claim(at, 1, Use::Marker);
                let lines = vec![shortened(&set.label_of(feature), LONGEST_NAME)];
                wishes.push(Wish {
                    lines,
                    style,
                    at,
                    anchor: Anchor::Beside(None),
                    gap,
                    repeat_after: 0,
                });
            }
        }
    }
    names
}

/// The largest first, each feature once. Lines and areas are labelled only on request.
fn of_shapes(set: &FeatureSet, extent: MercatorBox, scene: &Scene, region: SheetBox) -> Vec<Wish> {
    let mut shapes: Vec<_> = copies(extent).flat_map(|(_, extent)| set.shapes_in(extent)).collect();
    shapes.retain(|shape| !shape.is_trace);
    shapes.sort_by(|a, b| b.size().total_cmp(&a.size()));
    let mut seen = HashSet::new();
    let mut wishes = Vec::new();
    for shape in shapes.into_iter().filter(|shape| seen.insert(shape.feature)).take(MOST_POINTS) {
        let Some(middle) = shape.middle().map(LatLon::from_mercator) else { continue };
        wishes.extend(scene.sheet.copies_of(middle, region).map(|at| Wish {
            lines: vec![shortened(&set.label_of(shape.feature), LONGEST_NAME)],
            style: LabelStyle { color: [255; 3], ..LabelStyle::default() },
            at: cell_at(at),
            anchor: if shape.is_area { Anchor::Around { is_roomy: true } } else { Anchor::On },
            gap: 1,
            repeat_after: 0,
        }));
    }
    wishes
}
