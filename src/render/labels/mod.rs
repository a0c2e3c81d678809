//! Decides which labels are written, and where. Labels are placed on the sheet and not in the pane,
//! so they stay put during a pan.
//!
//! 1. `candidates` collects names from the tiles, `gazetteer` merges the built-in ones into them,
//!    and `feature_labels` collects those of the user's features.
//! 2. `typesetting` turns a candidate into lines of text, with rules for where they may go.
//! 3. `occupancy` finds free cells for those lines, or rejects the label.
//!
//! `placement` runs these steps in order of importance, and caches the result.

mod candidates;
mod feature_labels;
mod gazetteer;
mod occupancy;
mod placement;
mod typesetting;

pub(super) use occupancy::Label;
pub(super) use placement::Placement;
pub(crate) use typesetting::TOWN;
pub(super) use typesetting::{PEAK, STATION};
