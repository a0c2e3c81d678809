//! Translates a key, a mouse event or a paste into an [`Action`], depending on what is open.
//! Nothing here changes any state.

use std::time::Instant;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Size};
use tui_input::InputRequest as Edit;

use super::action::Action;
use super::box_drag;
use super::direction::Direction;
use super::keys::{
    self, LAYER_LIST_HEADING, PAGE_ROWS, SKETCH_HEADING, STYLE_HEADING, Scope, name_of,
};
use super::layers::{AddAction, LayerAction, StyleAction};
use super::navigation::NavigationAction;
use super::panels::{Menu, Panel, PanelAction};
use super::pointer::PointerAction;
use super::prompt::Prompt;
use super::ruler::RulerAction;
use super::search::SearchAction;
use super::series::SeriesAction;
use super::sketch::SketchAction;
use super::state::App;
use super::table::TableAction;
use super::targets::{Target, Targets};
use super::timeline::TimelineAction;
use super::word_search::Query;
use crate::terminal::CellOffset;

const MAX_PASTE_BYTES: usize = 8 * 1024;

/// The action for a terminal event, or `None` if the event should be ignored. `targets` are the
/// clickable areas of the last frame. `within` is the mouse's position inside its cell, if the
/// terminal reports pixels.
pub(crate) fn action_for(
    app: &App,
    targets: &Targets,
    event: Event,
    within: Option<CellOffset>,
) -> Option<Action> {
    match event {
        Event::Key(key) => Some(key_action(app, key).unwrap_or_else(|| unused_key(app, key))),
        Event::Mouse(event) => mouse_action(app, targets, event, within),
        Event::Paste(text) => Some(paste_action(app, text)),
        Event::Resize(columns, rows) => {
            Some(Action::Panels(PanelAction::Resize(Size::new(columns, rows))))
        }
        Event::FocusGained | Event::FocusLost => None,
    }
}

const CLOSE: Action = Action::Panels(PanelAction::Close);
const CONFIRM: Action = Action::Panels(PanelAction::Confirm);

/// The open panel, the ruler and the table each get the key before the map does.
fn key_action(app: &App, key: KeyEvent) -> Option<Action> {
    let taken = match app.panels().open() {
        Some(Panel::Menu(menu)) => match menu.prompt {
            Prompt::Spot => return spot_menu_action(app, key),
            _ if !menu.prompt.is_typed() => return list_action(key),
            Prompt::Notation => notation_action(menu, key).or_else(|| menu_action(menu, key)),
            _ => menu_action(menu, key),
        },
        Some(Panel::Help { search }) => help_action(app, search.value(), key),
        Some(Panel::Inspector(..)) => match key.code {
            KeyCode::Char('q' | 'i') | KeyCode::Enter => Some(CLOSE),
            _ => page_scroll(app, key),
        },
        Some(Panel::Layers) => match key.code {
            KeyCode::Char('q') => Some(CLOSE),
            KeyCode::Char('?') | KeyCode::F(1) => {
                Some(Action::Panels(PanelAction::ShowHelpOn(LAYER_LIST_HEADING)))
            }
            _ => keys::action_of(key, Scope::LayerList),
        },
        Some(Panel::Style) => match key.code {
            KeyCode::Char('q') => Some(CLOSE),
            KeyCode::Char('?') | KeyCode::F(1) => {
                Some(Action::Panels(PanelAction::ShowHelpOn(STYLE_HEADING)))
            }
            _ => keys::action_of(key, Scope::Style),
        },
        None => tool_action(app, key),
    };
    taken.or_else(|| map_action(app, key))
}

/// The keys of the chain, the ruler, the drawing, the table and the histogram, while no panel is open.
fn tool_action(app: &App, key: KeyEvent) -> Option<Action> {
    let ruler = app.ruler();
    if key.code == KeyCode::Esc {
        if app.panels().shows_chain() {
            return Some(Action::Panels(PanelAction::ToggleChain));
        }
        if ruler.is_measuring() {
            return Some(Action::Ruler(RulerAction::Toggle));
        }
        if ruler.is_active() {
            return Some(Action::Ruler(RulerAction::Clear));
        }
        if app.shows_series() {
            return Some(Action::Series(SeriesAction::Close));
        }
    }
    if app.sketch().is_some() {
        if key.code == KeyCode::Char('?') {
            return Some(Action::Panels(PanelAction::ShowHelpOn(SKETCH_HEADING)));
        }
        return keys::action_of(key, Scope::Sketch);
    }
    // While drawing, the arrows and Enter are needed on the map, but the table can still page.
    let is_page_key = matches!(key.code, KeyCode::PageUp | KeyCode::PageDown);
    if app.table().grid().is_some() && (is_page_key || !ruler.is_drawing()) {
        return keys::action_of(key, Scope::Table);
    }
    if app.shows_histogram() { keys::action_of(key, Scope::Histogram) } else { None }
}

