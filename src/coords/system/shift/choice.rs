//! Chooses among a datum's shifts by position, with PROJ's rules.
//!
//! A datum often has several shifts, each for an area, which is given as a bounding box. Of those
//! whose box holds a position, the most accurate is used. Coming from WGS 84, PROJ tests the
//! position against the boxes themselves. Coming from x and y, it tests them against the envelopes
//! of the projected boxes, which are a little larger. The two directions can therefore differ near
//! the edge of a box. mapglass does the same, so that it agrees with PROJ in both.

use std::sync::OnceLock;

use euclid::Box2D;

use super::operation::Shift;
use crate::coords::system::mapping::Mapping;
use crate::coords::{Bounds, LatLon, World, WorldPoint};

/// The number of steps along each side with which PROJ projects a box.
const ENVELOPE_STEPS: u32 = 20;

type Envelope = Box2D<f64, World>;

/// The shifts that a system can use.
#[derive(Debug, Default)]
pub(in crate::coords::system) struct Shifts {
    /// In PROJ's order, which decides ties.
    pub(super) usable: Vec<Shift>,
    /// The shifts whose grids the user lacks.
    pub(super) unusable: Vec<Shift>,
    /// The index of the shift for positions that no box holds. With `None`, those are not shifted.
    pub(super) fallback: Option<usize>,
    /// The area of use of the system.
    pub(super) area: Option<Bounds>,
    /// For each usable shift, the envelopes of its box. A box across the date line has two.
    envelopes: OnceLock<Vec<Vec<Envelope>>>,
}

/// A shifted position, and the shift that gave it.
pub(in crate::coords::system) struct Shifted<'a> {
    pub position: LatLon,
    /// `None` if no shift was applied.
    pub shift: Option<&'a Shift>,
}

impl Shifts {
    /// Keeps those of a datum's shifts that reach the system's area of use, and loads their grids.
    pub fn new(mut shifts: Vec<Shift>, area: Option<Bounds>) -> Self {
        if let Some(area) = area {
            shifts.retain(|shift| shift.area.is_none_or(|own| own.overlaps(&area)));
            // PROJ lists those with a stated accuracy first, and then by how much they cover.
            let covered = |shift: &Shift| shift.area.map_or(0.0, |own| shared_size(own, area));
            shifts.sort_by(|a, b| {
                let is_unknown = a.accuracy_m.is_none().cmp(&b.accuracy_m.is_none());
                let by_size = covered(b).total_cmp(&covered(a));
                is_unknown.then(by_size).then(a.error_m().total_cmp(&b.error_m()))
            });
        }
        for shift in &mut shifts {
            shift.load_grids();
        }
        let (usable, unusable): (Vec<_>, _) =
            shifts.into_iter().partition(|shift| shift.wanted_grid().is_none());
        // If one shift covers the whole system, PROJ never goes without a shift.
        let covers_all = |shift: &Shift| {
            shift.grids.is_empty()
                && shift.area.zip(area).is_some_and(|(own, area)| holds(own, area))
        };
        let is_single = usable.len() == 1 && area.is_none();
        let fallback = if is_single || usable.iter().any(covers_all) {
            usable.iter().position(|shift| shift.grids.is_empty())
        } else {
            None
        };
        Self { usable, unusable, fallback, area, envelopes: OnceLock::new() }
    }

