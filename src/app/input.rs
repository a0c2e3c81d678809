//! What a key, the mouse or a paste means, given what is open. It changes nothing.

use std::time::Instant;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Size};
use tui_input::InputRequest as Edit;

use super::action::Action;
use super::direction::Direction;
use super::keys::{self, LAYER_KEYS, PAGE, RULER_KEYS, TABLE_KEYS};
use super::layers::{AddAction, LayerAction};
use super::navigation::NavigationAction;
use super::panels::{Menu, Panel, PanelAction};
use super::pointer::PointerAction;
use super::prompt::Prompt;
use super::ruler::RulerAction;
use super::search::SearchAction;
use super::state::App;
use super::table::TableAction;
use super::targets::{Target, Targets};
use crate::terminal::InCell;

const LONGEST_PASTE: usize = 8 << 10;

/// `within` is where in its cell the mouse is, if the terminal says.
pub(crate) fn action_for(
    app: &App,
    targets: &Targets,
    event: Event,
    within: Option<InCell>,
) -> Option<Action> {
    match event {
        Event::Key(key) => key_action(app, key),
        Event::Mouse(event) => mouse_action(app, targets, event, within),
        Event::Paste(text) => Some(paste_action(app, text)),
        Event::Resize(columns, rows) => {
            Some(Action::Panels(PanelAction::Resize(Size::new(columns, rows))))
        }
        Event::FocusGained | Event::FocusLost => None,
    }
}

const CLOSE: Action = Action::Panels(PanelAction::Close);

fn key_action(app: &App, key: KeyEvent) -> Option<Action> {
    let taken = match (app.panels().open(), key.code) {
        (Some(Panel::Menu(menu)), _) if menu.prompt.is_typed() => menu_action(menu, key),
        (Some(_), KeyCode::Char('q')) | (Some(Panel::Inspector(..)), KeyCode::Char('i')) => {
            Some(CLOSE)
        }
        (Some(Panel::Menu(menu)), _) => {
            return list_action(menu, key).or_else(|| after_closing(app, key));
        }
        (Some(Panel::Layers), _) => keys::action_of(key, LAYER_KEYS),
        (Some(_), KeyCode::Enter) => Some(CLOSE),
        (Some(_), _) => scrolling(key).map(|rows| Action::Panels(PanelAction::Scroll(rows))),
        (None, KeyCode::Esc) if app.panels().shows_chain() => {
            Some(Action::Panels(PanelAction::ToggleChain))
        }
        (None, KeyCode::Esc) if app.ruler().is_measuring() => {
            Some(Action::Ruler(RulerAction::Toggle))
        }
        (None, KeyCode::Esc) if app.ruler().is_out() => Some(Action::Ruler(RulerAction::Clear)),
        (None, _) if app.table().grid().is_some() && !app.ruler().is_measuring() => {
            keys::action_of(key, TABLE_KEYS)
        }
        (None, _) => None,
    };
    taken.or_else(|| map_action(app, key))
}

fn map_action(app: &App, key: KeyEvent) -> Option<Action> {
    let for_ruler = if app.ruler().is_measuring() { RULER_KEYS } else { &[] };
    keys::action_of(key, for_ruler.iter().chain(keys::everywhere()))
}

fn after_closing(app: &App, key: KeyEvent) -> Option<Action> {
    Some(Action::InTurn(vec![CLOSE, map_action(app, key)?]))
}

/// A menu without a line to type in leaves the letters free.
fn list_action(menu: &Menu<Action>, key: KeyEvent) -> Option<Action> {
    let scroll = |rows| Some(Action::Panels(PanelAction::Scroll(rows)));
    match (key.code, key.modifiers) {
        (KeyCode::Enter | KeyCode::Char(' '), _) => Some(Action::Panels(PanelAction::Confirm)),
        (KeyCode::Char('c'), KeyModifiers::NONE) => {
            let row = if menu.prompt == Prompt::Notation { menu.selected() } else { None };
            let copy = row.map_or(Action::Pointer(PointerAction::Copy), |row| {
                Action::Copy(row.detail.clone())
            });
            Some(Action::InTurn(vec![CLOSE, copy]))
        }
        (KeyCode::Char('f'), _) if menu.prompt == Prompt::Notation => {
            let next = (menu.choices.selected + 1) % menu.choices.rows.len().max(1);
            Some(Action::Panels(PanelAction::Select(next)))
        }
        (KeyCode::Char('j'), _) => scroll(1),
        (KeyCode::Char('k'), _) => scroll(-1),
        _ => scroll(scrolling(key)?),
    }
}

fn menu_action(menu: &Menu<Action>, key: KeyEvent) -> Option<Action> {
    let of_choice = match key.code {
        KeyCode::Enter => Some(Action::Panels(PanelAction::Confirm)),
        KeyCode::Tab if menu.prompt == Prompt::AddLayer && menu.choices.selected == 0 => {
            Some(Action::Layers(LayerAction::Add(AddAction::Complete(menu.input.value().into()))))
        }
        KeyCode::Tab => menu.selected().and_then(|choice| choice.on_tab.clone()),
        KeyCode::Delete => menu.selected().and_then(|choice| choice.on_delete.clone()),
        _ => None,
    };
    of_choice
        .or_else(|| scrolling(key).map(|rows| menu_scroll(menu, rows)))
        .or_else(|| editing(key).map(|edit| Action::Panels(PanelAction::Edit(edit))))
}

