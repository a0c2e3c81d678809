//! Where the next point of a drawing would go.

use crate::app::pointer::Pointed;
use crate::coords::{CellSize, Chain, LatLon, ViewPoint, ViewVector};
use crate::widget::MapState;

/// A copy of what a drawing needs to know of the pointer. It does not borrow the map, so the
/// drawing can change the map's layers.
pub(crate) struct Aim {
    pub(super) chain: Chain,
    pub(super) view: ViewPoint,
    /// `None` where the pointer is off the map.
    pub(super) place: Option<LatLon>,
    /// Whether the pointer is on a place that the user went to, rather than somewhere in a cell.
    is_exact: bool,
    cell_size: CellSize,
}

impl Aim {
    pub(in crate::app) fn new(pointed: &Pointed, map: &MapState) -> Self {
        let chain = map.chain();
        Self {
            view: chain.pane().to_view(pointed.document()),
            place: pointed.place(),
            is_exact: pointed.mark.is_some(),
            cell_size: map.cell_size(),
            chain,
        }
    }

    /// Whether the pointer is on this position, as nearly as the screen can show.
    pub(super) fn is_on(&self, position: LatLon) -> bool {
        let Some(place) = self.place else { return false };
        let shown = [place, position].map(|at| self.chain.at_geodetic(at));
        match shown {
            [Some(pointer), Some(other)] if !self.is_exact => {
                self.is_slip(pointer.view - other.view)
            }
            _ => place == position,
        }
    }

    /// Whether a move this short is only the unsteadiness of a hand that clicks.
    pub(super) fn is_slip(&self, moved: ViewVector) -> bool {
        !self.is_exact
            && moved.x.abs() <= self.cell_size.width() / 2.0
            && moved.y.abs() <= self.cell_size.height() / 2.0
    }
}
