//! Moving markers in another program: `cargo run --example embed`. Drag, wheel, point; q quits.

use std::io::stdout;
use std::time::{Duration, Instant};

use mapglass::coords::{Camera, LatLon};
use mapglass::crossterm::event::{self, Event, KeyCode};
use mapglass::crossterm::execute;
use mapglass::ratatui::widgets::Block;
use mapglass::{Map, MapState, Response, features::Feature, layers::Layer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut state = MapState::new(Camera::new(LatLon::new(56.0, 3.0)?, 5.0)?);
    let ships = state.layers_mut().push(Layer::features("ships", []));
    let start = Instant::now();
    let mut title = String::new();
    ratatui::run(|terminal| {
        execute!(stdout(), event::EnableMouseCapture)?;
        loop {
            let layer = state.layers_mut().get_mut(ships).expect("it is never removed");
            for (name, lead) in [("Ada", 0.0), ("Grace", 2.0), ("Edith", 4.0)] {
                let (north, east) = (start.elapsed().as_secs_f64() / 4.0 + lead).sin_cos();
                let at = LatLon::new(56.0 + 1.8 * north, 3.0 + 3.0 * east)?;
                layer.set_feature(Feature::point(at).with_id(name).named(name));
            }
            terminal.draw(|frame| {
                let block = Block::bordered().title(title.as_str());
                frame.render_stateful_widget(Map::new(), block.inner(frame.area()), &mut state);
                frame.render_widget(block.title_bottom(state.credit()), frame.area());
            })?;
            if event::poll(Duration::from_millis(100))? {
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
