//! A line to type in, over a list to choose from.

use crossterm::event::{KeyCode, KeyEvent};
use tui_input::{Input, InputRequest};

use super::menus::MenuKind;
use super::{Action, App, Effect, Panel};

pub(crate) struct Item {
    pub label: String,
    pub detail: String,
    pub(super) action: Action,
    pub(super) on_tab: Option<Action>,
    pub(super) on_delete: Option<Action>,
}

pub(crate) struct Menu {
    pub kind: MenuKind,
    pub input: Input,
    pub items: Vec<Item>,
    pub selected: usize,
    /// A hint, or why there is nothing to choose.
    pub message: String,
}

impl Menu {
    pub(super) fn new(kind: MenuKind, input: Input) -> Self {
        Self { kind, input, items: Vec::new(), selected: 0, message: String::new() }
    }

    pub(super) fn offer(
        &mut self,
        label: impl Into<String>,
        detail: impl Into<String>,
        action: Action,
    ) -> &mut Item {
        self.items.push_mut(Item {
            label: label.into(),
            detail: detail.into(),
            action,
            on_tab: None,
            on_delete: None,
        })
    }

    /// What the selected item does for a key of its own.
    pub(super) fn action_for(&self, key: KeyEvent) -> Option<Action> {
        let item = self.items.get(self.selected)?;
        match key.code {
            KeyCode::Tab => item.on_tab.clone(),
            KeyCode::Delete => item.on_delete.clone(),
            _ => None,
        }
    }

    pub(super) fn scroll(&mut self, lines: isize) {
        self.selected =
            self.selected.saturating_add_signed(lines).min(self.items.len().saturating_sub(1));
    }
}

impl App {
    pub(super) fn open_menu(&mut self, kind: MenuKind, text: &str) {
        if kind == MenuKind::Search {
            std::thread::spawn(crate::places::warm_up);
        }
        self.show_menu(kind, Input::new(text.into()));
    }

    pub(super) fn edit_menu(&mut self, edits: impl Iterator<Item = InputRequest>) {
        let Some(Panel::Menu(menu)) = &mut self.panel else { return };
        let changes =
            edits.filter_map(|edit| menu.input.handle(edit)).filter(|change| change.value);
        if changes.count() > 0 {
            let (kind, input) = (menu.kind.clone(), menu.input.clone());
            self.show_menu(kind, input);
        }
    }

    /// After a change to what an open list shows.
    pub(super) fn refill_menu(&mut self) {
        let Some(Panel::Menu(old)) = self.panel.take_if(|panel| matches!(panel, Panel::Menu(menu) if matches!(menu.kind, MenuKind::Files | MenuKind::Pins))) else { return };
        self.show_menu(old.kind, old.input);
        self.update(Action::Scroll(old.selected as isize));
    }

    fn show_menu(&mut self, kind: MenuKind, input: Input) {
        let mut menu = Menu::new(kind, input);
        self.fill_menu(&mut menu);
        self.panel = Some(Panel::Menu(menu));
    }

    /// With nothing to choose, the menu stays open and its message says why.
    pub(super) fn confirm_menu(&mut self) -> Option<Effect> {
        let Some(Panel::Menu(menu)) = &self.panel else { return None };
        let action = menu.items.get(menu.selected)?.action.clone();
        if menu.kind == MenuKind::Search {
            let text = menu.input.value().trim().to_owned();
            self.remember_search(&text);
        }
        self.panel = None;
        self.update(action)
    }
}
