//! Marks where each track starts and ends.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::viewport::cells_of;
use super::{Ink, TextOverlay};
use crate::paint::Scene;

/// A layer with more tracks than this gets no marks, because they would clutter the map.
const MAX_TRACKS: usize = 12;
/// The symbols for the start and for the end, each with its ASCII fallback.
pub(crate) const ENDS: [[&str; 2]; 2] = [["▶", "S"], ["■", "E"]];
/// Green for the start and red for the end.
const COLORS: [[u8; 3]; 2] = [[0, 200, 90], [240, 60, 50]];

pub(super) fn write(scene: &Scene, area: Rect, text_overlay: &mut TextOverlay) {
    let sets = scene.layers.shown().filter_map(|(_, layer)| layer.feature_set());
    for set in sets.filter(|set| set.shown().tracks().len() <= MAX_TRACKS) {
        for profile in
            set.shown().tracks().iter().filter_map(|&index| set.store().profile_of(index))
        {
            for (end, station) in profile.ends().into_iter().enumerate() {
                let [unicode, ascii] = ENDS[end];
                let symbol = text_overlay.symbol(unicode, ascii);
                let ink = Ink::like(COLORS[end], Modifier::BOLD);
                for cell in cells_of(station.fix.position, &scene.sheet, scene.window, area) {
                    if !text_overlay.is_occupied(cell) {
                        text_overlay.write(cell, symbol, ink);
                    }
                }
            }
        }
    }
}
