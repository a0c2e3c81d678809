//! Which names are written where. Placement is on the sheet, not in the pane, so
//! labels stay put during a pan.

mod board;
mod candidates;
mod own;

pub(crate) use board::Board;
pub(crate) use candidates::Labeller;
pub(crate) use own::name_points;

use super::theme::LabelStyle;
use crate::coords::SheetCell;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    /// Its first cell.
    pub at: SheetCell,
    pub text: String,
    pub style: LabelStyle,
    /// The cell of the dot that marks the place itself, if it has one.
    pub dot: Option<SheetCell>,
}
