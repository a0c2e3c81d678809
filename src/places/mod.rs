//! Turns whatever the user typed into a place, and describes a position by the nearest town.
//!
//! [`Lookup`] is the entry point for text. It asks `notation` whether the text is a position, then
//! searches the built-in `gazetteer`, and can fall back on the online [`Geocoder`].

mod answer;
mod gazetteer;
mod geocoder;
mod kind;
mod location;
mod lookup;
mod plain_pair;

pub(crate) use answer::Answer;
pub(crate) use gazetteer::{
    CREDIT as GAZETTEER_CREDIT, LabelKind, PlaceLabel, Viewpoint, Whereabouts, due_zoom_of_town,
    labels_within, territory_at, warm_up, whereabouts,
};
pub(crate) use geocoder::Geocoder;
pub(crate) use kind::Kind;
pub(crate) use location::Location;
pub(crate) use lookup::{Lookup, NotFound};
pub(crate) use plain_pair::PlainPair;

#[cfg(test)]
mod tests;
