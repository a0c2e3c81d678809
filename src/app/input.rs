//! Keys and mouse reports to actions.

use std::time::Instant;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use tui_input::InputRequest as Edit;

use super::action::Direction;
use super::{Action, App, Panel, keys};
use crate::terminal::InCell;

const PAGE: isize = 8;

impl App {
    pub fn action_for_key(&self, key: KeyEvent) -> Option<Action> {
        let in_panel = match &self.panel {
            Some(Panel::Menu(menu)) => menu
                .action_for(key)
                .or_else(|| scrolling(key))
                .or_else(|| editing(key).map(Action::Edit)),
            Some(_) if key == KeyCode::Char('q').into() => Some(Action::Close),
            Some(_) => scrolling(key),
            None => None,
        };
        in_panel.or_else(|| keys::action_of(key))
    }

    /// Also notes where in its cell the mouse is.
    pub fn action_for_mouse(
        &mut self,
        mouse: MouseEvent,
        within: Option<InCell>,
        now: Instant,
    ) -> Action {
        let cell = Position::new(mouse.column, mouse.row);
        if self.layout.map.contains(cell) && self.panel.is_none() {
            self.aim = within;
        }
        match mouse.kind {
            MouseEventKind::ScrollUp if self.panel.is_some() => Action::Scroll(-1),
            MouseEventKind::ScrollDown if self.panel.is_some() => Action::Scroll(1),
            MouseEventKind::Down(MouseButton::Left) => Action::Press(cell),
            MouseEventKind::Drag(MouseButton::Left) => Action::Drag(cell),
            MouseEventKind::Up(MouseButton::Left) => Action::Release(cell, now),
            MouseEventKind::ScrollUp => Action::Wheel(cell, 1.0),
            MouseEventKind::ScrollDown => Action::Wheel(cell, -1.0),
            MouseEventKind::ScrollLeft => Action::Pan(Direction::Left),
            MouseEventKind::ScrollRight => Action::Pan(Direction::Right),
            _ => Action::Hover(cell),
        }
    }
}

fn scrolling(key: KeyEvent) -> Option<Action> {
    let ctrl = key.modifiers == KeyModifiers::CONTROL;
    Some(Action::Scroll(match (key.code, ctrl) {
        (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), true) => -1,
        (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), true) => 1,
        (KeyCode::PageUp, _) => -PAGE,
        (KeyCode::PageDown, _) => PAGE,
        _ => return None,
    }))
}

/// The line editing of a shell.
fn editing(key: KeyEvent) -> Option<Edit> {
    let ctrl = key.modifiers == KeyModifiers::CONTROL;
    // Desktops tend to keep one of Ctrl and Alt for themselves.
    let by_word = !key.modifiers.difference(KeyModifiers::SHIFT).is_empty();
    Some(match (key.code, ctrl) {
        (KeyCode::Char(c), false) => Edit::InsertChar(c),
        (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => Edit::DeletePrevChar,
        (KeyCode::Delete, _) | (KeyCode::Char('d'), true) => Edit::DeleteNextChar,
        (KeyCode::Left, _) if by_word => Edit::GoToPrevWord,
        (KeyCode::Right, _) if by_word => Edit::GoToNextWord,
        (KeyCode::Left, _) | (KeyCode::Char('b'), true) => Edit::GoToPrevChar,
        (KeyCode::Right, _) | (KeyCode::Char('f'), true) => Edit::GoToNextChar,
        (KeyCode::Home, _) | (KeyCode::Char('a'), true) => Edit::GoToStart,
        (KeyCode::End, _) | (KeyCode::Char('e'), true) => Edit::GoToEnd,
        (KeyCode::Char('w'), true) => Edit::DeletePrevWord,
        (KeyCode::Char('u'), true) => Edit::DeleteFromStart,
        (KeyCode::Char('k'), true) => Edit::DeleteTillEnd,
        (KeyCode::Char('y'), true) => Edit::Yank,
        _ => return None,
    })
}
