//! The user's pins. Changes go to the file first, so what shows is what is saved.

use std::sync::Arc;

use super::{Action, App};
use crate::features::{Builder, Feature, Geometry};
use crate::formats::{Pin, PinFile};
use crate::paint::Overlay;

const COLOR: [u8; 3] = [230, 30, 60];

#[derive(Default)]
pub(crate) struct Pins {
    /// `None` without a home folder.
    pub file: Option<PinFile>,
    pub(super) list: Vec<Pin>,
    pub(super) overlay: Option<Overlay>,
}

pub(crate) fn overlay_of(pins: &[Pin]) -> Option<Overlay> {
    let mut builder = Builder::default();
    for pin in pins {
        builder.add(Feature {
            name: pin.name.clone(),
            parts: vec![Geometry::Point(pin.position)],
            ..Feature::default()
        });
    }
    (!pins.is_empty()).then(|| Overlay { layer: Arc::new(builder.finish("pins")), color: COLOR })
}

impl App {
    pub fn set_pins(&mut self, list: Vec<Pin>) {
        (self.pins.overlay, self.pins.list) = (overlay_of(&list), list);
        self.restack();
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