fn map_action(app: &App, key: KeyEvent) -> Option<Action> {
    if app.ruler().is_drawing()
        && let Some(action) = keys::action_of(key, Scope::Ruler)
    {
        return Some(action);
    }
    let has_timeline = !app.timeline().dials().is_empty();
    let of_timeline = if has_timeline { keys::action_of(key, Scope::Timeline) } else { None };
    of_timeline.or_else(|| keys::action_of(key, Scope::Map))
}

/// Tells the user that the key has no meaning, and where to find the keys that have one.
fn unused_key(app: &App, key: KeyEvent) -> Action {
    let advice = match app.panels().open() {
        Some(Panel::Help { .. }) => "Type to search the help, or press Esc to close it.",
        // Here `?` and `:` would only be typed.
        Some(Panel::Menu(menu)) if menu.prompt.is_typed() => "Press F1 for help.",
        _ => "Press ? for help, or : to find an action by name.",
    };
    let notice = format!("The key {} does nothing here.\n{advice}", name_of(key));
    Action::Panels(PanelAction::Notify(notice))
}

/// Closes the open panel, and then does what the key does on the map.
fn after_closing(app: &App, key: KeyEvent) -> Option<Action> {
    Some(Action::Sequence(vec![CLOSE, map_action(app, key)?]))
}

/// Typing searches the help. As in a pager, `q` closes it, unless a search has been begun.
fn help_action(app: &App, search: &str, key: KeyEvent) -> Option<Action> {
    match key.code {
        KeyCode::Char('q') if search.is_empty() => Some(CLOSE),
        KeyCode::Char('?') | KeyCode::Enter => Some(CLOSE),
        _ => page_scroll(app, key).or_else(|| edit_action(key)),
    }
}

/// Scrolls the help or the inspector.
fn page_scroll(app: &App, key: KeyEvent) -> Option<Action> {
    // One row stays in sight, so that the reader can find the place again.
    let page_rows = app.page()?.visible_rows().saturating_sub(1).max(1) as isize;
    let rows = match key.code {
        KeyCode::PageUp => -page_rows,
        KeyCode::PageDown => page_rows,
        KeyCode::Home => isize::MIN,
        KeyCode::End => isize::MAX,
        _ => scrolling(key)?,
    };
    Some(scroll(rows))
}

fn scroll(rows: isize) -> Action {
    Action::Panels(PanelAction::Scroll(rows))
}

/// The menu of a spot has no line to type in. It shows the map's keys beside its rows, so those
/// keys close it and act on the map.
fn spot_menu_action(app: &App, key: KeyEvent) -> Option<Action> {
    match (key.code, key.modifiers) {
        (KeyCode::Enter | KeyCode::Char(' '), _) => Some(CONFIRM),
        (KeyCode::Char('q'), _) => Some(CLOSE),
        (KeyCode::Char('c' | 'y'), KeyModifiers::NONE) => {
            Some(Action::Sequence(vec![CLOSE, Action::Pointer(PointerAction::Copy)]))
        }
        (KeyCode::Char('j'), _) => Some(scroll(1)),
        (KeyCode::Char('k'), _) => Some(scroll(-1)),
        _ => scrolling(key).map(scroll).or_else(|| after_closing(app, key)),
    }
}

/// The keys of a menu that has no line to type in.
fn list_action(key: KeyEvent) -> Option<Action> {
    match (key.code, key.modifiers) {
        (KeyCode::Enter, _) => Some(CONFIRM),
        (KeyCode::Esc | KeyCode::Char('q'), _) => Some(CLOSE),
        (KeyCode::Char('c'), KeyModifiers::CONTROL) => Some(Action::Quit),
        (KeyCode::Char('?') | KeyCode::F(1), _) => Some(Action::Panels(PanelAction::ToggleHelp)),
        _ => scrolling(key).map(scroll),
    }
}

