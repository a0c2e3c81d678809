//! The lists of the user's files and pins, and the prompts for a pin's name.

use crate::app::{Action, App, Menu, MenuKind};
use crate::notation::Notation;
use crate::places::{self, Location};
use crate::text::clean;

impl App {
    pub(super) fn offer_files(&self, menu: &mut Menu, text: &str) {
        for (index, file) in self.files.iter().enumerate() {
            let layer = &file.overlay.layer;
            if layer.name.to_lowercase().contains(&text.to_lowercase()) {
                let bad = if layer.problem_count > 0 {
                    format!(", {} bad", layer.problem_count)
                } else {
                    String::new()
                };
                let label = format!("[{}] {}", if file.is_shown { 'x' } else { ' ' }, layer.name);
                menu.offer(label, layer.summary() + &bad, Action::ShowFile(index)).on_tab =
                    Some(Action::ToggleFile(index));
            }
        }
        if self.files.is_empty() {
            menu.message = "name files on the command line, as in mapglass track.gpx".into();
        }
    }

    pub(super) fn offer_pins(&self, menu: &mut Menu, text: &str) {
        for pin in self
            .pins
            .list
            .iter()
            .filter(|pin| pin.name.to_lowercase().contains(&text.to_lowercase()))
        {
            let item = menu.offer(
                &pin.name,
                Notation::Decimal.write(pin.position),
                Action::GoTo(Location::of_pin(&pin.name, pin.position)),
            );
            item.on_tab =
                Some(Action::Prompt(MenuKind::RenamePin(pin.id.clone()), pin.name.clone()));
            item.on_delete =
                Some(Action::Prompt(MenuKind::DeletePin(pin.id.clone()), String::new()));
        }
        if self.pins.list.is_empty() {
            menu.message = "p drops a pin at the pointer".into();
        }
    }

    pub(super) fn offer_pin_change(&self, menu: &mut Menu, text: &str) {
        let name = clean(text);
        match menu.kind.clone() {
            MenuKind::NewPin(at) => {
                let name = if name.is_empty() { places::whereabouts(at).to_string() } else { name };
                menu.offer(&name, Notation::Decimal.write(at), Action::AddPin(name.clone(), at));
            }
            MenuKind::RenamePin(id) if !name.is_empty() => {
                menu.offer(&name, "", Action::RenamePin(id, name.clone()));
            }
            MenuKind::DeletePin(id) => {
                if let Some(pin) = self.pins.list.iter().find(|pin| pin.id == id) {
                    menu.offer(format!("delete {}", pin.name), "", Action::DeletePin(id));
                }
            }
            _ => {}
        }
    }
}
