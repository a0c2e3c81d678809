//! Draws the explorer's screen. Drawing only reads the state in `app`, and returns the areas that
//! respond to clicks.

mod bars;
mod blank_view;
mod chain;
mod compact;
mod credit;
mod dock;
mod layers;
mod live;
mod marks;
mod menu;
mod opening;
mod page;
mod pending;
mod place;
mod readout;
mod sidebar;
mod status;
mod style;
mod style_panel;
mod surface;
mod timeline;

use std::time::{Instant, SystemTime};

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use self::surface::Surface;
use crate::app::{App, Panel, Targets};
use crate::render::LegendPlace;

pub(crate) struct Drawn {
    /// Where the text cursor stands, if it shows.
    pub cursor: Option<Position>,
    pub targets: Targets,
}

/// When the screen next has to be drawn without any input: for the status or for the clock.
pub(crate) fn next_change(app: &App, now: Instant) -> Option<Instant> {
    let next_minute = place::until_clock_changes(app, SystemTime::now()).map(|wait| now + wait);
    let changes = [
        status::next_change(app.map(), now),
        opening::next_change(app, now),
        app.next_change(now),
        next_minute,
    ];
    changes.into_iter().flatten().min()
}

/// Draws one frame, from the map at the bottom to the open menu on top.
pub(crate) fn draw(app: &App, buffer: &mut Buffer) -> Drawn {
    let layout = app.layout();
    let panels = app.panels();
    let look = app.look();
    app.map().frame(look).draw(buffer);
    let mut surface = Surface { buffer, targets: Targets::default() };
    blank_view::draw(app, &mut surface);
    marks::draw(app, surface.buffer);
    let legend = app.map().frame(look).draw_data_legend(LegendPlace::LowerRight, surface.buffer);
    bars::title(app, layout.title, &mut surface);
    sidebar::draw(app, layout.sidebar, &mut surface);
    dock::draw(app, layout.dock, &mut surface);
    timeline::draw(app, layout.timeline, &mut surface);
    compact::draw(app, layout.status, &mut surface);
    bars::footer(app, layout.footer, &mut surface);
    if panels.shows_chain() {
        chain::draw(app, &mut surface);
    }
    // The layer list is drawn before the notice, because its keys can cause notices.
    match panels.open() {
        Some(Panel::Layers) => layers::draw(app, &mut surface),
        Some(Panel::Style) => style_panel::draw(app, &mut surface),
        _ => {}
    }
    let mut cursor = app.page().and_then(|page| page::draw(app, &page, &mut surface));
    if let Some(card) = app.card() {
        page::draw_card(&card, &mut surface);
    }
    marks::notice(app, legend, &mut surface);
    if let Some(menu) = panels.menu() {
        cursor = menu::draw(app, menu, &mut surface);
    }
    style::reduce_to(look.colors, surface.buffer);
    Drawn { cursor, targets: surface.targets }
}
