//! What the pointer points at, and how exactly that is known.

use ratatui::layout::Position;

use super::layer_crs::{LayerChoice, LayerCrs};
use super::position_format::PositionFormat;
use crate::coords::{self, CellSize, DocumentPoint, Globe, LatLon, System};
use crate::notation::Precision;
use crate::terminal::CellOffset;
use crate::text::number::{decimals_for, fixed};
use crate::text::shortened;
use crate::widget::MapState;

/// The mark is exact, so a pointer on it never has a larger tolerance than this. The tolerance
/// decides how many digits are shown.
const TOLERANCE_OF_MARK_M: f64 = 2.0;

/// A snapshot of the pointer on the current map, from which its coordinates are computed.
pub(crate) struct Pointed<'a> {
    pub(super) map: &'a MapState,
    /// The mark, if the pointer is on it. The methods then describe the mark instead of the cell.
    pub mark: Option<LatLon>,
    /// The terminal cell of the mouse or the crosshair.
    pub cell: Position,
    /// Where in that cell the mouse is, if the terminal reports pixels.
    pub within: Option<CellOffset>,
    /// Whether the crosshair rests on the map's centre. If the pane has an even number of rows or
    /// columns, that is on the edge of the crosshair's cell.
    pub rests_on_center: bool,
    pub position_format: PositionFormat,
    pub(super) layer_choice: LayerChoice,
}

/// The pointer in document pixels. That is the centre of the cell, unless the terminal reports the
/// mouse's pixel.
pub(super) fn document_point(
    size: CellSize,
    cell: Position,
    within: Option<CellOffset>,
) -> DocumentPoint {
    let center = size.center_of(cell.x, cell.y);
    let Some(CellOffset { across, down }) = within else { return center };
    (center + euclid::vec2((across - 0.5) * size.width(), (down - 0.5) * size.height())).floor()
}

impl<'a> Pointed<'a> {
    /// The position in all four coordinate systems. It is `None` where the projection has no map,
    /// such as at a pole in Web Mercator.
    pub fn position(&self) -> Option<coords::Position> {
        let chain = self.map.chain();
        match self.mark {
            Some(mark) => chain.at_geodetic(mark),
            None if self.map.is_in_margin(self.cell) => None,
            None => chain.shown_at(self.in_cell()),
        }
    }

    /// The latitude and longitude. A mark has them even where the projection cannot show it.
    pub fn place(&self) -> Option<LatLon> {
        self.mark.or_else(|| Some(self.position()?.geodetic))
    }

    pub fn document(&self) -> DocumentPoint {
        self.position().map_or(self.in_cell(), |at| at.document)
    }

    fn in_cell(&self) -> DocumentPoint {
        if self.rests_on_center {
            let pane = self.map.chain().pane();
            return pane.to_document(pane.center());
        }
        document_point(self.map.cell_size(), self.cell, self.within)
    }

    /// How far the true spot may be from the pointer, in metres: half a cell's longer side, or
    /// one pixel where the mouse reports pixels. On the mark it is at most [`TOLERANCE_OF_MARK_M`].
    pub fn tolerance_m(&self) -> f64 {
        let metres = self.tolerance_at_center_m();
        match self.position() {
            // Toward the edge of the globe, a cell covers ever more ground.
            Some(at) if self.mark.is_none() && self.map.camera().globe_radius().is_some() => {
                Globe::ground_length(at.world, metres)
            }
            _ => metres,
        }
    }

    fn tolerance_at_center_m(&self) -> f64 {
        let cell = self.map.cell_size();
        let pixels =
            if self.within.is_some() { 1.0 } else { cell.width().max(cell.height()) / 2.0 };
        let metres = pixels * self.map.camera().metres_per_pixel();
        if self.mark.is_some() { metres.min(TOLERANCE_OF_MARK_M) } else { metres }
    }

    /// The tolerance in degrees of latitude.
    pub fn tolerance_degrees(&self) -> f64 {
        self.tolerance_m() / coords::METRES_PER_DEGREE
    }

    /// How many decimals to show for degrees. The last digit is finer than the tolerance, so that
    /// rounding adds little error.
    pub fn degree_decimals(&self) -> usize {
        decimals_for(self.tolerance_degrees() / 2.0).clamp(1, 9)
    }

    /// How many decimals to show for world coordinates: enough for a tenth of the tolerance.
    pub fn world_decimals(&self) -> usize {
        decimals_for(self.tolerance_at_center_m() / self.map.camera().unit_size_cm() * 10.0)
    }

    /// The data layer in whose own CRS the pointer is shown too, if any.
    pub fn layer_crs(&self) -> Option<LayerCrs<'a>> {
        self.layer_choice.on(self.map)
    }

    /// The pointer's x and y in a system, with enough decimals for a tenth of the tolerance.
    pub fn numbers_in(&self, system: &System) -> Option<[String; 2]> {
        let point = system.project(self.place()?)?;
        let decimals = decimals_for(self.tolerance_m() / system.metres_per_unit() / 10.0);
        Some(point.to_array().map(|number| fixed(number, decimals)))
    }

    /// The name of the world coordinate system, shortened to fit the sidebar.
    pub fn system_name(&self) -> String {
        shortened(&self.map.camera().projection().name(), 11)
    }

    /// The position as it is shown and copied. Where the chosen notation does not apply, such as a
    /// national grid abroad, it falls back to decimal degrees.
    pub fn text(&self) -> Option<String> {
        self.text_in(self.position_format).or_else(|| self.text_in(PositionFormat::default()))
    }

    /// The position in this format, or `None` where the format does not apply.
    pub fn text_in(&self, position_format: PositionFormat) -> Option<String> {
        let PositionFormat::Geodetic(notation) = position_format else {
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
