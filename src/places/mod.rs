//! Turns whatever the user typed into a place, and describes a position: its country, its state,
//! the nearest town and the local time.
//!
//! [`Lookup`] is the entry point for text. It asks `notation` whether the text is a position, then
//! searches the built-in `gazetteer`, and can fall back on the online [`Geocoder`].

mod answer;
mod empty_marker;
mod error;
mod gazetteer;
mod geocoder;
mod kind;
mod local_time;
mod location;
mod lookup;
mod plain_pair;

pub(crate) use answer::Answer;
pub(crate) use empty_marker::is_empty_marker;
pub(crate) use error::LookupError;
pub(crate) use gazetteer::{
    CREDIT as GAZETTEER_CREDIT, LabelKind, PlaceLabel, RegionDoubt, Territory, TimeZone, Viewpoint,
    Whereabouts, due_zoom_of_town, labels_within, nearest_towns, territory_at, time_zone_at,
    whereabouts,
};
pub(crate) use geocoder::Geocoder;
pub(crate) use kind::Kind;
pub(crate) use local_time::warm_up as warm_up_clocks;
pub(crate) use location::{Location, outline, territory_of, whereabouts_of};
pub(crate) use lookup::{Lookup, NotFound};
pub(crate) use plain_pair::PlainPair;

/// Loads everything that a search may need, so that the explorer never has to wait for it.
pub(crate) fn warm_up() {
    gazetteer::warm_up();
    local_time::warm_up();
}

#[cfg(test)]
mod tests;
