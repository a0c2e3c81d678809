//! The map inside another program: `cargo run --example embed [SOURCE]`.
//! Arrows pan, the wheel zooms, the title follows the mouse, and q quits.

use std::error::Error;
use std::io::stdout;
use std::time::Duration;

use mapglass::coords::{Camera, LatLon};
use mapglass::notation::Notation;
use mapglass::{Map, MapState, Source, SourceOptions};
use ratatui::crossterm::event::{self, Event, KeyCode, MouseEventKind};
use ratatui::crossterm::execute;
use ratatui::layout::Position;
use ratatui::widgets::Block;

fn main() -> Result<(), Box<dyn Error>> {
    let mut state = MapState::new(Camera::new(LatLon::new(46.95, 7.45)?, 5.0)?);
    if let Some(spec) = std::env::args().nth(1) {
        state.set_source(Source::open(&spec, &SourceOptions::default())?);
    }
    let (map, mut mouse) = (Map::new(), Position::ORIGIN);
    ratatui::run(|terminal| {
        execute!(stdout(), event::EnableMouseCapture)?;
        loop {
            let place = state.position_at(mouse).map(|at| Notation::Dms.write(at.geodetic));
            terminal.draw(|frame| {
                let block = Block::bordered().title(place.unwrap_or_default());
                frame.render_stateful_widget(&map, block.inner(frame.area()), &mut state);
                frame.render_widget(block.title_bottom(state.credit()), frame.area());
            })?;
            if !event::poll(Duration::from_millis(200))? {
                continue; // Tiles may have come.
            }
            match event::read()? {
                Event::Key(key) if key.is_press() => match key.code {
                    KeyCode::Left => state.pan(-6, 0),
                    KeyCode::Right => state.pan(6, 0),
                    KeyCode::Up => state.pan(0, -3),
                    KeyCode::Down => state.pan(0, 3),
                    KeyCode::Char('q') => {
                        return Ok(execute!(stdout(), event::DisableMouseCapture)?);
                    }
                    _ => {}
                },
                Event::Mouse(report) => {
                    mouse = Position::new(report.column, report.row);
                    match report.kind {
                        MouseEventKind::ScrollUp => state.zoom_at(mouse, 1.0),
                        MouseEventKind::ScrollDown => state.zoom_at(mouse, -1.0),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    })
}
