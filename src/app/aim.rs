//! Where the next point of a drawing would go.

use super::pointer::Pointed;
use crate::coords::{CellSize, Chain, LatLon, ViewPoint, ViewVector};
use crate::features::planar::rounded;
use crate::widget::MapState;

/// What is within this many rows of the pointer can be taken hold of.
const REACH_ROWS: f64 = 0.75;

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
    /// How many decimals of a degree the pointer can tell apart.
    decimals: usize,
}

impl Aim {
    pub(super) fn new(pointed: &Pointed, map: &MapState) -> Self {
        let chain = map.chain();
        Self {
            view: chain.pane().to_view(pointed.document()),
            place: pointed.place(),
            is_exact: pointed.mark.is_some(),
            cell_size: map.cell_size(),
            decimals: pointed.degree_decimals(),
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

    /// The place without the digits that only come from where a cell happens to be.
    pub(super) fn rounded_place(&self) -> Option<LatLon> {
        let place = self.place?;
        if self.is_exact {
            return Some(place);
        }
        let [lat, lon] =
            [place.lat(), place.lon()].map(|degrees| rounded(degrees, self.decimals + 1));
        Some(LatLon::wrapping(lat, lon))
    }

    /// Within how many pixels of the pointer something can be taken hold of.
    pub(super) fn reach(&self) -> f64 {
        self.cell_size.height() * REACH_ROWS
    }

    /// The distance to a point or a path, or `None` if that cannot be shown. A step of the path
    /// that is drawn as a jump across the map does not count.
    pub(super) fn pixels_to(&self, path: &[LatLon]) -> Option<f64> {
        let pointer = self.chain.at_geodetic(self.place?)?.view;
        let shown = |&at: &LatLon| Some((at, self.chain.at_geodetic(at)?.view));
        let points: Vec<_> = path.iter().filter_map(shown).collect();
        let to_points = points.iter().map(|(_, point)| (*point - pointer).length());
        let to_steps = points.array_windows().filter_map(|&[(from, start), (to, end)]| {
            let step = end - start;
            let share = (pointer - start).dot(step) / step.square_length();
            let is_beside = (0.0..=1.0).contains(&share) && (to.lon() - from.lon()).abs() < 180.0;
            is_beside.then(|| (start + step * share - pointer).length())
        });
        to_points.chain(to_steps).min_by(f64::total_cmp)
    }

    /// Whether a move this short is only the unsteadiness of a hand that clicks.
    pub(super) fn is_slip(&self, moved: ViewVector) -> bool {
        !self.is_exact
            && moved.x.abs() <= self.cell_size.width() / 2.0
            && moved.y.abs() <= self.cell_size.height() / 2.0
    }
}
