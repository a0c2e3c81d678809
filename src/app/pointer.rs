//! Where the pointer is, and how exactly that is known.

use ratatui::layout::Position;

use super::App;
use crate::coords::{self, DocumentPoint, LatLon};
use crate::notation::Precision;
use crate::terminal::InCell;

impl App {
    /// The terminal cell of the mouse or the crosshair.
    pub fn pointer_cell(&self) -> Position {
        let pane = self.layout.map;
        let middle = Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2);
        self.pointer.filter(|&cell| pane.contains(cell)).unwrap_or(middle)
    }

    /// The pointer in all four systems; `None` where there is no map under it.
    pub fn pointer(&self) -> Option<coords::Position> {
        self.map.chain().shown_at(self.pointer_document())
    }

    /// The centre of its cell, unless the terminal reports the mouse's pixel.
    pub fn pointer_document(&self) -> DocumentPoint {
        let (cell, size) = (self.pointer_cell(), self.map.cell_size());
        let off_center = self.aim().map(|aim| {
            euclid::vec2((aim.across - 0.5) * size.width(), (aim.down - 0.5) * size.height())
        });
        let center = size.center_of(cell.x, cell.y);
        off_center.map_or(center, |offset| (center + offset).floor())
    }

    pub fn aim(&self) -> Option<InCell> {
        self.aim.filter(|_| !self.shows_crosshair && self.pointer.is_some())
    }

    /// How far the true spot may be from the pointer, in view pixels: half a
    /// cell's longer side, or one pixel where the mouse reports pixels.
    pub fn pointer_reach(&self) -> f64 {
        let cell = self.map.cell_size();
        if self.aim().is_some() { 1.0 } else { cell.width().max(cell.height()) / 2.0 }
    }

    /// The same on the ground, in metres.
    pub fn pointer_reach_m(&self) -> f64 {
        self.pointer_reach() * self.map.camera().metres_per_pixel()
    }

    /// The same in degrees of latitude.
    pub fn pointer_reach_degrees(&self) -> f64 {
        self.pointer_reach_m() / coords::METRES_PER_DEGREE
    }

    /// In the marked cell, the mark itself is what the user means.
    pub fn pointed_mark(&self) -> Option<LatLon> {
        self.mark.filter(|&mark| self.map.cells_of(mark).contains(&self.pointer_cell()))
    }

    /// What a pin or a ruler's stop is set at.
    pub fn pointed_position(&self) -> Option<LatLon> {
        self.pointed_mark().or(self.pointer().map(|at| at.geodetic))
    }

    /// The pointed position in the chosen notation, as it is shown and copied.
    pub fn pointer_text(&self) -> Option<String> {
        if let Some(mark) = self.pointed_mark() {
            return Some(self.notation.write(mark));
        }
        let precision =
            Precision::metres(self.pointer_reach_m() / 2.0).at_zoom(self.map.camera().zoom());
        Some(self.notation.write_within(self.pointer()?.geodetic, precision))
    }
}
