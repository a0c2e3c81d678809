//! One action at a time.

use tui_input::InputRequest;

use super::{Action, App, Effect, MenuKind, Panel};
use crate::cells::Glyphs;
use crate::coords::ViewVector;
use crate::notation::Notation;
use crate::paint::{Detail, Grid, Theme};
use crate::text::clean;
use crate::text::units::Units;

const LONGEST_PASTE: usize = 8 << 10;

/// The one after `current`, going round.
fn next_after<T: Clone + PartialEq>(all: &[T], current: T) -> T {
    all[all.iter().position(|each| *each == current).map_or(0, |index| (index + 1) % all.len())]
        .clone()
}

impl App {
    pub fn update(&mut self, action: Action) -> Option<Effect> {
        if !matches!(
            action,
            Action::Hover(_) | Action::Release(..) | Action::Resize(_) | Action::PlacesReady
        ) {
            self.notice = None;
        }
        let bearing = self.map.camera().bearing();
        match action {
            Action::Pan(direction) => self.pan(direction),
            Action::MoveCrosshair(direction) => self.move_crosshair(direction),
            Action::Zoom(steps) => self.map.camera_mut().zoom_about(ViewVector::zero(), steps),
            Action::SetZoom(zoom) => self.attempt(|app| app.map.camera_mut().set_zoom(zoom)),
            Action::SetScale(scale) => self.attempt(|app| app.map.camera_mut().set_scale(scale)),
            Action::Rotate(degrees) => self.map.camera_mut().set_bearing(bearing + degrees),
            Action::NorthUp if bearing == 0.0 => {}
            Action::NorthUp => self.map.camera_mut().set_bearing(0.0),

            Action::Hover(cell) => drop(self.hover(cell)),
            Action::Press(cell) => self.press(cell),
            Action::Drag(cell) => self.drag(cell),
            Action::Release(cell, now) => return self.release(cell, now),
            Action::Wheel(cell, steps) => self.wheel(cell, steps),

            Action::GoTo(place) => self.go_to(&place),
            Action::SearchOnline(text) => self.search_online(text),
            Action::SearchAnswered { text, found, message } => {
                self.take_search_answer(&text, found, message)
            }
            Action::PlacesReady => self.knows_places = true,
            Action::Back => self.go_back(),
            Action::Forward => self.go_forward(),
            Action::CopyPosition => return self.copy(self.pointer_text()?),
            Action::CopyCommand => return self.copy(self.command_line()),
            Action::SetCrs(name) => self.set_crs(&name),
            Action::NextGrid => self.look.grid = next_after(&Grid::ALL, self.look.grid),
            Action::NextNotation => self.next_notation(),

            Action::ShowFile(index) => self.show_file(index),
            Action::ToggleFile(index) => {
                self.toggle_file(index);
                self.refill_menu();
            }
            Action::Step(features) => self.step_through_features(features),
            Action::DropPin => self.open_menu(MenuKind::NewPin(self.pointed_position()?), ""),
            Action::AddPin(name, at) => self.change_pins(move |file| file.add(&name, at)),
            Action::RenamePin(id, name) => self.change_pins(move |file| file.rename(&id, &name)),
            Action::DeletePin(id) => self.change_pins(move |file| file.remove(&id)),
            Action::SetPins(list) => self.set_pins(list),
            Action::ToggleRuler => self.toggle_ruler(),
            Action::NextUnits => self.units = next_after(&Units::ALL, self.units),
            Action::Undo if self.ruler.is_some() => self.change_ruler(None),
            Action::Undo => self.go_back(),

            Action::OpenSource(spec) => self.open_source(spec),
            Action::UseSource(source) => self.use_source(source),
            Action::Notify(text) => self.notice = Some(text),
            Action::NextGlyphs => self.next_glyphs(),
            Action::NextDetail => {
                self.look.detail = next_after(&Detail::ALL, self.look.detail);
                self.notice = Some(format!("detail: {}", self.look.detail.name()));
            }
            Action::NextTheme => self.next_theme(),
            Action::ToggleLabels => self.look.shows_labels = !self.look.shows_labels,
            Action::Inspect if matches!(self.panel, Some(Panel::Inspect { .. })) => {
                self.panel = None
            }
            Action::Inspect => self.inspect(false),
            Action::ToggleSidebar => {
                self.wants_sidebar = !self.wants_sidebar;
                self.lay_out(self.layout.screen);
            }
            Action::ToggleChain => self.shows_chain = !self.shows_chain,
            Action::Help => self.panel = self.panel.is_none().then_some(Panel::Help { scroll: 0 }),
            Action::Open(kind) => self.open_menu(kind, ""),
            Action::Prompt(kind, text) => self.open_menu(kind, &text),
            Action::Edit(edit) => self.edit_menu([edit].into_iter()),
            Action::Paste(text) => self.paste(&text),
            Action::Scroll(lines) => self.scroll(lines),
            Action::Confirm => return self.confirm(),
            Action::Close => self.close(),

            Action::Resize(screen) => {
                self.pointer = None;
                self.lay_out(screen);
            }
            Action::Redraw => {
                self.map.forget_picture();
                return Some(Effect::Redraw);
            }
            Action::Suspend => return Some(Effect::Suspend),
            Action::Quit => return Some(Effect::Quit),
        }
        None
    }

