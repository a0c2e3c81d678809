//! The user's points, and their names.

use super::board::{Anchor, Board, Use, Wish};
use crate::coords::{LatLon, cell_at};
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
    let (sheet, region, mut names) = (&scene.sheet, board.region(), OwnNames::default());
    for at in scene.mark.into_iter().flat_map(|mark| sheet.copies_of(mark, region)) {
        board.claim(cell_at(at), 1, Use::Marker);
    }
    let mut extent = sheet.extent_of(region);
    extent.max.x = extent.max.x.min(extent.min.x + 1.0);
    for (_, layer) in scene.layers.shown().rev() {
        let Some(set) = layer.feature_set() else { continue };
        let within = copies(extent).flat_map(|(_, extent)| set.points_in(extent));
        let mut points: Vec<_> = within.take(MOST_POINTS + 1).collect();
        if points.len() > MOST_POINTS {
            continue;
        }
        points.sort_by_key(|(_, feature)| *feature);
        let (wishes, gap) = match set.len() <= FEW {
            true => (&mut names.chosen, 1),
            false => (&mut names.crowd, GAP_IN_A_CROWD),
        };
        for (point, feature) in points {
            let color = set.marker_of(feature).unwrap_or(layer.color());
            let style = LabelStyle { color, is_bold: set.len() <= FEW, ..LabelStyle::default() };
            for at in sheet.copies_of(LatLon::from_mercator(point), region).map(cell_at) {
                board.claim(at, 1, Use::Marker);
                let lines = vec![shortened(&set.name_of(feature), LONGEST_NAME)];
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