    /// Converts a position on WGS 84 to the local datum.
    pub fn to_local(&self, position: LatLon) -> Shifted<'_> {
        self.apply_best(position, |index| self.usable[index].covers(position), Shift::to_local)
    }

    /// Converts the position that `mapping` gave for `point` to WGS 84.
    pub fn to_wgs84(&self, local: LatLon, point: WorldPoint, mapping: &Mapping) -> Shifted<'_> {
        if mapping.is_unprojected() || self.usable.iter().all(Shift::moves_nothing) {
            return self.to_wgs84_near(local, local);
        }
        let envelopes = self.envelopes.get_or_init(|| {
            self.usable.iter().map(|shift| envelopes_of(shift.area, mapping)).collect()
        });
        let covers = |index: usize| {
            envelopes[index].iter().any(|envelope| envelope.contains_inclusive(point))
        };
        self.apply_best(local, covers, Shift::to_wgs84)
    }

    /// Converts a local position to WGS 84, with the shift that [`Self::to_local`] uses at `near`.
    pub fn to_wgs84_near(&self, local: LatLon, near: LatLon) -> Shifted<'_> {
        self.apply_best(local, |index| self.usable[index].covers(near), Shift::to_wgs84)
    }

    /// The first choice for a position on WGS 84.
    pub fn chosen_at(&self, position: LatLon) -> Option<&Shift> {
        let index = self.best(|index| self.usable[index].covers(position)).or(self.fallback)?;
        Some(&self.usable[index])
    }

    fn apply_best(
        &self,
        position: LatLon,
        covers: impl Fn(usize) -> bool,
        apply: impl Fn(&Shift, LatLon) -> Option<LatLon>,
    ) -> Shifted<'_> {
        // A grid need not fill its box. If it fails, the next best shift is tried.
        let mut failed = Vec::new();
        while let Some(index) = self.best(|index| !failed.contains(&index) && covers(index)) {
            let shift = &self.usable[index];
            match apply(shift, position) {
                Some(position) => return Shifted { position, shift: Some(shift) },
                None => failed.push(index),
            }
        }
        let shift = self.fallback.map(|index| &self.usable[index]);
        let shifted = shift.and_then(|shift| apply(shift, position));
        Shifted { position: shifted.unwrap_or(position), shift }
    }

    fn best(&self, is_candidate: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.usable.len()).filter(|&index| is_candidate(index)).reduce(|best, index| {
            if beats(&self.usable[index], &self.usable[best]) { index } else { best }
        })
    }
}

/// Whether a shift is preferred to one that is listed before it. Of two that are equally accurate,
/// the more local one is preferred.
fn beats(later: &Shift, earlier: &Shift) -> bool {
    let (Some(accuracy), Some(earlier_accuracy)) = (later.accuracy_m, earlier.accuracy_m) else {
        return false;
    };
    let is_smaller = || later.area.map(size) < earlier.area.map(size);
    !later.is_offshore
        && (accuracy < earlier_accuracy || accuracy == earlier_accuracy && is_smaller())
}

/// A number in proportion to the area of a box on the globe.
fn size(area: Bounds) -> f64 {
    (area.east - area.west) * (area.north.to_radians().sin() - area.south.to_radians().sin())
}

/// The [`size`] of the part that two boxes share.
fn shared_size(a: Bounds, b: Bounds) -> f64 {
    let shared_with_copy = |turn: f64| {
        let west = a.west.max(b.west + turn);
        let east = a.east.min(b.east + turn).max(west);
        size(Bounds { west, south: a.south.max(b.south), east, north: a.north.min(b.north) })
    };
    [-360.0, 0.0, 360.0].into_iter().map(shared_with_copy).sum()
}

fn holds(outer: Bounds, inner: Bounds) -> bool {
    shared_size(outer, inner) >= size(inner) * (1.0 - 1e-9)
}

fn envelopes_of(area: Option<Bounds>, mapping: &Mapping) -> Vec<Envelope> {
    let is_whole_world =
        |area: &Bounds| area.east - area.west >= 360.0 && area.north - area.south >= 180.0;
    let Some(area) = area.filter(|area| !is_whole_world(area)) else {
        return vec![Envelope::new(WorldPoint::splat(f64::MIN), WorldPoint::splat(f64::MAX))];
    };
    let mut parts = vec![Bounds { east: area.east.min(180.0), ..area }];
    if area.east > 180.0 {
        parts.push(Bounds { west: -180.0, east: area.east - 360.0, ..area });
    }
    let envelope = |part: Bounds| {
        let fractions =
            (0..=ENVELOPE_STEPS).map(|step| f64::from(step) / f64::from(ENVELOPE_STEPS));
        let outline = fractions.flat_map(|along| {
            [part.at(along, 0.0), part.at(along, 1.0), part.at(0.0, along), part.at(1.0, along)]
        });
        Envelope::from_points(outline.filter_map(|position| mapping.project_unchecked(position)))
    };
    parts.into_iter().map(envelope).collect()
}
