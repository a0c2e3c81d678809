//! Draws the dock, the strip under the map that holds the attribute table, a toolbar or a chart.

mod bar;
mod histogram;
mod profile;
mod series;
mod table;
mod title;
mod toolbar;

use ratatui::layout::Rect;

use super::surface::Surface;
use crate::app::App;

pub(super) fn draw(app: &App, area: Rect, surface: &mut Surface) {
    if area.is_empty() {
        return;
    }
    if let Some(grid) = app.table().grid() {
        table::draw(app, grid, area, surface);
    } else if let Some(sketch) = app.sketch() {
        toolbar::draw(sketch, area, surface);
    } else if app.shows_histogram()
        && let Some((_, layer, view)) = app.histogram().shown(app.map().layers())
    {
        histogram::draw(app, layer, view, area, surface);
    } else if app.shows_series()
        && let Some(chart) = app.series().chart()
    {
        series::draw(app, chart, area, surface);
    } else if let Some(track) = app.tracks().shown(app.map().layers()) {
        profile::draw(app, &track, area, surface);
    }
}
