//! The user's pins, which are named bookmarks on the map. A change is written to the pin file first
//! and shown afterwards, so the map always shows what is saved.

use super::prompt::{Choices, PinPrompt, Prompt};
use super::request::{Destination, Request, Requests, notify};
use super::tool_layer::ToolLayer;
use crate::coords::LatLon;
use crate::features::Feature;
use crate::formats::{Pin, PinError, PinFile};
use crate::layers::{Layer, Role, Symbol};
use crate::notation::Notation;
use crate::places::{self, Location};
use crate::text::clean;
use crate::widget::MapState;

const COLOR: [u8; 3] = [230, 30, 60];

#[derive(Clone, Debug)]
pub(crate) enum PinAction {
    /// Opens the prompt for the name of a new pin at the pointer.
    Drop,
    /// Opens a prompt with this text typed.
    OpenPrompt(PinPrompt, String),
    GoTo(Pin),
    Add {
        name: String,
        at: LatLon,
    },
    Rename {
        id: String,
        name: String,
    },
    Delete {
        id: String,
    },
    /// A change has been saved, and these are the pins that the file now holds.
    Saved(Vec<Pin>),
}

pub(super) struct Pins {
    /// The file that stores the pins, or `None` if there is no home folder.
    file: Option<PinFile>,
    all: Vec<Pin>,
    layer: ToolLayer,
}

impl Pins {
    pub fn new(file: Option<PinFile>, all: Vec<Pin>, map: &mut MapState) -> Self {
        let mut layer = ToolLayer::default();
        layer.set(layer_of(&all), map.layers_mut());
        Self { file, all, layer }
    }

    pub fn all(&self) -> &[Pin] {
        &self.all
    }

    pub fn update(
        &mut self,
        action: PinAction,
        map: &mut MapState,
        pointed: Option<LatLon>,
    ) -> Requests<PinAction> {
        match action {
            PinAction::Drop => {
                let Some(at) = pointed else { return Vec::new() };
                vec![Request::OpenPrompt(Prompt::Pins(PinPrompt::New(at)), String::new())]
            }
            PinAction::OpenPrompt(prompt, text) => {
                vec![Request::OpenPrompt(Prompt::Pins(prompt), text)]
            }
            PinAction::GoTo(pin) => {
                let place = Location::from_pin(&pin.name, pin.position);
                vec![Request::GoTo(Destination::Place(place.into()))]
            }
            PinAction::Add { name, at } => self.save(move |file| file.add(&name, at)),
            PinAction::Rename { id, name } => self.save(move |file| file.rename(&id, &name)),
            PinAction::Delete { id } => self.save(move |file| file.remove(&id)),
            PinAction::Saved(all) => {
                self.layer.set(layer_of(&all), map.layers_mut());
                self.all = all;
                vec![Request::Refill(Prompt::Pins(PinPrompt::List))]
            }
        }
    }

    pub fn choices(&self, prompt: &PinPrompt, text: &str) -> Choices<PinAction> {
        let mut choices = Choices::default();
        let name = clean(text);
        match prompt.clone() {
            PinPrompt::List => return self.list(text),
            PinPrompt::New(at) => {
                let name = if name.is_empty() { places::whereabouts(at).to_string() } else { name };
                choices.offer(
                    name.clone(),
                    Notation::Decimal.write(at),
                    PinAction::Add { name, at },
                );
            }
            PinPrompt::Rename { .. } if name.is_empty() => {}
            PinPrompt::Rename { id } => {
                choices.offer(name.clone(), "", PinAction::Rename { id, name });
            }
            PinPrompt::Delete { id } => {
                if let Some(pin) = self.all.iter().find(|pin| pin.id == id) {
                    choices.offer(format!("delete {}", pin.name), "", PinAction::Delete { id });
                }
            }
        }
        choices
    }

    /// The pins whose names contain the text. Enter goes to a pin, Tab renames it and Del deletes
    /// it.
    fn list(&self, text: &str) -> Choices<PinAction> {
        if self.all.is_empty() {
            return Choices::none(
                "There are no pins yet. Press Esc, then p to drop one at the pointer.",
            );
        }
        let mut choices = Choices::default();
        let wanted = text.to_lowercase();
        for pin in self.all.iter().filter(|pin| pin.name.to_lowercase().contains(&wanted)) {
            let position = Notation::Decimal.write(pin.position);
            let row = choices.offer(&pin.name, position, PinAction::GoTo(pin.clone()));
            let rename = PinPrompt::Rename { id: pin.id.clone() };
            row.on_tab = Some(PinAction::OpenPrompt(rename, pin.name.clone()));
            let delete = PinPrompt::Delete { id: pin.id.clone() };
            row.on_delete = Some(PinAction::OpenPrompt(delete, String::new()));
        }
        choices
    }

    /// Applies a change to the pin file in the background.
    fn save(
        &self,
        change: impl FnOnce(&PinFile) -> Result<Vec<Pin>, PinError> + Send + 'static,
    ) -> Requests<PinAction> {
        let Some(file) = self.file.clone() else {
            return notify("Pins cannot be saved without a home folder. Set HOME and start again.");
        };
        vec![Request::Save(Box::new(move || Ok(PinAction::Saved(change(&file)?))))]
    }
}

/// The layer that draws the pins, or `None` if there are none.
pub(crate) fn layer_of(pins: &[Pin]) -> Option<Layer> {
    if pins.is_empty() {
        return None;
    }
    let markers = pins.iter().map(|pin| Feature::point(pin.position).named(&pin.name));
    let layer = Layer::features("pins", markers).with_color(COLOR).with_symbol(Symbol::Pin);
    Some(layer.in_role(Role::Tool))
}
