//! What can be done in the table.

use crate::layers::LayerId;

#[derive(Clone, Debug)]
pub(crate) enum TableAction {
    /// On this layer if it has features, and else on the uppermost that has.
    Open(Option<LayerId>),
    Close,
    /// Down by this many rows.
    Move(isize),
    MovePages(isize),
    MoveSideways(isize),
    Select {
        row: usize,
        column: usize,
    },
    /// By this column, or else by the cursor's.
    Sort(Option<usize>),
    ToggleOnlyInView,
    ZoomTo,
    CopyValue,
    AskWhereToSave,
    Save {
        path: String,
        may_replace: bool,
    },
    /// A file of that name was there.
    NotSaved(String),
    Saved(String),
}
