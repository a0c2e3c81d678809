//! Places built into the binary: from a name to a place, and back.
//!
//! The files, which `data/README.md` describes, consist of small compressed blocks.
//! A block is decoded when it is first needed and then kept.

mod archive;
mod borders;
mod countries;
mod files;
mod fit;
mod generic;
mod geography;
mod labels;
mod meaning;
mod names;
mod nearest;
mod place;
mod postcode;
mod qualifier;
mod ranking;
mod regions;
mod search;
mod sites;
mod territory;
mod towns;
mod typos;
mod whereabouts;

pub(crate) use countries::with_code as country_with_code;
pub(crate) use fit::{Fit, Guess};
pub(crate) use labels::{LabelKind, PlaceLabel, due_zoom_of_town, labels_within};
pub(crate) use meaning::{Viewpoint, meanings, suggestions};
pub(crate) use place::{Country, Place};
pub(crate) use territory::territory_at;
pub(crate) use whereabouts::{Whereabouts, whereabouts};

/// Whom to name wherever these places are shown.
pub(crate) const CREDIT: &str = "GeoNames (CC BY 4.0), Natural Earth, airportsdata";

/// Decodes all that a search may scan, so that no keystroke has to.
pub(crate) fn warm_up() {
    qualifier::warm_up();
    towns::warm_up();
    geography::warm_up();
    names::warm_up();
}

#[cfg(test)]
mod tests;
