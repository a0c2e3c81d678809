//! Keys and mouse reports to actions.

use std::time::Instant;

use ratatui::layout::Position;
use tui_input::InputRequest as Edit;

use super::{Action, App, Panel, keys};
use crate::terminal::{Direction, Key, Mouse, MouseKind};

const PAGE: isize = 8;

impl App {
    pub fn action_for_key(&self, key: Key) -> Option<Action> {
        let in_panel = match &self.panel {
            Some(Panel::Menu(menu)) => menu
                .action_for(key)
                .or_else(|| scrolling(key))
                .or_else(|| editing(key).map(Action::Edit)),
            Some(_) if key == Key::Char('q') => Some(Action::Close),
            Some(_) => scrolling(key),
            None => None,
        };
        in_panel.or_else(|| keys::action_of(key))
    }

    /// Also notes where in its cell the mouse is.
    pub fn action_for_mouse(&mut self, mouse: Mouse, now: Instant) -> Action {
        let cell = Position::new(mouse.column, mouse.row);
        if self.layout.map.contains(cell) && self.panel.is_none() {
            self.aim = mouse.within;
        }
        match mouse.kind {
            MouseKind::WheelUp if self.panel.is_some() => Action::Scroll(-1),
            MouseKind::WheelDown if self.panel.is_some() => Action::Scroll(1),
            MouseKind::Move => Action::Hover(cell),
            MouseKind::Press => Action::Press(cell),
            MouseKind::Drag => Action::Drag(cell),
            MouseKind::Release => Action::Release(cell, now),
            MouseKind::WheelUp => Action::Wheel(cell, 1.0),
            MouseKind::WheelDown => Action::Wheel(cell, -1.0),
            MouseKind::WheelLeft => Action::Pan(Direction::Left),
            MouseKind::WheelRight => Action::Pan(Direction::Right),
        }
    }
}

fn scrolling(key: Key) -> Option<Action> {
    Some(Action::Scroll(match key {
        Key::Arrow(Direction::Up) | Key::Ctrl('p') | Key::BackTab => -1,
        Key::Arrow(Direction::Down) | Key::Ctrl('n') | Key::Tab => 1,
        Key::PageUp => -PAGE,
        Key::PageDown => PAGE,
        _ => return None,
    }))
}

/// The line editing of a shell.
fn editing(key: Key) -> Option<Edit> {
    Some(match key {
        Key::Char(c) => Edit::InsertChar(c),
        Key::Backspace | Key::Ctrl('h') => Edit::DeletePrevChar,
        Key::Delete | Key::Ctrl('d') => Edit::DeleteNextChar,
        Key::Arrow(Direction::Left) | Key::Ctrl('b') => Edit::GoToPrevChar,
        Key::Arrow(Direction::Right) | Key::Ctrl('f') => Edit::GoToNextChar,
        Key::CtrlArrow(Direction::Left) => Edit::GoToPrevWord,
        Key::CtrlArrow(Direction::Right) => Edit::GoToNextWord,
        Key::Home | Key::Ctrl('a') => Edit::GoToStart,
        Key::End | Key::Ctrl('e') => Edit::GoToEnd,
        Key::Ctrl('w') => Edit::DeletePrevWord,
        Key::Ctrl('u') => Edit::DeleteFromStart,
        Key::Ctrl('k') => Edit::DeleteTillEnd,
        Key::Ctrl('y') => Edit::Yank,
        _ => return None,
    })
}
