//! What the pointer points at, and how exactly that is known.

use ratatui::layout::Position;

use crate::coords::{self, DocumentPoint, LatLon};
use crate::notation::{Notation, Precision};
use crate::terminal::InCell;
use crate::widget::MapState;

/// The pointer on the map as both are now.
pub(crate) struct Pointed<'a> {
    pub(super) map: &'a MapState,
    pub(super) mark: Option<LatLon>,
    /// The terminal cell of the mouse or the crosshair.
    pub cell: Position,
    /// Where in that cell the mouse is, if the terminal says.
    pub within: Option<InCell>,
    pub notation: Notation,
}

impl Pointed<'_> {
    /// In all four systems; `None` where there is no map.
    pub fn position(&self) -> Option<coords::Position> {
        self.map.chain().shown_at(self.document())
    }

    /// The centre of the cell, unless the terminal reports the mouse's pixel.
    pub fn document(&self) -> DocumentPoint {
        let size = self.map.cell_size();
        let center = size.center_of(self.cell.x, self.cell.y);
        let Some(InCell { across, down }) = self.within else { return center };
        (center + euclid::vec2((across - 0.5) * size.width(), (down - 0.5) * size.height())).floor()
    }

    /// How far the true spot may be from the pointer, in view pixels: half a
    /// cell's longer side, or one pixel where the mouse reports pixels.
    pub fn tolerance(&self) -> f64 {
        let cell = self.map.cell_size();
        if self.within.is_some() { 1.0 } else { cell.width().max(cell.height()) / 2.0 }
    }

    /// The same on the ground, in metres.
    pub fn tolerance_m(&self) -> f64 {
        self.tolerance() * self.map.camera().metres_per_pixel()
    }

    /// The same in degrees of latitude.
    pub fn tolerance_degrees(&self) -> f64 {
        self.tolerance_m() / coords::METRES_PER_DEGREE
    }

    /// The mark, if the pointer is in its cell.
    pub fn mark(&self) -> Option<LatLon> {
        self.mark.filter(|&mark| self.map.cells_of(mark).contains(&self.cell))
    }

    /// What the user means: in the marked cell, the mark itself.
    pub fn place(&self) -> Option<LatLon> {
        self.mark().or(self.position().map(|at| at.geodetic))
    }

    /// That place in the chosen notation, as it is shown and copied.
    pub fn text(&self) -> Option<String> {
        if let Some(mark) = self.mark() {
            return Some(self.notation.write(mark));
        }
        let zoom = self.map.camera().zoom();
        let precision = Precision::metres(self.tolerance_m() / 2.0).at_zoom(zoom);
        Some(self.notation.write_within(self.position()?.geodetic, precision))
    }
}
