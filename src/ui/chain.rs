//! How the pointer's cell becomes a latitude, one step a line.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::readout;
use super::style::{HEADING, PLAIN, QUIET, STRONG, panel, spread};
use crate::app::App;
use crate::coords::Step;

const WIDTH: u16 = 80;

fn steps(app: &App) -> Vec<Step> {
    let (cell, size) = (app.pointed().cell, app.map().cell_size());
    let operation = "the pointer's column and row".into();
    let mut steps =
        vec![Step { system: "cell", value: format!("{}, {}", cell.x, cell.y), operation }];
    match app.pointed().position() {
        Some(at) => {
            let decimals = (readout::world_decimals(app), readout::degree_decimals(app));
            steps.extend(app.map().chain().steps_to_geodetic(&at, decimals.0, decimals.1));
            steps[1].operation = format!(
                "× {}×{} pixels a cell, {}",
                size.width(),
                size.height(),
                if app.pointed().within.is_some() { "+ the mouse in it" } else { "to its middle" }
            );
        }
        None => steps.push(Step {
            system: "geodetic",
            value: readout::OFF_THE_MAP.into(),
            operation: String::new(),
        }),
    }
    steps
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let steps = steps(app);
    let room = app.layout().room_for(WIDTH);
    let height = (steps.len() as u16 + 2).min(room.height);
    // Out of the pointer's way.
    let y = if app.pointed().cell.y >= room.bottom() - height {
        room.y
    } else {
        room.bottom() - height
    };
    let area = Rect::new(room.x, y, WIDTH.min(room.width), height);
    let inside = panel("From the pointer to the globe", "t closes", area, buffer);
    let operations = steps.iter().map(|step| step.operation.width()).max().unwrap_or(0);
    for (step, row) in steps.iter().zip(inside.rows()) {
        let is_stage = !step.system.is_empty();
        let operation = Span::styled(
            format!("{:operations$} ", step.operation),
            if is_stage { PLAIN } else { QUIET },
        );
        let left =
            Line::from(vec![Span::styled(format!("{:10}", step.system), HEADING), operation]);
        spread(left, Span::styled(&step.value, if is_stage { STRONG } else { QUIET }), row, buffer);
    }
}
