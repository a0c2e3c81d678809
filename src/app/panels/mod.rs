//! Tracks what is shown around and over the map: the sidebar, the one open panel, the coordinate
//! chain and the current notice.

mod menu;

use ratatui::layout::Size;
use tui_input::{Input, InputRequest};

pub(crate) use self::menu::{Menu, MenuShape};
use super::copying;
use super::layout::{Dock, Layout};
use super::prompt::{Choices, Prompt};
use super::request::{PointerReset, Request, Requests, Subject};
use crate::io::secrets;
use crate::terminal::Delivery;
use crate::text::{Description, clean};

#[derive(Clone, Debug)]
pub(crate) enum PanelAction {
    OpenPrompt(Prompt),
    ToggleHelp,
    /// Opens the help with this text already searched for.
    ShowHelpOn(&'static str),
    ToggleLayers,
    ShowLayers,
    ToggleChain,
    ToggleSidebar,
    Edit(InputRequest),
    /// Inserts pasted text into the open panel's line of text.
    Insert(String),
    /// Moves through the open panel by this many rows.
    Scroll(isize),
    /// Selects the menu's row with this index.
    Select(usize),
    /// Closes the menu and performs the action of its selected row.
    Confirm,
    Close,
    Notify(String),
    Resize(Size),
}

/// A panel that gets the keys before the map does. Only one is open at a time. `A` is the type of
/// the actions that a menu offers.
pub(crate) enum Panel<A> {
    Help {
        search: Input,
    },
    Inspector(Vec<Description>, Subject),
    Layers,
    /// The style of the layer that is selected in the layer list.
    Style,
    Menu(Menu<A>),
}

pub(crate) struct Panels<A> {
    layout: Layout,
    wants_sidebar: bool,
    has_toggled_sidebar: bool,
    /// Whether the steps from the pointer's cell to its latitude and longitude are shown.
    shows_chain: bool,
    open: Option<Panel<A>>,
    /// The panel that closing the open one goes back to.
    returns_to: Option<Panel<A>>,
    /// How many rows the help or the inspector is scrolled down.
    scroll: usize,
    notice: Option<String>,
    /// Whether the notice is that of a copy which may not have arrived.
    has_unconfirmed_copy: bool,
}

impl<A: Clone> Panels<A> {
    pub(super) fn new(screen: Size, wants_sidebar: bool, notice: Option<String>) -> Self {
        Self {
            layout: Layout::new(screen, wants_sidebar),
            wants_sidebar,
            has_toggled_sidebar: false,
            shows_chain: false,
            open: None,
            returns_to: None,
            scroll: 0,
            notice,
            has_unconfirmed_copy: false,
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn open(&self) -> Option<&Panel<A>> {
        self.open.as_ref()
    }

    pub fn menu(&self) -> Option<&Menu<A>> {
        if let Some(Panel::Menu(menu)) = &self.open { Some(menu) } else { None }
    }

    pub fn scroll(&self) -> usize {
        self.scroll
    }

    pub fn shows_chain(&self) -> bool {
        self.shows_chain
    }

    /// Whether the user wants the sidebar, or `None` if they have not toggled it in this run.
    pub(super) fn chosen_sidebar(&self) -> Option<bool> {
        self.has_toggled_sidebar.then_some(self.wants_sidebar)
    }

    pub fn notice(&self) -> Option<&str> {
        self.notice.as_deref()
    }

    pub(super) fn update(&mut self, action: PanelAction) -> Requests<A> {
        match (action, &mut self.open) {
            (PanelAction::OpenPrompt(prompt), _) => self.open_prompt(prompt, String::new()),
            (PanelAction::ToggleHelp, Some(Panel::Help { .. }))
            | (PanelAction::ToggleLayers, Some(Panel::Layers | Panel::Style)) => self.open = None,
            (PanelAction::ToggleHelp, _) => self.show(Panel::Help { search: Input::default() }),
            (PanelAction::ShowHelpOn(topic), _) => {
                self.show(Panel::Help { search: topic.to_lowercase().into() });
            }
            (PanelAction::ToggleLayers | PanelAction::ShowLayers, _) => self.show(Panel::Layers),
            (PanelAction::Notify(text), _) => self.notify(text),
            (PanelAction::ToggleChain, _) => self.shows_chain = !self.shows_chain,
            (PanelAction::ToggleSidebar, _) => self.toggle_sidebar(),
            (PanelAction::Resize(size), _) if size == self.layout.screen => {}
            (PanelAction::Resize(size), _) => {
                self.layout = Layout::new(size, self.wants_sidebar);
                return vec![Request::ResetPointer(PointerReset::AfterResize)];
            }
            (PanelAction::Edit(edit), _) => self.edit(edit),
            (PanelAction::Insert(text), _) => {
                for character in clean(&text).chars() {
                    self.edit(InputRequest::InsertChar(character));
                }
            }
            (PanelAction::Select(index), Some(Panel::Menu(menu))) => {
                menu.choices.selected = index;
                menu.move_selection(0);
            }
            (PanelAction::Select(_), _) => {}
            (PanelAction::Scroll(rows), Some(Panel::Menu(menu))) => menu.move_selection(rows),
            (PanelAction::Scroll(rows), _) => self.scroll = self.scroll.saturating_add_signed(rows),
            // With nothing to choose, the menu stays open and its message says why.
            (PanelAction::Confirm, Some(Panel::Menu(menu))) => {
                if let Some(chosen) = menu.selected().map(|choice| choice.on_enter.clone()) {
                    self.close();
                    return vec![Request::Perform(chosen)];
                }
            }
            (PanelAction::Confirm | PanelAction::Close, _) => self.close(),
        }
        Vec::new()
    }

    /// Edits the open panel's line of text, if it has one.
    fn edit(&mut self, edit: InputRequest) {
        match &mut self.open {
            Some(Panel::Menu(menu)) => menu.edit(edit),
            Some(Panel::Help { search }) => {
                search.handle(edit);
                self.scroll = 0;
            }
            Some(Panel::Inspector(..) | Panel::Layers | Panel::Style) | None => {}
        }
    }

    fn toggle_sidebar(&mut self) {
        self.wants_sidebar = !self.wants_sidebar;
        self.has_toggled_sidebar = true;
        self.layout = Layout::new(self.layout.screen, self.wants_sidebar);
        let notice = if !self.wants_sidebar {
            "sidebar: off; Tab brings it back"
        } else if self.layout.sidebar.is_empty() {
            "The sidebar will show once the window has 60 columns and 14 rows."
        } else {
            "sidebar: on"
        };
        self.notify(notice.into());
    }

    pub(super) fn set_strips(&mut self, dock: Dock, timeline_rows: u16) {
        self.layout = self.layout.with_strips(dock, timeline_rows);
    }

    pub(super) fn show(&mut self, panel: Panel<A>) {
        // The style menus can also be opened from the table, and then do not go to the layer list.
        let prompt = if let Panel::Menu(menu) = &panel { Some(&menu.prompt) } else { None };
        let is_for_style = matches!(
            prompt,
            Some(Prompt::StyleOption(_) | Prompt::Property(_) | Prompt::RasterStyle)
        );
        self.returns_to = match self.open.take() {
            Some(open @ (Panel::Layers | Panel::Style)) if is_for_style => Some(open),
            _ if prompt == Some(&Prompt::AddLayer) => Some(Panel::Layers),
            _ => None,
        };
        self.open = Some(panel);
        self.scroll = 0;
    }

    pub(super) fn open_prompt(&mut self, prompt: Prompt, text: String) {
        self.show(Panel::Menu(Menu::new(prompt, text)));
    }

    /// Closes the open panel. One that was opened from the layer list or the style panel goes back there.
    fn close(&mut self) {
        self.open = match self.open {
            Some(Panel::Style) => Some(Panel::Layers),
            Some(Panel::Menu(_)) => self.returns_to.take(),
            _ => None,
        };
    }

    pub(super) fn close_all(&mut self) {
        self.open = None;
    }

    /// The open menu, if its text has changed since it was filled.
    pub(super) fn stale_menu(&self) -> Option<&Menu<A>> {
        self.menu().filter(|menu| menu.is_stale)
    }

    pub(super) fn fill_menu(&mut self, choices: Choices<A>) {
        if let Some(Panel::Menu(menu)) = &mut self.open {
            menu.fill(choices);
        }
    }

    /// Shows the results of a search for `typed`, unless the prompt has since changed or closed.
    pub(super) fn set_search_results(&mut self, typed: &str, choices: Choices<A>) {
        if self.menu().is_some_and(|menu| menu.prompt == Prompt::Search && menu.text() == typed) {
            self.fill_menu(choices);
        }
    }

    /// Replaces the path `typed` by its completion, unless the prompt has since changed or closed.
    pub(super) fn complete(&mut self, typed: &str, completed: String) {
        let is_waiting =
            |menu: &Menu<A>| menu.prompt == Prompt::AddLayer && menu.input.value() == typed;
        if self.menu().is_some_and(is_waiting) {
            self.open_prompt(Prompt::AddLayer, completed);
        }
    }

    pub(super) fn limit_scroll(&mut self, max: usize) {
        self.scroll = self.scroll.min(max);
    }

    /// Shows a notice. It is added below any notice that the user has not yet dismissed, unless
    /// that already contains the text.
    pub(super) fn notify(&mut self, text: String) {
        let text = secrets::hidden_in(&text);
        self.notice = Some(match self.notice.take() {
            Some(earlier) if earlier.contains(&text) => earlier,
            Some(earlier) => format!("{earlier}\n{text}"),
            None => text,
        });
    }

    /// Adds to the notice of a copy where the text has arrived, unless the user has moved on.
    pub(super) fn report_copy(&mut self, delivery: Delivery) {
        if self.notice.is_some() {
            self.notify(copying::report(delivery).into());
            self.has_unconfirmed_copy = delivery != Delivery::Clipboard;
        }
    }

    pub fn has_unconfirmed_copy(&self) -> bool {
        self.has_unconfirmed_copy
    }

    pub(super) fn dismiss_notice(&mut self) {
        self.notice = None;
        self.has_unconfirmed_copy = false;
    }
}
