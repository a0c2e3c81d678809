//! The screen, drawn from the state.

mod bars;
mod chain;
mod help;
mod inspect;
mod marks;
mod menu;
mod readout;
mod sidebar;
mod status;
mod style;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::app::{App, Panel};
use status::source_status;

/// Draws everything, and returns where the text cursor stands, if it shows.
pub(crate) fn draw(app: &mut App, buffer: &mut Buffer) -> Option<Position> {
    let layout = app.layout;
    app.map.draw(&app.look, buffer);
    marks::draw(app, buffer);
    bars::title(app, layout.title, buffer);
    sidebar::draw(app, layout.sidebar, buffer);
    bars::status(app, layout.status, buffer);
    bars::footer(app, layout.footer, buffer);
    if app.shows_chain {
        chain::draw(app, buffer);
    }
    marks::notice(app, buffer);
    let (mut cursor, pointer) = (None, app.pointer_cell());
    match &mut app.panel {
        Some(Panel::Help { scroll }) => help::draw(scroll, &layout, buffer),
        Some(Panel::Menu(open)) => cursor = menu::draw(open, &layout, buffer),
        Some(Panel::Inspect { found, scroll }) => {
            inspect::draw(found, scroll, pointer, &layout, buffer)
        }
        None => {}
    }
    style::reduce_to(app.look.colors, buffer);
    cursor
}
