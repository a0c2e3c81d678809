//! Which names are written where. Placement is on the sheet, not in the pane, so
//! labels stay put during a pan.

mod board;
mod candidates;
mod own;
mod placement;
mod wording;

pub(super) use board::Label;
pub(super) use placement::Placement;
pub(super) use wording::{PEAK, STATION, TOWN};
