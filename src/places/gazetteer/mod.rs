//! Countries and towns built into the binary: from a name to a place, and back.
//!
//! The files, which `data/README.md` describes, consist of small compressed blocks.
//! A block is decoded when it is first needed and then kept.

mod archive;
mod borders;
mod countries;
mod fold;
mod landmarks;
mod names;
mod nearest;
mod place;
mod qualifier;
mod ranking;
mod regions;
mod search;
mod towns;
mod typos;
mod whereabouts;

pub(crate) use borders::country_at;
pub(crate) use countries::Country;
pub(crate) use landmarks::{countries, towns_within};
pub(crate) use place::{Fit, Place};
pub(crate) use search::search;
pub(crate) use whereabouts::whereabouts;

/// Whom to name wherever these places are shown.
pub(crate) const CREDIT: &str = "GeoNames (CC BY 4.0), Natural Earth";

/// Decodes all that a search may scan, so that no keystroke has to.
pub(crate) fn warm_up() {
    qualifier::warm_up();
    towns::warm_up();
    names::warm_up();
}

#[cfg(test)]
mod tests;
