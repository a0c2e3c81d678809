//! The types that the gazetteer returns: [`Place`], with its [`Region`] and its [`Country`].

use std::fmt;

use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};
use crate::places::Kind;

/// How far from a town's centre its districts and suburbs may lie.
const TOWN_RADIUS_M: f64 = 25_000.0;

/// A country, or a territory with a code of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Country {
    /// ISO 3166-1 alpha-2, and the customary XK for Kosovo.
    pub code: &'static str,
    pub name: &'static str,
}

/// A state or a province. Each country also has a region without a name, for the rest of its land.
#[derive(Debug, PartialEq)]
pub(crate) struct Region {
    pub(super) country_number: usize,
    /// The region's name, which is empty if the source data gives none.
    pub(super) name: &'static str,
}

/// A place in the gazetteer. It displays as its name and context: "Denver, Colorado, US".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub kind: Kind,
    pub name: String,
    /// What distinguishes the place from others of the same name, such as "Colorado, US". It may be
    /// empty.
    pub context: String,
    pub position: LatLon,
    /// The bounding box of an area. For a country or a state, it covers the main landmass and what
    /// lies near it.
    pub extent: Option<Bounds>,
    /// `None` for a place that lies in several countries, or in none.
    pub country: Option<Country>,
    /// The state of a town or a county. For a state, it is that state.
    pub region: Option<&'static Region>,
    /// Zero for all but towns and countries.
    pub population: u32,
    pub height_m: Option<i32>,
}

impl Place {
    /// Whether the position is within the place's extent. A town has none, and counts as a circle
    /// of `TOWN_RADIUS_M` whatever its size.
    pub(super) fn contains(&self, position: LatLon) -> bool {
        match self.extent {
            Some(extent) => extent.contains(position),
            None => self.kind == Kind::Town && self.rough_distance_m(position) < TOWN_RADIUS_M,
        }
    }

    /// The great-circle distance to the position, on a spherical Earth.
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
