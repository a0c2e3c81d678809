//! What can be done in the list of layers.

use std::sync::Arc;

use super::paths::Listing;
use crate::features::StyleOption;
use crate::layers::{Layer, LayerId};
use crate::tiles::{RasterStyle, Source};

#[derive(Clone, Debug)]
pub(crate) enum LayerAction {
    /// Moves the selection down the list by this many rows.
    Select(isize),
    SelectLayer(LayerId),
    ToggleVisible,
    /// By this many places; downwards if negative.
    Raise(isize),
    /// By this many tenths.
    ChangeOpacity(i8),
    ZoomTo,
    Remove,
    /// Puts back the layer that was last removed.
    Restore,
    Add(AddAction),
    /// Opens the prompt.
    Ask(StyleOption),
    /// `None` withdraws the question.
    Answer(StyleOption, Option<String>),
    Restyle(RasterStyle),
    AskServiceLayer,
    /// Asks, if a service has come that shows its first layer for want of a choice.
    CheckServices,
    ShowServiceLayer(String),
    /// What one of those two has made.
    SetSource(LayerId, Box<Source>),
}

#[derive(Clone, Debug)]
pub(crate) enum AddAction {
    /// Opens the prompt.
    Ask,
    /// Opens the prompt with this text typed.
    Type(String),
    /// The same for text as a terminal pastes a dropped file: perhaps quoted.
    Paste(String),
    /// Reads the folder of this path, unless that is known.
    ListFolderOf(String),
    Complete(String),
    Listed {
        listing: Listing,
        to_complete: Option<String>,
    },
    /// By path, URL or a source's name.
    Open(String),
    /// The `Arc` has one owner. It is there since actions can be cloned and layers cannot.
    Opened {
        spec: String,
        outcome: Result<Arc<Vec<Layer>>, String>,
    },
}
