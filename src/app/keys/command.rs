//! The types that the key table is made of, and short ways to write a key in it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::app::action::Action;

/// How many rows PgUp and PgDn move the selection in a menu or in the layer list.
pub(in crate::app) const PAGE_ROWS: isize = 8;

/// When a group's keys work.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// At all times, unless an open panel or the ruler uses the key for something else.
    Map,
    /// While a path or a box is being drawn.
    Ruler,
    /// While the drawing tool is open.
    Sketch,
    /// While the layer list is open.
    LayerList,
    /// While the style panel is open.
    Style,
    /// While the attribute table is open.
    Table,
    /// While the histogram is open.
    Histogram,
    /// While a layer has several steps.
    Timeline,
}

/// One section of the help.
pub(crate) struct Group {
    pub heading: &'static str,
    pub scope: Scope,
    pub commands: &'static [Command],
}

/// One action with its keys. It is one line of the help and one row of the `:` list.
pub(crate) struct Command {
    /// The first key is the main one, and any others do the same.
    pub keys: &'static [KeyEvent],
    pub description: &'static str,
    /// Other words that people might search for, separated by spaces. They are not shown.
    pub search_words: &'static str,
    pub action: Action,
}

impl Command {
    pub(super) const fn found_by(mut self, search_words: &'static str) -> Self {
        self.search_words = search_words;
        self
    }
}

pub(super) const fn bind(
    keys: &'static [KeyEvent],
    description: &'static str,
    action: Action,
) -> Command {
    Command { keys, description, search_words: "", action }
}

pub(in crate::app) const fn plain(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::NONE)
}

pub(super) const fn shift(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::SHIFT)
}

/// The key that types this character. crossterm takes `H` and Shift+`H` to be equal, so a capital
/// letter needs no modifier here.
pub(in crate::app) const fn key(character: char) -> KeyEvent {
    plain(KeyCode::Char(character))
}

pub(super) const fn ctrl(letter: char) -> KeyEvent {
    KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
}
