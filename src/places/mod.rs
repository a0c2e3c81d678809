//! From whatever was typed to a place, and from a position to its name.

mod gazetteer;
mod geocoder;
mod lookup;
mod world;

pub(crate) use gazetteer::{
    CREDIT as GAZETTEER_CREDIT, countries, country_at, towns_within, warm_up, whereabouts,
};
pub(crate) use geocoder::Geocoder;
pub(crate) use lookup::{Candidate, Lookup, NotFound};
pub(crate) use world::Leaning;
