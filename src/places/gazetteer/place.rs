//! A place of the gazetteer.

use std::fmt;

use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};
use crate::places::Kind;

/// How far from a town's centre its quarters and suburbs lie.
const TOWN_RADIUS_M: f64 = 25_000.0;

/// A country, or a territory with a code of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Country {
    /// ISO 3166-1 alpha-2, and the customary XK for Kosovo.
    pub code: &'static str,
    pub name: &'static str,
}

/// Shown as "Denver, Colorado, US".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub kind: Kind,
    pub name: String,
    /// What tells it from its namesakes: "Colorado, US". It may be empty.
    pub context: String,
    pub position: LatLon,
    /// For a country or a state, its main landmass and what lies near it.
    pub extent: Option<Bounds>,
    /// `None` for what lies in several, or in none.
    pub country: Option<Country>,
    /// Zero for all but towns and countries.
    pub population: u32,
    pub height_m: Option<i32>,
}

impl Place {
    /// Whether the position is within its extent, or within a town's built-up area.
    pub(super) fn holds(&self, position: LatLon) -> bool {
        match self.extent {
            Some(extent) => extent.contains(position),
            None => self.kind == Kind::Town && self.rough_distance_m(position) < TOWN_RADIUS_M,
        }
    }

    /// On a sphere.
    pub(super) fn rough_distance_m(&self, position: LatLon) -> f64 {
        let from = self.position.lat().to_radians();
        let to = position.lat().to_radians();
        let across = (position.lon() - self.position.lon()).to_radians();
        let cosine = from.sin() * to.sin() + from.cos() * to.cos() * across.cos();
        cosine.clamp(-1.0, 1.0).acos().to_degrees() * METRES_PER_DEGREE
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.context.is_empty() {
            f.write_str(&self.name)
        } else {
            write!(f, "{}, {}", self.name, self.context)
        }
    }
}

impl fmt::Display for Country {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({})", self.name, self.code)
    }
}
