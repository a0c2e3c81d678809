//! The actions of the layer list. Most of them apply to the selected layer.

use std::sync::Arc;

use super::paths::Listing;
use crate::layers::{Layer, LayerId};
use crate::style::{Property, RasterStyle, StyleOption};
use crate::tiles::Source;

#[derive(Clone, Debug)]
pub(crate) enum LayerAction {
    /// Moves the selection down the list by this many rows.
    Select(isize),
    SelectLayer(LayerId),
    ToggleVisible,
    /// Shows one of two layers in place of the other.
    Flip,
    /// Moves the layer up the stack by this many places, or down if negative.
    Raise(isize),
    /// Changes the opacity by this many tenths.
    ChangeOpacity(i8),
    ZoomTo,
    Remove,
    /// Puts back the layer that was last removed.
    Restore,
    Add(AddAction),
    Style(StyleAction),
    /// Opens the prompt for the layer's filter or one of its styles. For a raster, it opens the
    /// menu of raster styles instead.
    OpenStylePrompt(StyleOption),
    /// Sets the filter expression, or the field to colour, size or label by. `None` clears it.
    SetStyleOption(StyleOption, Option<String>),
    /// Changes the bands, range, colour ramp or hillshade of a raster.
    Restyle(RasterStyle),
    /// Opens the menu of the layers that a map service or a set of vector tiles offers.
    OpenServicePrompt,
    /// Opens that menu unprompted if a new service shows its first layer only because none was
    /// chosen.
    CheckServices,
    /// Shows what has arrived of the inputs that are being opened.
    PollOpenings,
    ShowServiceLayer(String),
    /// Installs the source that `Restyle` or `ShowServiceLayer` has built in the background.
    SetSource(LayerId, Box<Source>),
    /// Opens this layer of the selected vector tiles as features, in the background.
    OpenTileLayer(String),
    /// Adds those features. The `Arc` has one owner, and is needed because actions can be cloned.
    AddTileLayer(LayerId, Arc<Layer>),
}

/// The actions of the style panel.
#[derive(Clone, Debug)]
pub(crate) enum StyleAction {
    Open,
    /// Moves the selection down by this many rows.
    Move(isize),
    Select(Property),
    /// Gives the selected row its next value, or with -1 its previous one.
    Step(isize),
    /// Opens the prompt for the selected row.
    Edit,
    Reset,
    Set(Property, Option<String>),
}

/// The actions of the prompt that adds a layer.
#[derive(Clone, Debug)]
pub(crate) enum AddAction {
    /// Opens the prompt.
    OpenPrompt,
    /// Opens the prompt with this text typed.
    Type(String),
    /// Like `Type`, for the path of a file dropped on the terminal, which may be quoted.
    Paste(String),
    /// Reads the folder that this path is in, unless it has been read already.
    ListFolderOf(String),
    /// Completes this path, as Tab does in a shell.
    Complete(String),
    /// A folder has been read. `to_complete` is the path whose completion was waiting for it.
    Listed { listing: Listing, to_complete: Option<String> },
    /// Opens a path, a URL or a source's name on a background thread.
    Open(String),
}
