//! Where tracks start and end.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::viewport::cells_of;
use super::{Ink, Lettering};
use crate::paint::Scene;

/// More would be a crowd of their own.
const MOST_TRACKS: usize = 12;
/// Each with its stand-in in ASCII.
pub(crate) const ENDS: [[&str; 2]; 2] = [["▶", "S"], ["■", "E"]];
const COLORS: [[u8; 3]; 2] = [[0, 200, 90], [240, 60, 50]];

pub(super) fn write(scene: &Scene, area: Rect, lettering: &mut Lettering) {
    let sets = scene.layers.shown().filter_map(|(_, layer)| layer.feature_set());
    for set in sets.filter(|set| set.tracks().len() <= MOST_TRACKS) {
        for (_, profile) in set.tracks().iter().filter_map(|&at| set.track(at)) {
            for (end, station) in profile.ends().into_iter().enumerate() {
                let symbol = lettering.symbol(ENDS[end][0], ENDS[end][1]);
                let ink = Ink::like(COLORS[end], Modifier::BOLD);
                for cell in cells_of(station.fix.position, &scene.sheet, scene.window, area) {
                    if !lettering.is_occupied(cell) {
                        lettering.write(cell, symbol, ink);
                    }
                }
            }
        }
    }
}
