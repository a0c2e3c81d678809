//! What a set of features remembers of the file's own coordinates: their CRS, their bounds, and
//! whether converting them to WGS84 was exact.

use std::collections::HashSet;
use std::sync::Arc;

use euclid::default::Box2D;

use super::geometry::Geometry;
use super::wire::{DecodeError, Wire};
use crate::coords::{LatLon, System};

/// Accuracy changes only from one region to the next, so it is looked up once for each cell of a
/// grid with this many cells to a degree. A cell is about 2 km high.
const CELLS_PER_DEGREE: f64 = 50.0;
/// A live stream may visit new cells for ever. Forgetting them costs only a second look-up.
const MAX_REMEMBERED_CELLS: usize = 100_000;

/// A bounding box in a file's own x and y.
pub(crate) type Envelope = Box2D<f64>;

/// The box around both. `Box2D::union` will not do, because it ignores a box without an area.
pub(crate) fn enclosing(one: Option<Envelope>, other: Envelope) -> Envelope {
    one.map_or(other, |one| Envelope::new(one.min.min(other.min), one.max.max(other.max)))
}

pub(crate) fn envelope_at(point: [f64; 2]) -> Envelope {
    Envelope::new(point.into(), point.into())
}

/// The bounds of the features in the file's own coordinates.
#[derive(Clone, Copy, Default)]
pub(super) enum NativeBounds {
    /// No reader has measured them, so they are worked out from the positions when needed.
    #[default]
    Unmeasured,
    Measured(Envelope),
    /// The file has no x and y, as in a table of MGRS references, or it has them in several CRSs.
    Undefined,
}

impl NativeBounds {
    /// The bounds of two lists of features together, neither of which is empty.
    pub fn union(self, other: Self) -> Self {
        match (self, other) {
            (Self::Undefined, _) | (_, Self::Undefined) => Self::Undefined,
            (Self::Measured(one), Self::Measured(other)) => {
                Self::Measured(enclosing(Some(one), other))
            }
            _ => Self::Unmeasured,
        }
    }

    /// The bounds of some of the features, which the reader has not measured.
    pub fn of_subset(self) -> Self {
        if let Self::Measured(_) = self { Self::Unmeasured } else { self }
    }
}

impl Wire for NativeBounds {
    fn write(&self, out: &mut Vec<u8>) {
        let corners = match self {
            Self::Measured(bounds) => Some([bounds.min.to_array(), bounds.max.to_array()]),
            _ => None,
        };
        corners.write(out);
        matches!(self, Self::Undefined).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok(match <(Option<[[f64; 2]; 2]>, bool)>::read(input)? {
            (Some([min, max]), _) => Self::Measured(Envelope::new(min.into(), max.into())),
            (None, true) => Self::Undefined,
            (None, false) => Self::Unmeasured,
        })
    }
}

/// Finds the first position at which a CRS is only approximate.
#[derive(Default)]
pub(crate) struct CaveatFinder {
    visited_cells: HashSet<[i32; 2]>,
    last_cell: Option<[i32; 2]>,
    has_found: bool,
}

impl CaveatFinder {
    /// Returns the note for the user, the first time that a geometry has a position with a caveat.
    pub fn note_for(&mut self, system: &System, parts: &[Geometry]) -> Option<String> {
        if self.has_found {
            return None;
        }
        let mut note = None;
        visit_positions(parts, &mut |position| {
            if note.is_none() && self.enters_new_cell(position) {
                note = system.caveat(position).map(|caveat| format!("approximate: {caveat}"));
            }
        });
        self.has_found = note.is_some();
        note
    }

    fn enters_new_cell(&mut self, position: LatLon) -> bool {
        let degrees = [position.lat(), position.lon()];
        let cell = degrees.map(|degrees| (degrees * CELLS_PER_DEGREE).floor() as i32);
        if self.visited_cells.len() == MAX_REMEMBERED_CELLS {
            self.visited_cells.clear();
        }
        self.last_cell.replace(cell) != Some(cell) && self.visited_cells.insert(cell)
    }
}

/// Collects the facts about a file's own coordinates while the file is read.
#[derive(Default)]
pub(crate) struct NativeSurvey {
    /// The first CRS other than degrees on WGS84, which counts as that of the whole file.
    pub(super) system: Option<Arc<System>>,
    /// The CRS of the features that are being read.
    current: Option<Arc<System>>,
    pub(super) bounds: NativeBounds,
    caveats: CaveatFinder,
}

impl NativeSurvey {
    /// Names the CRS of the features that follow. `None` means degrees on WGS84.
    pub fn use_system(&mut self, system: Option<Arc<System>>) {
        if system != self.current && matches!(self.bounds, NativeBounds::Measured(_)) {
            self.bounds = NativeBounds::Undefined;
        }
        if self.system.is_none() {
            self.system.clone_from(&system);
        }
        self.current = system;
    }

    /// Widens the bounds by a feature's own. `None` stands for a feature that has no x and y.
    pub fn cover(&mut self, extent: Option<Envelope>) {
        self.bounds = match (self.bounds, extent) {
            (NativeBounds::Undefined, _) | (_, None) => NativeBounds::Undefined,
            (NativeBounds::Unmeasured, Some(extent)) => NativeBounds::Measured(extent),
            (NativeBounds::Measured(before), Some(extent)) => {
                NativeBounds::Measured(enclosing(Some(before), extent))
            }
        };
    }

    pub(super) fn caveat_note(&mut self, parts: &[Geometry]) -> Option<String> {
        self.caveats.note_for(self.current.as_ref()?, parts)
    }
}

pub(crate) fn visit_positions(parts: &[Geometry], visit: &mut impl FnMut(LatLon)) {
    for part in parts {
        match part {
            Geometry::Point(position) => visit(*position),
            Geometry::Line(line) => line.iter().copied().for_each(&mut *visit),
            Geometry::Area(rings) => rings.iter().flatten().copied().for_each(&mut *visit),
            Geometry::Collection(members) => visit_positions(members, visit),
        }
    }
}
