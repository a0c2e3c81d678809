//! The lists of the user's files and pins, and the prompts for a pin's name.

use crate::app::{Action, App, Menu, MenuKind};
use crate::layers::{Role, Status};
use crate::notation::Notation;
use crate::places::{self, Location};
use crate::text::clean;

impl App {
    pub(super) fn offer_files(&self, menu: &mut Menu, text: &str) {
        for (id, layer) in self.map.layers().iter().filter(|(_, layer)| layer.role == Role::Data) {
            if layer.name().to_lowercase().contains(&text.to_lowercase()) {
                let detail = match layer.status() {
                    Status::Ready => layer.summary(),
                    status => format!("{}, {status}", layer.summary()),
                };
                let label =
                    format!("[{}] {}", if layer.is_visible() { 'x' } else { ' ' }, layer.name());
                menu.offer(label, detail, Action::ShowFile(id)).on_tab =
                    Some(Action::ToggleFile(id));
            }
        }
        if menu.items.is_empty() {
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
