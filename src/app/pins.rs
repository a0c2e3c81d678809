//! The user's pins. Changes go to the file first, so what shows is what is saved.

use super::{Action, App};
use crate::features::Feature;
use crate::formats::{Pin, PinFile};
use crate::layers::{Layer, LayerId, Role};

const COLOR: [u8; 3] = [230, 30, 60];

#[derive(Default)]
pub(crate) struct Pins {
    /// `None` without a home folder.
    pub file: Option<PinFile>,
    pub(super) list: Vec<Pin>,
    layer: Option<LayerId>,
}

pub(crate) fn layer_of(pins: &[Pin]) -> Layer {
    let markers = pins.iter().map(|pin| Feature::point(pin.position).named(&pin.name));
    Layer::features("pins", markers).with_color(COLOR).in_role(Role::Tool)
}

impl App {
    pub fn set_pins(&mut self, list: Vec<Pin>) {
        let layers = self.map.layers_mut();
        match self.pins.layer {
            Some(id) => drop(layers.replace(id, layer_of(&list))),
            None => self.pins.layer = Some(layers.push(layer_of(&list))),
        }
        self.pins.list = list;
        self.refill_menu();
    }

    pub(super) fn change_pins(
        &mut self,
        change: impl FnOnce(&PinFile) -> Result<Vec<Pin>, String> + Send + 'static,
    ) {
        let file = self.pins.file.clone();
        self.tasks.spawn_to_finish(move || {
            let changed = file
                .ok_or_else(|| "pins need a home folder".to_owned())
                .and_then(|file| change(&file));
            changed.map_or_else(Action::Notify, Action::SetPins)
        });
    }
}
