//! The screen, drawn from the state, which it only reads.

mod bars;
mod chain;
mod credit;
mod layers;
mod marks;
mod menu;
mod page;
mod readout;
mod sidebar;
mod status;
mod style;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::app::{App, Panel};
pub(crate) use status::next_change;

/// Draws everything, and returns where the text cursor stands, if it shows.
pub(crate) fn draw(app: &App, buffer: &mut Buffer) -> Option<Position> {
    let (layout, panels, look) = (app.layout(), app.panels(), app.look());
    app.map().draw(look, buffer);
    marks::draw(app, buffer);
    bars::title(app, layout.title, buffer);
    sidebar::draw(app, layout.sidebar, buffer);
    bars::status(app, layout.status, buffer);
    bars::footer(app, layout.footer, buffer);
    if panels.shows_chain() {
        chain::draw(app, buffer);
    }
    // A notice may be the answer to a key of the layer list, so that does not cover it.
    if let Some(Panel::Layers) = panels.open() {
        layers::draw(app, buffer);
    }
    marks::notice(app, buffer);
    if let Some(page) = app.page() {
        page::draw(&page, panels.scroll(), buffer);
    }
    let cursor = panels.menu().and_then(|menu| menu::draw(menu, layout, buffer));
    style::reduce_to(look.colors, buffer);
    cursor
}
