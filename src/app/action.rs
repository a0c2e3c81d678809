//! Everything that can be asked of the explorer, and what it asks in return.

use std::time::Instant;

use ratatui::layout::{Position, Size};
use tui_input::InputRequest;

use super::menus::MenuKind;
use crate::coords;
use crate::formats::Pin;
use crate::layers::LayerId;
use crate::places::Location;
use crate::tiles::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Left,
    Right,
    Up,
    Down,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Pan(Direction),
    MoveCrosshair(Direction),
    /// By this many levels, about the centre.
    Zoom(f64),
    SetZoom(f64),
    SetScale(f64),
    /// By this many degrees of bearing.
    Rotate(f64),
    NorthUp,

    Hover(Position),
    Press(Position),
    Drag(Position),
    Release(Position, Instant),
    Wheel(Position, f64),

    GoTo(Location),
    SearchOnline(String),
    SearchAnswered {
        text: String,
        found: Vec<Location>,
        message: String,
    },
    /// The built-in names have been decoded.
    PlacesReady,
    Back,
    Forward,
    CopyPosition,
    CopyCommand,
    NextNotation,
    SetCrs(String),
    NextGrid,

    ShowFile(LayerId),
    ToggleFile(LayerId),
    /// By this many features.
    Step(isize),
    DropPin,
    AddPin(String, coords::LatLon),
    /// By id.
    RenamePin(String, String),
    DeletePin(String),
    SetPins(Vec<Pin>),
    ToggleRuler,
    NextUnits,
    /// Takes back the ruler's last stop, or else the last jump.
    Undo,

    OpenSource(String),
    UseSource(Source),
    Notify(String),
    NextGlyphs,
    NextDetail,
    NextTheme,
    ToggleLabels,
    Inspect,
    ToggleSidebar,
    ToggleChain,
    Help,
    Open(MenuKind),
    /// Opens a menu with this text typed.
    Prompt(MenuKind, String),
    Edit(InputRequest),
    Paste(String),
    /// Moves through a panel by this many lines.
    Scroll(isize),
    Confirm,
    Close,

    Resize(Size),
    Redraw,
    Suspend,
    Quit,
}

/// What only the event loop can do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Redraw,
    Suspend,
    Quit,
    Copy(String),
    Picked(coords::Position),
}
