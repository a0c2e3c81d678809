//! The actions of the attribute table.

use crate::layers::LayerId;

#[derive(Clone, Debug)]
pub(crate) enum TableAction {
    /// Opens the table for this layer if it is a visible layer of the user's features, and
    /// otherwise for the topmost such layer. `None` stands for the table's current layer.
    Open(Option<LayerId>),
    Close,
    /// Moves the cursor down by this many rows, or up if negative.
    Move(isize),
    MovePages(isize),
    MoveSideways(isize),
    Select {
        row: usize,
        column: usize,
    },
    /// Sorts by this column, or by the cursor's column if `None`.
    Sort(Option<usize>),
    ToggleOnlyInView,
    ZoomTo,
    CopyValue,
    OpenSavePrompt,
    Save {
        path: String,
        may_replace: bool,
    },
    /// Nothing was saved, because a file of this name exists.
    NameIsTaken(String),
    /// Saving has ended, with this notice for the user.
    Saved(String),
}
