//! Decides whether a geometry is valid by the rules of OGC Simple Features, as GEOS applies them.
//!
//! Coordinates are points in a plane, and every decision rests on exact predicates. `sweep` finds
//! edges that cross, `junction` judges the rings that meet in a point, and `nesting` judges which
//! ring lies inside which. Together they take O(n log n) time for n vertices.

mod edge;
mod junction;
mod nesting;
mod rings;
mod sweep;
#[cfg(test)]
mod tests;

use self::edge::Xy;
use self::rings::{Flaw, Rings};
use super::fault::FaultKind;

/// The predicates are exact only while a product of two coordinates neither overflows nor
/// underflows. A larger number is no position in any CRS, and a smaller one counts as zero.
const MAX_COORDINATE: f64 = 1e100;
const MIN_COORDINATE: f64 = 1e-100;

/// Takes the lines and polygons of one feature, and finds what is wrong with them.
#[derive(Default)]
pub(crate) struct Validator {
    /// The polygons since the last `end_member`, which form one multipolygon.
    rings: Rings,
    /// Whether one of those polygons lacks a usable ring, so that their topology means nothing.
    is_broken: bool,
    flaws: Vec<Flaw>,
}

impl Validator {
    /// A line may cross itself.
    pub fn line(&mut self, points: &[Xy]) {
        if self.has_valid_coordinates(points)
            && let Some(first) = points.first()
            && points.iter().all(|point| point == first)
        {
            self.report(FaultKind::TooFewPoints, Some(*first));
        }
    }

    /// The first ring is the shell. A ring that is not closed is reported, and then judged as if it
    /// were.
    pub fn polygon(&mut self, rings: &[impl AsRef<[Xy]>]) {
        let shell = self.rings.len();
        let start = rings.iter().find_map(|ring| ring.as_ref().first().copied());
        for (index, ring) in rings.iter().enumerate() {
            let ring = ring.as_ref();
            if !ring.is_empty() {
                self.ring(ring, shell);
                continue;
            }
            self.report(FaultKind::EmptyRing, start);
            if index == 0 {
                return;
            }
        }
    }

    /// Ends a member of a geometry collection. Unlike the polygons of a multipolygon, the members of
    /// a collection may overlap.
    pub fn end_member(&mut self) {
        let rings = std::mem::take(&mut self.rings);
        let is_broken = std::mem::take(&mut self.is_broken);
        if !is_broken
            && rings.len() > 0
            && let Err(Flaw { kind, at }) = sweep::check(&rings)
        {
            self.report(kind, at);
        }
    }

    /// Returns the first fault of each kind, with its place in the coordinates that were given.
    pub fn finish(mut self) -> impl Iterator<Item = (FaultKind, Option<Xy>)> {
        self.end_member();
        self.flaws.into_iter().map(|flaw| (flaw.kind, flaw.at))
    }

    fn ring(&mut self, points: &[Xy], shell: usize) {
        if !self.has_valid_coordinates(points) {
            self.is_broken = true;
            return;
        }
        if points.first() != points.last() {
            self.report(FaultKind::UnclosedRing, points.last().copied());
        }
        let flushed = |number: f64| if number.abs() < MIN_COORDINATE { 0.0 } else { number };
        let corner_count = self.rings.push(points.iter().map(|point| point.map(flushed)), shell);
        if corner_count < 3 {
            self.report(FaultKind::TooFewPoints, points.first().copied());
            self.is_broken = true;
        }
    }

    /// An invalid coordinate is no place, so it is reported at the path's first valid one.
    fn has_valid_coordinates(&mut self, points: &[Xy]) -> bool {
        let is_valid = |point: &Xy| point.iter().all(|number| number.abs() <= MAX_COORDINATE);
        let are_valid = points.iter().all(is_valid);
        if !are_valid {
            self.report(FaultKind::InvalidCoordinate, points.iter().copied().find(is_valid));
        }
        are_valid
    }

    fn report(&mut self, kind: FaultKind, at: Option<Xy>) {
        if self.flaws.iter().all(|flaw| flaw.kind != kind) {
            self.flaws.push(Flaw { kind, at });
        }
    }
}