/// Letters search the list of notations, but a few are also commands of the list. Such a letter
/// is typed if it continues a name, like the `c` of "decimal", and is a command otherwise.
fn notation_action(menu: &Menu<Action>, key: KeyEvent) -> Option<Action> {
    let KeyCode::Char(letter) = key.code else { return None };
    if key.modifiers != KeyModifiers::NONE || continues_a_name(menu, letter) {
        return None;
    }
    let choices = &menu.choices;
    let selected = menu.selected()?;
    match letter {
        'c' | 'y' => Some(Action::Sequence(vec![CLOSE, Action::Copy(selected.detail.clone())])),
        'f' => {
            Some(Action::Panels(PanelAction::Select((choices.selected + 1) % choices.rows.len())))
        }
        'j' => Some(scroll(1)),
        'k' => Some(scroll(-1)),
        'q' => Some(CLOSE),
        '?' => Some(Action::Panels(PanelAction::ToggleHelp)),
        ' ' if menu.text().is_empty() => Some(CONFIRM),
        _ => None,
    }
}

/// Whether the typed text followed by `letter` still matches a row of the menu.
fn continues_a_name(menu: &Menu<Action>, letter: char) -> bool {
    if menu.text().is_empty() || !letter.is_alphanumeric() {
        return false;
    }
    let query = Query::new(&format!("{}{letter}", menu.input.value()));
    // Without its spaces, "plus code" is also found as it is written on the command line.
    let matches = |label: &str| query.score(label, &label.replace(' ', "")).is_some();
    menu.choices.rows.iter().any(|row| matches(&row.label))
}

/// The keys of any menu: acting on the selected row, moving the selection, or editing the text.
fn menu_action(menu: &Menu<Action>, key: KeyEvent) -> Option<Action> {
    let row_action = match key.code {
        KeyCode::Enter => Some(CONFIRM),
        KeyCode::Tab if menu.prompt == Prompt::AddLayer && menu.choices.selected == 0 => {
            Some(Action::Layers(LayerAction::Add(AddAction::Complete(menu.input.value().into()))))
        }
        KeyCode::Tab => menu.selected().and_then(|choice| choice.on_tab.clone()),
        KeyCode::Delete => menu.selected().and_then(|choice| choice.on_delete.clone()),
        _ => None,
    };
    row_action
        .or_else(|| scrolling(key).map(|rows| menu_scroll(menu, rows)))
        .or_else(|| edit_action(key))
}

fn edit_action(key: KeyEvent) -> Option<Action> {
    editing(key).map(|edit| Action::Panels(PanelAction::Edit(edit)))
}

/// Moves a menu's selection. In the search prompt, moving up from the first row recalls an earlier
/// search, as in a shell.
fn menu_scroll(menu: &Menu<Action>, rows: isize) -> Action {
    if menu.prompt == Prompt::Search && menu.choices.selected == 0 && rows == -1 {
        Action::Search(SearchAction::Recall { shown: menu.text().into() })
    } else {
        Action::Panels(PanelAction::Scroll(rows))
    }
}

