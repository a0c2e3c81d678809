//! How the pointer's cell becomes a latitude, one step a line.

use crossterm::event::KeyCode;
use ratatui::layout::{Rect, Size};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::readout;
use super::style::{HEADING, PLAIN, QUIET, STRONG, spread};
use super::surface::{Surface, copy, panel_action};
use crate::app::{App, PanelAction};
use crate::coords::Step;

const WIDTH: u16 = 80;

fn steps(app: &App) -> Vec<Step> {
    let cell = app.pointed().cell;
    let size = app.map().cell_size();
    let operation = "the pointer's column and row".into();
    let mut steps =
        vec![Step { system: "cell", value: format!("{}, {}", cell.x, cell.y), operation }];
    match app.pointed().position() {
        Some(at) => {
            let decimals = (app.pointed().world_decimals(), app.pointed().degree_decimals());
            steps.extend(app.map().chain().steps_to_geodetic(&at, decimals.0, decimals.1));
            steps[1].operation = format!(
                "× {}×{} pixels a cell, {}",
                size.width(),
                size.height(),
                match app.pointed() {
                    pointed if pointed.mark.is_some() => "to the mark",
                    pointed if pointed.within.is_some() => "+ the mouse in it",
                    _ => "to its middle",
                }
            );
        }
        None => steps.push(Step {
            system: "geodetic",
            value: app.pointed().text_in(Default::default()).unwrap_or(readout::OFF_THE_MAP.into()),
            operation: app
                .pointed()
                .mark
                .map_or("", |_| "the mark, past the end of this map")
                .into(),
        }),
    }
    steps
}

pub(super) fn draw(app: &App, surface: &mut Surface) {
    let steps = steps(app);
    let height = steps.len() as u16 + 2;
    let room = app.layout().room_for(Size::new(WIDTH, height));
    let height = height.min(room.height);
    // Out of the pointer's way.
    let is_in_the_way = app.pointed().cell.y >= room.bottom() - height && room == app.layout().map;
    let y = if is_in_the_way { room.y } else { room.bottom() - height };
    let area = Rect::new(room.x, y, WIDTH.min(room.width), height);
    let hint = (KeyCode::Char('t').into(), "closes");
    let close = panel_action(PanelAction::ToggleChain);
    // While a menu takes the keys, `t` is a letter.
    let hints = Vec::from_iter(app.panels().menu().is_none().then_some(hint));
    let inside = surface.panel("From the pointer to the globe", &hints, close, area);
    let operations = steps.iter().map(|step| step.operation.width()).max().unwrap_or(0);
    for (step, row) in steps.iter().zip(inside.rows()) {
        let is_stage = !step.system.is_empty();
        let operation = Span::styled(
            format!("{:operations$} ", step.operation),
            if is_stage { PLAIN } else { QUIET },
        );
        let left =
            Line::from(vec![Span::styled(format!("{:10}", step.system), HEADING), operation]);
        let value = Span::styled(&step.value, if is_stage { STRONG } else { QUIET });
        let [_, value] = spread(left, value, row, surface.buffer);
        surface.targets.add(value, copy(&step.value));
    }
}
