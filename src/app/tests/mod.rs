//! The explorer driven by events, without a terminal.

mod held_source;
mod help;
mod large_layers;
mod layers;
mod measuring;
mod opening;
mod panels;
mod view;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crossterm::event::{Event, KeyCode};
use ratatui::layout::Size;

use super::{Action, App, Pick, SlowStart, Startup, action_for};
use crate::coords::{Camera, LatLon};
use crate::features::Feature;
use crate::layers::Layer;
use crate::settings::Settings;
use crate::tiles::Catalog;
use crate::widget::MapState;

/// Drives an explorer on an 80x24 screen.
struct Driver {
    app: App,
    /// Receives a message whenever a background task has finished.
    wakes: Receiver<()>,
}

fn position(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn layer(name: &str) -> Layer {
    Layer::features(name, [Feature::point(position(46.4, 13.7))])
}

impl Driver {
    fn at(lat: f64, lon: f64, zoom: f64) -> Self {
        Self::with_map(MapState::new(Camera::new(position(lat, lon), zoom).unwrap()))
    }

    fn with_map(map: MapState) -> Self {
        Self::picking(None, map)
    }

    fn picking(pick: Option<Pick>, map: MapState) -> Self {
        Self::starting(SlowStart::default(), pick, map)
    }

    fn starting(slow_start: SlowStart, pick: Option<Pick>, map: MapState) -> Self {
        let (wake, wakes) = channel();
        let app = App::new(Startup {
            settings: Settings::default(),
            screen: Size::new(80, 24),
            map,
            look: Default::default(),
            awaited_view: None,
            slow_start,
            place: None,
            has_center: false,
            map_file: None,
            ambiguous_place: None,
            notes: Vec::new(),
            catalog: Catalog::default(),
            opener: Arc::new(|spec, _| match spec {
                "missing" => Err("missing: no such file".into()),
                name => Ok(vec![layer(name)]),
            }),
            geocoder: None,
            pin_file: None,
            drawings_folder: None,
            pins: Vec::new(),
            has_default_source: false,
            remembered: Default::default(),
            pick,
            waker: Arc::new(move || _ = wake.send(())),
        });
        Self { app, wakes }
    }

    fn send(&mut self, event: Event) {
        let action = action_for(&self.app, &Default::default(), event, None)
            .expect("an event with a meaning");
        self.app.update(action);
    }

    fn press(&mut self, code: KeyCode) {
        self.send(Event::Key(code.into()));
    }

    /// Presses the key of each character. `\n` is Enter, `\t` is Tab and `\x1b` is Esc.
    fn type_keys(&mut self, text: &str) {
        for character in text.chars() {
            self.press(match character {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                _ => KeyCode::Char(character),
            });
        }
    }

    /// Handles the results of background tasks until the condition holds.
    fn wait_until(&mut self, condition: impl Fn(&App) -> bool) {
        while !condition(&self.app) {
            self.wakes.recv_timeout(Duration::from_secs(60)).expect("a task's result");
            self.app.update(Action::PollBackground);
        }
    }
}