    /// Runs a change that may be refused, and tells the user why it was.
    pub fn attempt<E: ToString>(&mut self, change: impl FnOnce(&mut Self) -> Result<(), E>) {
        if let Err(error) = change(self) {
            self.notice = Some(error.to_string());
        }
    }

    fn next_glyphs(&mut self) {
        let usable: Vec<_> =
            Glyphs::ALL.into_iter().filter(|set| !self.unusable_glyphs.contains(set)).collect();
        self.look.glyphs = next_after(&usable, self.look.glyphs);
        self.notice = Some(format!("glyphs: {} (g for the next)", self.look.glyphs.name()));
    }

    fn next_theme(&mut self) {
        let themes: Vec<_> =
            [Theme::dark(), Theme::light()].into_iter().chain(self.own_theme.clone()).collect();
        (self.look.theme, self.has_chosen_theme) =
            (next_after(&themes, self.look.theme.clone()), true);
    }

    fn next_notation(&mut self) {
        self.notation = next_after(&Notation::ALL, self.notation);
    }

    /// The text is shown too, since a terminal may drop it without a word.
    fn copy(&mut self, text: String) -> Option<Effect> {
        self.notice = Some(format!("{text}\noffered to the clipboard; Shift+drag also selects it"));
        Some(Effect::Copy(text))
    }

    fn paste(&mut self, text: &str) {
        match self.panel {
            _ if text.len() > LONGEST_PASTE => {
                self.notice = Some("a paste of over 8 KB is not a place".into())
            }
            Some(Panel::Menu(_)) => {
                self.edit_menu(clean(text).chars().map(InputRequest::InsertChar))
            }
            _ => self.paste_place(text),
        }
    }

    fn scroll(&mut self, lines: isize) {
        match &mut self.panel {
            Some(Panel::Menu(menu))
                if menu.kind == MenuKind::Search && menu.selected == 0 && lines < 0 =>
            {
                let shown = menu.input.value().to_owned();
                self.recall_search(&shown);
            }
            Some(Panel::Menu(menu)) => menu.scroll(lines),
            Some(Panel::Help { scroll } | Panel::Inspect { scroll, .. }) => {
                *scroll = scroll.saturating_add_signed(lines)
            }
            None => {}
        }
    }

    fn confirm(&mut self) -> Option<Effect> {
        match self.panel {
            Some(Panel::Menu(_)) => self.confirm_menu(),
            Some(_) => self.panel.take().and(None),
            None => self.choose_pointer(),
        }
    }

    /// Closes what is uppermost.
    fn close(&mut self) {
        if self.panel.take().is_none()
            && !std::mem::take(&mut self.shows_chain)
            && self.ruler.is_some()
        {
            self.toggle_ruler();
        }
    }
}
