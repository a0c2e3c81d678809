//! The clickable areas of the screen. Drawing records them, and the next mouse event is looked up
//! in them.

use crossterm::event::KeyEvent;
use ratatui::layout::{Position, Rect};

use super::action::Action;

/// What a click on an area does.
#[derive(Clone)]
pub(crate) enum Target {
    Do(Action),
    /// Like `Do`, but moving the mouse onto the area is enough.
    Point(Action),
    /// Like `Do`, but dragging onto the area does it too.
    Drag(Action),
    /// Does whatever this key would do.
    Press(KeyEvent),
    /// Closes the open panel, then does what this key does on the map.
    CloseAndPress(KeyEvent),
    /// Chooses the open menu's row with this index.
    Choice(usize),
    /// The overview map, which has its top left corner here.
    Overview(Position),
    /// Does nothing, but keeps the click from reaching what lies underneath.
    Inert,
}

#[derive(Default)]
pub(crate) struct Targets(Vec<(Rect, Target)>);

impl Targets {
    /// Adds a target on top of those added before.
    pub fn add(&mut self, area: Rect, target: Target) {
        self.0.push((area, target));
    }

    pub(super) fn at(&self, cell: Position) -> Option<&Target> {
        self.0.iter().rfind(|(area, _)| area.contains(cell)).map(|(_, target)| target)
    }
}
