//! The actions of the drawing tool.

use std::path::PathBuf;
use std::sync::Arc;

use super::files::{Loaded, SavedFile};
use super::history::Shapes;
use super::keeping::{Kept, Slot};
use crate::app::prompt::SketchPrompt;
use crate::coords::LatLon;
use crate::layers::LayerId;

/// What a click or Enter on the map does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Mode {
    #[default]
    Point,
    Line,
    Area,
    /// It selects a vertex, or moves the selected one.
    Edit,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Line => "line",
            Self::Area => "area",
            Self::Edit => "edit",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum SketchAction {
    Toggle,
    Open,
    /// Gives up whatever is under way, or else closes the tool.
    Cancel,
    Edit(Edit),
    OpenPrompt(SketchPrompt),
    /// Pasted text, which should be a position.
    Paste(String),
    StartNew,
    /// Goes on with the drawing in this layer's file.
    EditLayer(LayerId),
    /// Goes on with the unsaved drawing that is kept in this file.
    Recover(PathBuf),
    /// The file of this layer has been read.
    Loaded(LayerId, Arc<Loaded>),
    Recovered(Arc<Loaded>, Arc<Slot>),
    /// Looks for unsaved drawings that no explorer has open.
    ListKept,
    KeptListed(Vec<Kept>),
    Discard,
    Save {
        name: String,
        may_replace: bool,
    },
    /// Nothing was saved, because a file of this name exists.
    NameIsTaken(String),
    Saved {
        shapes: Shapes,
        file: SavedFile,
        notice: String,
    },
    Notify(String),
}

/// An action that changes only the shapes, or what is selected of them.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    SetMode(Mode),
    /// A click or Enter.
    Choose,
    /// The mouse's button has gone down on a vertex, or on an edge of the selected shape.
    Press,
    /// That button has come up again.
    Release,
    /// Adds a vertex at an exact position, or moves the selected one there.
    PlaceAt(LatLon),
    Finish,
    /// Selects the vertex that is this many further on.
    Step(isize),
    PickUp,
    AddBefore,
    AddAfter,
    DeleteVertex,
    DeleteShape,
    Name(String),
    Undo,
    Redo,
}
