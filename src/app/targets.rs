//! What on the screen answers a click. Drawing says where these are.

use crossterm::event::KeyEvent;
use ratatui::layout::{Position, Rect};

use super::action::Action;

#[derive(Clone)]
pub(crate) enum Target {
    Do(Action),
    /// The same, and also when the mouse only moves onto it.
    Point(Action),
    /// Whatever this key would do.
    Press(KeyEvent),
    /// The same once the open panel has closed.
    CloseAndPress(KeyEvent),
    /// The open menu's choice of this index.
    Choice(usize),
    /// The overview map, which has its top left corner here.
    Overview(Position),
    /// It keeps a click from what lies under it.
    Inert,
}

#[derive(Default)]
pub(crate) struct Targets(Vec<(Rect, Target)>);

impl Targets {
    /// It lies over those added before.
    pub fn add(&mut self, area: Rect, target: Target) {
        self.0.push((area, target));
    }

    pub(super) fn at(&self, cell: Position) -> Option<&Target> {
        self.0.iter().rfind(|(area, _)| area.contains(cell)).map(|(_, target)| target)
    }
}