/// Up from the top of the search brings back an earlier one.
fn menu_scroll(menu: &Menu<Action>, rows: isize) -> Action {
    if menu.prompt == Prompt::Search && menu.choices.selected == 0 && rows < 0 {
        Action::Search(SearchAction::Recall { shown: menu.text().into() })
    } else {
        Action::Panels(PanelAction::Scroll(rows))
    }
}

fn mouse_action(
    app: &App,
    targets: &Targets,
    event: MouseEvent,
    within: Option<InCell>,
) -> Option<Action> {
    use MouseButton::{Left, Right};
    use MouseEventKind::{Down, Drag, Moved, ScrollDown, ScrollLeft, ScrollRight, ScrollUp, Up};

    let cell = Position::new(event.column, event.row);
    let rows = if event.kind == ScrollUp { -1 } else { 1 };
    let on_map = Action::Pointer(PointerAction::Mouse { event, within, at: Instant::now() });
    Some(match (app.panels().open(), event.kind, targets.at(cell)) {
        (_, Drag(Left) | Up(Left), _) if app.map().is_grabbed() => on_map,
        (None, Moved | Drag(Left), Some(Target::Point(action))) => action.clone(),
        (None, ScrollUp | ScrollDown | ScrollLeft | ScrollRight, _)
            if app.layout().dock.contains(cell) =>
        {
            Action::Table(match event.kind {
                ScrollLeft => TableAction::MoveSideways(-1),
                ScrollRight => TableAction::MoveSideways(1),
                _ => TableAction::Move(rows),
            })
        }
        (_, Down(Left | Right), Some(target)) => {
            let action = target_action(app, target, cell)?;
            Action::InTurn(vec![Action::Pointer(PointerAction::Overlook(cell)), action])
        }
        (_, Down(Right), None) if app.layout().map.contains(cell) => {
            Action::InTurn(vec![on_map, Action::Pointer(PointerAction::OfferMenu)])
        }
        (_, ScrollLeft, _) => Action::Navigation(NavigationAction::Pan(Direction::Left)),
        (_, ScrollRight, _) => Action::Navigation(NavigationAction::Pan(Direction::Right)),
        (Some(Panel::Menu(menu)), ScrollUp | ScrollDown, _) => menu_scroll(menu, rows),
        (Some(Panel::Layers), ScrollUp | ScrollDown, _) => {
            Action::Layers(LayerAction::Select(rows))
        }
        (Some(_), ScrollUp | ScrollDown, _) => Action::Panels(PanelAction::Scroll(rows)),
        // Where one types, a nudge of the mouse must not change what Enter chooses.
        (Some(Panel::Menu(menu)), Moved | Drag(_), Some(&Target::Choice(index)))
            if !menu.prompt.is_typed() =>
        {
            Action::Panels(PanelAction::Select(index))
        }
        // The inspector does not stand between two clicks, or a click and a drag.
        (None, ..) | (Some(Panel::Inspector(..)), Down(Left), _) => on_map,
        (Some(_), Down(Left), _) => CLOSE,
        (Some(_), ..) => return None,
    })
}

fn target_action(app: &App, target: &Target, cell: Position) -> Option<Action> {
    match *target {
        Target::Do(ref action) | Target::Point(ref action) => Some(action.clone()),
        Target::Press(key) => key_action(app, key),
        Target::CloseAndPress(key) => after_closing(app, key),
        Target::Choice(index) => Some(Action::InTurn(
            [PanelAction::Select(index), PanelAction::Confirm].map(Action::Panels).into(),
        )),
        Target::Overview(corner) => {
            Some(Action::GoToOverview(Position::new(cell.x - corner.x, cell.y - corner.y)))
        }
        Target::Inert => None,
    }
}

fn paste_action(app: &App, text: String) -> Action {
    match app.panels().open() {
        _ if text.len() > LONGEST_PASTE => {
            Action::Panels(PanelAction::Notify("a paste of over 8 KB is not a place".into()))
        }
        Some(Panel::Menu(menu)) if menu.prompt.is_typed() => {
            Action::Panels(PanelAction::Insert(text))
        }
        Some(Panel::Layers) => Action::Layers(LayerAction::Add(AddAction::Paste(text))),
        _ => Action::InTurn(vec![CLOSE, Action::Search(SearchAction::Paste(text))]),
    }
}

fn scrolling(key: KeyEvent) -> Option<isize> {
    let ctrl = key.modifiers == KeyModifiers::CONTROL;
    match (key.code, ctrl) {
        (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), true) => Some(-1),
        (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), true) => Some(1),
        (KeyCode::PageUp, _) => Some(-PAGE),
        (KeyCode::PageDown, _) => Some(PAGE),
        _ => None,
    }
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
