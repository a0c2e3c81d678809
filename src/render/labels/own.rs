//! The names of the user's points, which come before all others.

use euclid::{Box2D, size2};

use super::board::Board;
use crate::coords::{LatLon, cell_at};
use crate::paint::{LabelStyle, Scene, copies};
use crate::text::shortened;

/// With more points than this around the view, names would only hide them.
const MOST_POINTS: usize = 1500;
const LONGEST_NAME: usize = 28;

pub(super) fn name_points(board: &mut Board, scene: &Scene) {
    let (sheet, region, mut named) = (&scene.sheet, board.region(), Vec::new());
    let mut extent = sheet.extent_of(region);
    extent.max.x = extent.max.x.min(extent.min.x + 1.0);
    for (_, layer) in scene.layers.shown().rev() {
        let Some(set) = layer.feature_set() else { continue };
        let mut points: Vec<_> = copies(extent)
            .flat_map(|(_, extent)| set.points_in(extent))
            .take(MOST_POINTS + 1)
            .collect();
        points.sort_by_key(|(_, feature)| *feature);
        let is_few = points.len() <= MOST_POINTS;
        for (point, feature) in points.into_iter().filter(|_| is_few) {
            for at in sheet.copies_of(LatLon::from_mercator(point), region).map(cell_at) {
                board.take(Box2D::from_origin_and_size(at, size2(1, 1)));
                named.push((set, layer.color(), feature, at));
            }
        }
    }
    for (set, color, feature, at) in named {
        let style = LabelStyle {
            color: set.marker_of(feature).unwrap_or(color),
            is_bold: true,
            is_italic: false,
            is_capitals: false,
        };
        board.place_beside(&shortened(&set.name_of(feature), LONGEST_NAME), style, at);
    }
}
