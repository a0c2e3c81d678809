//! Draws the chain panel, which shows each step from the pointer's cell to its latitude and
//! longitude.

use crossterm::event::KeyCode;
use ratatui::layout::{Rect, Size};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::readout;
use super::style::{HEADING, PLAIN, QUIET, STRONG, draw_left_right};
use super::surface::{Surface, copy, panel_action};
use crate::app::{App, PanelAction};
use crate::coords::Step;

const WIDTH: u16 = 80;

fn steps(app: &App) -> Vec<Step> {
    let pointed = app.pointed();
    let cell = pointed.cell;
    let size = app.map().cell_size();
    let operation = "the pointer's column and row".into();
    let mut steps =
        vec![Step { system: "cell", value: format!("{}, {}", cell.x, cell.y), operation }];
    let Some(position) = pointed.position() else {
        let operation =
            if pointed.mark.is_some() { "the mark, past the end of this map" } else { "" };
        let value = pointed.text_in(Default::default()).unwrap_or(readout::OFF_THE_MAP.into());
        steps.push(Step { system: "geodetic", value, operation: operation.into() });
        return steps;
    };
    steps.extend(app.map().chain().steps_to_geodetic(
        &position,
        pointed.world_decimals(),
        pointed.degree_decimals(),
    ));
    // The chain starts from document pixels, so the step from the cell to those is described here.
    let offset = if pointed.mark.is_some() {
        "to the mark"
    } else if pointed.rests_on_center {
        "to the map's centre"
    } else if pointed.within.is_some() {
        "+ the mouse in it"
    } else {
        "to its middle"
    };
    steps[1].operation = format!("× {}×{} pixels a cell, {offset}", size.width(), size.height());
    steps
}

pub(super) fn draw(app: &App, surface: &mut Surface) {
    let steps = steps(app);
    let height = steps.len() as u16 + 2;
    let room = app.layout().room_for(Size::new(WIDTH, height));
    let height = height.min(room.height);
    // The panel sits at the bottom, and moves to the top when it would cover the pointer.
    let is_in_the_way = app.pointed().cell.y >= room.bottom() - height && room == app.layout().map;
    let y = if is_in_the_way { room.y } else { room.bottom() - height };
    let area = Rect::new(room.x, y, WIDTH.min(room.width), height);
    let hint = (KeyCode::Char('t').into(), "closes");
    let close = panel_action(PanelAction::ToggleChain);
    // While a menu is open, `t` would be typed into it, so the hint is left out.
    let hints: &[_] = if app.panels().menu().is_none() { &[hint] } else { &[] };
    let inside = surface.panel("From the pointer to the globe", hints, close, area);
    let operation_width = steps.iter().map(|step| step.operation.width()).max().unwrap_or(0);
    for (step, row) in steps.iter().zip(inside.rows()) {
        // A step without a system is an intermediate result, and is dimmed.
        let is_stage = !step.system.is_empty();
        let operation = Span::styled(
            format!("{:operation_width$} ", step.operation),
            if is_stage { PLAIN } else { QUIET },
        );
        let left =
            Line::from(vec![Span::styled(format!("{:10}", step.system), HEADING), operation]);
        let value = Span::styled(&step.value, if is_stage { STRONG } else { QUIET });
        let [_, value] = draw_left_right(left, value, row, surface.buffer);
        surface.targets.add(value, copy(&step.value));
    }
}
