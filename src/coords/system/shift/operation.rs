//! One way to convert positions between a local datum and WGS 84.

use std::sync::Arc;

use euclid::default::Vector2D;

use super::grids;
use super::helmert::Helmert;
use super::ntv2::{GridError, GridFile};
use crate::coords::{Bounds, LatLon};

/// A datum shift. On the way to WGS 84, its grids come first, then its offset, and then its Helmert
/// transformation. Most shifts have only one of these, and a shift with none moves nothing.
#[derive(Clone, Debug, Default)]
pub(in crate::coords::system) struct Shift {
    /// Where the shift is meant to be used. `None` means everywhere.
    pub area: Option<Bounds>,
    /// How far its results may be from the true position, as its publisher states.
    pub accuracy_m: Option<f64>,
    /// A shift for the sea has a bounding box that covers land too, where other shifts are better.
    pub is_offshore: bool,
    pub grids: Vec<GridStep>,
    /// Degrees to add to the longitude and the latitude.
    pub offset: Option<Vector2D<f64>>,
    pub helmert: Option<Helmert>,
}

#[derive(Clone, Debug)]
pub(in crate::coords::system) struct GridStep {
    /// The names that the file may have, with `|` between them.
    names: String,
    is_inverse: bool,
    state: GridState,
}

#[derive(Clone, Debug)]
enum GridState {
    Missing,
    Unusable(GridError),
    Loaded(Arc<GridFile>),
}

/// A grid that would give a better result, but is not in use.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WantedGrid {
    pub file: String,
    /// Why the file cannot be used, if the reason is not just that the user lacks it.
    pub error: Option<GridError>,
    /// The accuracy that the grid would give.
    pub accuracy_m: Option<f64>,
}

impl GridStep {
    pub fn new(names: &str, is_inverse: bool) -> Self {
        Self { names: names.into(), is_inverse, state: GridState::Missing }
    }

    pub fn name(&self) -> &str {
        self.names.split('|').next().unwrap_or_default()
    }

    fn load(&mut self, is_from_table: bool) {
        self.state = if is_from_table && !grids::is_ntv2(self.name()) {
            GridState::Unusable(GridError::OtherFormat)
        } else {
            match self.names.split('|').find_map(grids::find) {
                Some(Ok(file)) => GridState::Loaded(file),
                Some(Err(error)) => GridState::Unusable(error),
                None => GridState::Missing,
            }
        };
    }

    fn apply(&self, position: LatLon, is_to_wgs84: bool) -> Option<LatLon> {
        let GridState::Loaded(file) = &self.state else { return None };
        if self.is_inverse == is_to_wgs84 { file.undo(position) } else { file.apply(position) }
    }
}

impl Shift {
    /// Looks for the files of the shift's grids.
    pub(super) fn load_grids(&mut self) {
        // Only the shifts in the table have an area.
        let is_from_table = self.area.is_some();
        for grid in &mut self.grids {
            grid.load(is_from_table);
        }
    }

    /// The first of the shift's grids that is not loaded. `None` if the shift can be used.
    pub(super) fn wanted_grid(&self) -> Option<WantedGrid> {
        self.grids.iter().find_map(|grid| {
            let error = match grid.state {
                GridState::Loaded(_) => return None,
                GridState::Missing => None,
                GridState::Unusable(error) => Some(error),
            };
            Some(WantedGrid { file: grid.name().into(), error, accuracy_m: self.accuracy_m })
        })
    }

    pub(super) fn has_damaged_grid(&self) -> bool {
        self.grids.iter().any(|grid| {
            matches!(grid.state, GridState::Unusable(error) if error != GridError::OtherFormat)
        })
    }

    pub(super) fn moves_nothing(&self) -> bool {
        self.grids.is_empty() && self.offset.is_none() && self.helmert.is_none()
    }

    pub(super) fn covers(&self, position: LatLon) -> bool {
        self.area.is_none_or(|area| area.contains(position))
    }

    /// The accuracy as a number to sort by. An unknown one is the worst.
    pub(super) fn error_m(&self) -> f64 {
        self.accuracy_m.unwrap_or(f64::INFINITY)
    }

    /// Returns `None` if the position is outside one of the shift's grids.
    pub fn to_wgs84(&self, mut position: LatLon) -> Option<LatLon> {
        for grid in &self.grids {
            position = grid.apply(position, true)?;
        }
        if let Some(offset) = self.offset {
            position = LatLon::wrapping(position.lat() + offset.y, position.lon() + offset.x);
        }
        Some(self.helmert.map_or(position, |helmert| helmert.to_wgs84(position)))
    }

    /// The inverse of [`Self::to_wgs84`].
    pub fn to_local(&self, position: LatLon) -> Option<LatLon> {
        let mut position = self.helmert.map_or(position, |helmert| helmert.to_local(position));
        if let Some(offset) = self.offset {
            position = LatLon::wrapping(position.lat() - offset.y, position.lon() - offset.x);
        }
        self.grids.iter().rev().try_fold(position, |position, grid| grid.apply(position, false))
    }
}
