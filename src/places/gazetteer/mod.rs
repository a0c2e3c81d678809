//! The gazetteer that is built into the binary. It finds places by name, and describes positions.
//!
//! The data files, which `data/README.md` describes, consist of small compressed blocks. A block is
//! decoded when it is first needed, and is then kept.
//!
//! - Data: `archive` and `files` give access to the blocks. `countries`, `regions`, `towns` and
//!   `geography` are the tables of places, and `names` is the index of their names.
//! - By name: `search` splits the text and walks the index, `fit` scores each name that it meets,
//!   `ranking` keeps the best, and `meaning` decides whether the best is certain.
//! - By position: `territory` finds the country and the state from the `borders`, `nearest` finds
//!   the town, and `whereabouts` puts them into words. `zones` finds the time zone. The borders and
//!   the zones are each a `partition` of the world. `labels` gives the names to draw on the map.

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
mod partition;
mod place;
mod placements;
mod postcode;
mod qualifier;
mod ranking;
mod regions;
mod search;
mod territory;
mod towns;
mod typos;
mod whereabouts;
mod words;
mod zones;

pub(crate) use borders::{outline_of_country, outline_of_region};
pub(crate) use countries::with_code as country_with_code;
pub(crate) use fit::{Fit, Guess};
pub(crate) use labels::{LabelKind, PlaceLabel, due_zoom_of_town, labels_within};
pub(crate) use meaning::{Viewpoint, meanings, suggestions};
pub(crate) use nearest::nearest_towns;
pub(crate) use place::{Country, Place, Region};
pub(crate) use territory::{RegionDoubt, Territory, territory_at, territory_in};
pub(crate) use whereabouts::{Whereabouts, whereabouts};
pub(crate) use zones::{TimeZone, time_zone_at};

/// The attribution to show wherever these places are shown.
pub(crate) const CREDIT: &str = "GeoNames (CC BY 4.0), Natural Earth, airportsdata";

/// Decodes every block that a search may scan, so that typing in the prompt never has to wait for
/// it.
pub(crate) fn warm_up() {
    qualifier::warm_up();
    towns::warm_up();
    geography::warm_up();
    names::warm_up();
}

#[cfg(test)]
mod tests;
