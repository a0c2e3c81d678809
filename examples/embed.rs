//! Embeds the map in a ratatui program and moves three markers on it.
//!
//! Run it with `cargo run --example embed`. Drag to pan, turn the wheel to zoom, point at a ship to
//! see its name, and press `q` to quit.

use std::io::stdout;
use std::time::{Duration, Instant};

use mapglass::coords::{Camera, LatLon};
use mapglass::crossterm::event::{self, Event, KeyCode};
use mapglass::crossterm::execute;
use mapglass::ratatui::widgets::Block;
use mapglass::{Map, MapState, Response, features::Feature, layers::Layer};

/// How long to wait for input before the ships are moved and drawn again.
const FRAME_TIME: Duration = Duration::from_millis(100);

/// Each ship's name, and its starting angle on the circular route in radians.
const SHIPS: [(&str, f64); 3] = [("Ada", 0.0), ("Grace", 2.0), ("Edith", 4.0)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut state = MapState::new(Camera::new(LatLon::new(56.0, 3.0)?, 5.0)?);
    let ships = state.layers_mut().push(Layer::features("ships", []));
    let start = Instant::now();
    let mut title = String::new();
    ratatui::run(|terminal| {
        execute!(stdout(), event::EnableMouseCapture)?;
        loop {
            let layer = state.layers_mut().get_mut(ships).expect("the layer is never removed");
            for (name, start_angle) in SHIPS {
                let angle = start_angle + start.elapsed().as_secs_f64() / 4.0;
                let position = LatLon::new(56.0 + 1.8 * angle.sin(), 3.0 + 3.0 * angle.cos())?;
                // This replaces the feature that has the same id, so the marker moves.
                layer.set_feature(Feature::point(position).with_id(name).named(name));
            }
            terminal.draw(|frame| {
                let block = Block::bordered().title(title.as_str());
                frame.render_stateful_widget(Map::new(), block.inner(frame.area()), &mut state);
                // A map must be shown with the credit for its data.
                frame.render_widget(block.title_bottom(state.credit()), frame.area());
            })?;
            if event::poll(FRAME_TIME)? {
                let event = event::read()?;
                if event == Event::Key(KeyCode::Char('q').into()) {
                    return Ok(execute!(stdout(), event::DisableMouseCapture)?);
                }
                if let Some(Response::Hovered(cell)) = state.handle_event(&event) {
                    title = state.features_at(cell).iter().map(|hit| hit.feature.name()).collect();
                }
            }
        }
    })
}