/// The meaning of a mouse event depends on the open panel, the kind of event and the target under
/// the mouse. The first arm that matches wins.
fn mouse_action(
    app: &App,
    targets: &Targets,
    event: MouseEvent,
    within: Option<CellOffset>,
) -> Option<Action> {
    use MouseButton::{Left, Right};
    use MouseEventKind::{Down, Drag, Moved, ScrollDown, ScrollLeft, ScrollRight, ScrollUp, Up};

    if let Some(action) = box_drag::action_for(app, targets, event, within) {
        return Some(action);
    }
    let cell = Position::new(event.column, event.row);
    let rows = if event.kind == ScrollUp { -1 } else { 1 };
    let on_map = Action::Pointer(PointerAction::Mouse { event, within, at: Instant::now() });
    Some(match (app.panels().open(), event.kind, targets.at(cell)) {
        // A drag that began on the map goes on even when the mouse leaves the map.
        (_, Drag(Left) | Up(Left), _) if app.map().gestures.is_grabbed() => on_map,
        (None, Moved | Drag(Left), Some(Target::Point(action))) => action.clone(),
        (None, Drag(Left), Some(Target::Drag(action))) => action.clone(),
        (None, ScrollUp | ScrollDown, _) if app.layout().timeline.contains(cell) => {
            Action::Timeline(TimelineAction::Step(rows))
        }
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
            Action::Sequence(vec![Action::Pointer(PointerAction::IgnoreMouseAt(cell)), action])
        }
        (_, Down(Right), None) if app.layout().map.contains(cell) => {
            Action::Sequence(vec![on_map, Action::Pointer(PointerAction::OfferMenu)])
        }
        (_, ScrollLeft, _) => Action::Navigation(NavigationAction::Pan(Direction::Left)),
        (_, ScrollRight, _) => Action::Navigation(NavigationAction::Pan(Direction::Right)),
        (Some(Panel::Menu(menu)), ScrollUp | ScrollDown, _) => menu_scroll(menu, rows),
        (Some(Panel::Layers), ScrollUp | ScrollDown, _) => {
            Action::Layers(LayerAction::Select(rows))
        }
        (Some(Panel::Style), ScrollUp | ScrollDown, Some(_)) => {
            Action::Layers(LayerAction::Style(StyleAction::Move(rows)))
        }
        // The map can be moved while its style is being chosen.
        (Some(Panel::Style), _, None) => on_map,
        (Some(_), ScrollUp | ScrollDown, _) => Action::Panels(PanelAction::Scroll(rows)),
        // Hovering selects a row only in these two menus. While the user is typing, a nudge of the
        // mouse must not change what Enter chooses.
        (Some(Panel::Menu(menu)), Moved | Drag(_), Some(&Target::Choice(index)))
            if menu.text().is_empty() && matches!(menu.prompt, Prompt::Notation | Prompt::Spot) =>
        {
            Action::Panels(PanelAction::Select(index))
        }
        // A click goes through the inspector to the map, so double clicks and drags still work
        // after the first click has opened it.
        (None, ..) | (Some(Panel::Inspector(..)), Down(Left), _) => on_map,
        (Some(_), Down(Left), _) => CLOSE,
        (Some(_), ..) => return None,
    })
}

fn target_action(app: &App, target: &Target, cell: Position) -> Option<Action> {
    match *target {
        Target::Do(ref action) | Target::Point(ref action) | Target::Drag(ref action) => {
            Some(action.clone())
        }
        Target::Press(key) => key_action(app, key),
        Target::CloseAndPress(key) => after_closing(app, key),
        Target::Choice(index) => Some(Action::Sequence(
            [PanelAction::Select(index), PanelAction::Confirm].map(Action::Panels).into(),
        )),
        Target::Overview(corner) => {
            Some(Action::GoToOverview(Position::new(cell.x - corner.x, cell.y - corner.y)))
        }
        Target::Inert => None,
    }
}

/// Pasted text goes into the open prompt. Otherwise it is taken as a file to add if the layer list
/// is open, as a vertex while drawing, or as a place to go to.
fn paste_action(app: &App, text: String) -> Action {
    if text.len() > MAX_PASTE_BYTES {
        let notice =
            "The pasted text is over 8 KB, so it was ignored.\nPaste one place, position or link.";
        return Action::Panels(PanelAction::Notify(notice.into()));
    }
    match app.panels().open() {
        Some(Panel::Menu(menu)) if menu.prompt.is_typed() => {
            Action::Panels(PanelAction::Insert(text))
        }
        Some(Panel::Help { .. }) => Action::Panels(PanelAction::Insert(text)),
        Some(Panel::Layers) => Action::Layers(LayerAction::Add(AddAction::Paste(text))),
        None if app.sketch().is_some() => Action::Sketch(SketchAction::Paste(text)),
        _ => Action::Sequence(vec![CLOSE, Action::Search(SearchAction::Paste(text))]),
    }
}

/// How many rows the key moves down a list. A negative number moves up.
fn scrolling(key: KeyEvent) -> Option<isize> {
    let ctrl = key.modifiers == KeyModifiers::CONTROL;
    match (key.code, ctrl) {
        (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), true) => Some(-1),
        (KeyCode::Down | KeyCode::Tab, _) | (KeyCode::Char('n'), true) => Some(1),
        (KeyCode::PageUp, _) => Some(-PAGE_ROWS),
        (KeyCode::PageDown, _) => Some(PAGE_ROWS),
        _ => None,
    }
}

/// The edit that the key makes to a line of text, with the usual shell (readline) bindings.
fn editing(key: KeyEvent) -> Option<Edit> {
    let ctrl = key.modifiers == KeyModifiers::CONTROL;
    // Either Ctrl or Alt moves by words, because desktops often reserve one of the two.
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
