//! What the pointer points at, and how exactly that is known.

use ratatui::layout::Position;

use super::wording::Wording;
use crate::coords::{self, CellSize, DocumentPoint, LatLon};
use crate::notation::Precision;
use crate::terminal::InCell;
use crate::text::number::{decimals_for, fixed};
use crate::text::shortened;
use crate::widget::MapState;

/// The mark is exact, and is written as finely as a pointer with this tolerance.
const TOLERANCE_OF_MARK_M: f64 = 2.0;

/// The pointer on the map as both are now.
pub(crate) struct Pointed<'a> {
    pub(super) map: &'a MapState,
    /// The point that was gone to, if the pointer is on it. All else then describes that point.
    pub mark: Option<LatLon>,
    /// The terminal cell of the mouse or the crosshair.
    pub cell: Position,
    /// Where in that cell the mouse is, if the terminal says.
    pub within: Option<InCell>,
    pub wording: Wording,
}

/// The centre of the cell, unless the terminal reports the mouse's pixel.
pub(super) fn document_point(
    size: CellSize,
    cell: Position,
    within: Option<InCell>,
) -> DocumentPoint {
    let center = size.center_of(cell.x, cell.y);
    let Some(InCell { across, down }) = within else { return center };
    (center + euclid::vec2((across - 0.5) * size.width(), (down - 0.5) * size.height())).floor()
}

impl Pointed<'_> {
    /// In all four systems; `None` where there is no map, as at a pole in `web`.
    pub fn position(&self) -> Option<coords::Position> {
        let chain = self.map.chain();
        self.mark.map_or_else(|| chain.shown_at(self.in_cell()), |mark| chain.at_geodetic(mark))
    }

    pub fn place(&self) -> Option<LatLon> {
        self.mark.or_else(|| Some(self.position()?.geodetic))
    }

    pub fn document(&self) -> DocumentPoint {
        self.position().map_or(self.in_cell(), |at| at.document)
    }

    fn in_cell(&self) -> DocumentPoint {
        document_point(self.map.cell_size(), self.cell, self.within)
    }

    /// How far the true spot may be from the pointer, in metres: half a cell's longer side, or
    /// one pixel where the mouse reports pixels.
    pub fn tolerance_m(&self) -> f64 {
        let cell = self.map.cell_size();
        let pixels =
            if self.within.is_some() { 1.0 } else { cell.width().max(cell.height()) / 2.0 };
        let metres = pixels * self.map.camera().metres_per_pixel();
        if self.mark.is_some() { metres.min(TOLERANCE_OF_MARK_M) } else { metres }
    }

    /// The same in degrees of latitude.
    pub fn tolerance_degrees(&self) -> f64 {
        self.tolerance_m() / coords::METRES_PER_DEGREE
    }

    /// One digit more than the tolerance, so that rounding adds little to it.
    pub fn degree_decimals(&self) -> usize {
        decimals_for(self.tolerance_degrees() / 2.0).clamp(1, 9)
    }

    pub fn world_decimals(&self) -> usize {
        decimals_for(self.tolerance_m() / self.map.camera().unit_size_cm() * 10.0)
    }

    pub fn system_name(&self) -> String {
        shortened(&self.map.camera().projection().to_string(), 11)
    }

    /// The place as it is shown and copied. Where the chosen notation does not apply, in degrees.
    pub fn text(&self) -> Option<String> {
        self.text_in(self.wording).or_else(|| self.text_in(Wording::default()))
    }

    /// `None` where it does not apply.
    pub fn text_in(&self, wording: Wording) -> Option<String> {
        let Wording::In(notation) = wording else {
            let world = self.position()?.world;
            let decimals = self.world_decimals();
            return Some(format!("{}, {}", fixed(world.x, decimals), fixed(world.y, decimals)));
        };
        let place = self.place()?;
        let exact = notation.try_write(place).ok()?;
        let precision =
            Precision::metres(self.tolerance_m() / 2.0).at_zoom(self.map.camera().zoom());
        Some(if self.mark.is_some() { exact } else { notation.write_within(place, precision) })
    }
}
