//! Says how good a system's datum shift is at a position.

use std::fmt;

use super::choice::{Shifted, Shifts};
use super::ntv2::GridError;
use super::operation::{Shift, WantedGrid};
use crate::coords::LatLon;
use crate::coords::geodetic::metres_between;
use crate::coords::system::error::quoted;
use crate::coords::system::mapping::Mapping;

/// A result that may be further off than this is marked as approximate.
const MAX_ERROR_M: f64 = 5.0;
/// A stated accuracy is a typical error, so a shift with this one is over `MAX_ERROR_M` off in places.
const ROUGH_SHIFT_M: f64 = 3.0;
/// Two shifts that differ by more than this are in conflict. It leaves a little of `MAX_ERROR_M`
/// for the differences between versions of PROJ.
const MAX_DIFFERENCE_M: f64 = 4.5;

/// Why a result may be more than 5 m off.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Caveat {
    /// The number is the accuracy without the grid.
    NeedsGrid(WantedGrid, Option<f64>),
    NoShift,
    /// The datum has this name, which is not in the table.
    UnknownDatum(String),
    OutsideArea,
    /// Another shift could be used here too, and it differs by this many metres.
    RivalShift(f64),
    /// The source states a shift that differs from EPSG's by this many metres.
    StatedShift(f64),
    /// The names of parameters that are not applied.
    Ignored(String),
    /// A known fault of PROJ's, which mapglass shares in order to agree with it.
    Quirk(&'static str),
}

/// How close a system's results at some position are to the true ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Accuracy {
    /// The stated accuracy of the datum shift. It is 0 on WGS 84, and `None` if it is not known.
    pub metres: Option<f64>,
    /// The name of the grid file in use.
    pub grid: Option<String>,
    pub better_grid: Option<WantedGrid>,
}

impl Shifts {
    pub fn accuracy(&self, position: LatLon) -> Accuracy {
        let shift = self.to_local(position).shift.filter(|shift| shift.covers(position));
        Accuracy {
            metres: shift.and_then(|shift| shift.accuracy_m),
            grid: shift.and_then(|shift| shift.grids.first()).map(|grid| grid.name().into()),
            better_grid: self.better_grid(shift, position),
        }
    }

    /// The accuracy, if a grid file deserves a remark: because it is damaged, or because the user
    /// lacks it and the shift in use is rough.
    pub fn accuracy_if_worth_a_grid(&self, position: LatLon) -> Option<Accuracy> {
        // Datums such as NAD83 are taken to be WGS 84, which nobody expects to be exact.
        let is_rough = |shift: &Shift| shift.error_m() >= ROUGH_SHIFT_M && !shift.moves_nothing();
        let is_worth_it = self.unusable.iter().any(Shift::has_damaged_grid)
            || !self.unusable.is_empty() && self.chosen_at(position).is_some_and(is_rough);
        if !is_worth_it {
            return None;
        }
        Some(self.accuracy(position)).filter(|accuracy| accuracy.obtainable_grid().is_some())
    }

    /// The best unusable grid for a position, if it would improve on `used`. One that the user
    /// could install is preferred to one in another format.
    fn better_grid(&self, used: Option<&Shift>, position: LatLon) -> Option<WantedGrid> {
        let error_m = used.map_or(f64::INFINITY, Shift::error_m);
        let has_grid = used.is_some_and(|shift| !shift.grids.is_empty());
        // A grid that the source itself names has no accuracy, but was asked for.
        let is_better =
            |shift: &&Shift| shift.error_m() < error_m || shift.area.is_none() && !has_grid;
        let better = self.unusable.iter().filter(is_better).filter(|shift| shift.covers(position));
        let rank = |grid: &WantedGrid| {
            (
                grid.error == Some(GridError::OtherFormat),
                grid.accuracy_m.map(|metres| (metres * 100.0) as u32),
            )
        };
        better.filter_map(Shift::wanted_grid).min_by_key(rank)
    }

    pub fn caveat(&self, position: LatLon, mapping: &Mapping) -> Option<Caveat> {
        // This runs for every row of a table, so the usual case computes no positions.
        let sure = self.sure_shift(position);
        let used =
            sure.or_else(|| self.to_local(position).shift.filter(|shift| shift.covers(position)));
        if used.is_none_or(|shift| shift.error_m() > MAX_ERROR_M)
            && let Some(grid) = self.better_grid(used, position)
        {
            return Some(Caveat::NeedsGrid(grid, used.and_then(|shift| shift.accuracy_m)));
        }
        match used {
            None => self.caveat_without_shift(position),
            Some(_) if sure.is_some() => None,
            Some(used) => self.conflict(used, position, mapping).map(Caveat::RivalShift),
        }
    }

    /// The shift for a position, if it needs no grid and all others are less accurate.
    fn sure_shift(&self, position: LatLon) -> Option<&Shift> {
        let best = self.usable.iter().min_by(|a, b| a.error_m().total_cmp(&b.error_m()))?;
        let is_rival = |other: &&Shift| {
            other.error_m() == best.error_m() && !(other.moves_nothing() && best.moves_nothing())
        };
        let is_alone = self.usable.iter().filter(is_rival).count() <= 1;
        let is_plain = best.grids.is_empty() && (!best.is_offshore || self.usable.len() == 1);
        (is_alone && is_plain && best.covers(position)).then_some(best)
    }

    fn caveat_without_shift(&self, position: LatLon) -> Option<Caveat> {
        let Some(main) = self.usable.first() else { return Some(Caveat::NoShift) };
        if self.area.is_some_and(|area| area.contains(position)) {
            return Some(Caveat::OutsideArea);
        }
        // A datum that is nearly WGS 84 in its own area is taken to be so everywhere.
        let moved_m = main.to_local(position).map(|local| metres_between(local, position));
        moved_m.is_none_or(|metres| metres > MAX_DIFFERENCE_M).then_some(Caveat::OutsideArea)
    }

    /// How far the result moves with another shift that has a claim to this position, if that is
    /// far. The claimants are the shift of the other direction, and any that is just as accurate.
    fn conflict(&self, used: &Shift, position: LatLon, mapping: &Mapping) -> Option<f64> {
        let local = used.to_local(position)?;
        let point = mapping.project_unchecked(local)?;
        let Shifted { position: back, .. } = self.to_wgs84(local, point, mapping);
        let is_tied =
            |other: &&Shift| other.accuracy_m == used.accuracy_m && other.covers(position);
        let by_tied = self.usable.iter().filter(is_tied).filter_map(|other| other.to_wgs84(local));
        let furthest_m =
            by_tied.chain([back]).map(|other| metres_between(other, position)).reduce(f64::max)?;
        (furthest_m > MAX_DIFFERENCE_M).then_some(furthest_m)
    }

    /// The caveat if `other`, a second opinion on the same datum, gives a different result.
    pub fn disagreement(&self, other: &Self, position: LatLon) -> Option<Caveat> {
        let theirs = other.to_local(position);
        theirs.shift?;
        let metres = metres_between(self.to_local(position).position, theirs.position);
        (metres > MAX_DIFFERENCE_M).then_some(Caveat::StatedShift(metres))
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const LARGE: &str = "the error may be some hundred metres";
        match self {
            Self::NeedsGrid(grid, Some(metres)) => {
                write!(out, "its datum needs a grid file, {grid}; the error may be {metres} m")
            }
            Self::NeedsGrid(grid, None) => {
                write!(out, "its datum needs a grid file, {grid}; {LARGE}")
            }
            Self::NoShift => write!(out, "no shift to its datum is known"),
            Self::UnknownDatum(name) => {
                write!(out, "its datum {} is not known; {LARGE}", quoted(name))
            }
            Self::OutsideArea => write!(out, "its datum shift is meant for another area"),
            Self::RivalShift(metres) => {
                write!(out, "two datum shifts meet here, and they differ by {metres:.0} m")
            }
            Self::StatedShift(metres) => {
                write!(out, "the datum shift that it states is {metres:.0} m from EPSG's")
            }
            Self::Quirk(text) => write!(out, "{text}"),
            Self::Ignored(names) => {
                write!(out, "mapglass does not apply {names}, so it may be far off")
            }
        }
    }
}

impl fmt::Display for WantedGrid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", quoted(&self.file))?;
        match self.error {
            Some(error) => write!(out, ", but {error}"),
            None => Ok(()),
        }
    }
}

impl Accuracy {
    /// The grid that the user could install, or should replace because it is damaged.
    pub fn obtainable_grid(&self) -> Option<&WantedGrid> {
        self.better_grid.as_ref().filter(|grid| grid.error != Some(GridError::OtherFormat))
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.metres {
            Some(0.0) => write!(out, "exact")?,
            Some(metres) => write!(out, "{metres} m")?,
            None => write!(out, "not known")?,
        }
        if let Some(grid) = &self.grid {
            write!(out, ", with the grid file {}", quoted(grid))?;
        }
        match self.obtainable_grid() {
            Some(grid @ WantedGrid { accuracy_m: Some(metres), .. }) => {
                write!(out, "; it would be {metres} m with the grid file {grid}")
            }
            Some(grid) => write!(out, "; it needs the grid file {grid}"),
            None => Ok(()),
        }
    }
}
