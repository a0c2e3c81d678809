//! The pointer in four coordinate systems, and the map's own numbers.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::readout::{self, degrees, pair};
use super::style::{HEADING, PLAIN, QUIET, STRONG, WARNING, spread};
use crate::app::App;
use crate::notation::Notation;
use crate::text::number::{fixed, grouped, significant, trimmed};
use crate::text::{shortened, wrapped};
use unicode_width::UnicodeWidthStr;

const TEXT_WIDTH: usize = 20;

/// Which rows go first when the terminal is low.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Need {
    Extra,
    Useful,
    Essential,
}

struct Row {
    label: Span<'static>,
    value: Span<'static>,
    need: Need,
}

fn row(label: &str, value: String, need: Need) -> Row {
    styled_row(label, QUIET, value, PLAIN, need)
}

fn styled_row(label: &str, label_style: Style, value: String, style: Style, need: Need) -> Row {
    Row {
        label: Span::styled(label.to_owned(), label_style),
        value: Span::styled(value, style),
        need,
    }
}

fn gap() -> Row {
    row("", String::new(), Need::Useful)
}

pub(super) fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    if area.is_empty() {
        return;
    }
    let text = Rect { x: area.x + 1, width: area.width - 3, ..area };
    let bar =
        readout::scale_bar(app.map().camera(), app.map().cell_size().width(), text.width.into());
    let mut rows = pointer_rows(app);
    rows.push(gap());
    rows.extend(ruler_rows(app));
    rows.extend(map_rows(app));
    rows.push(row("", String::new(), Need::Extra));
    rows.push(styled_row(bar.trim_end(), PLAIN, String::new(), PLAIN, Need::Essential));
    for need in [Need::Extra, Need::Useful] {
        while let Some(last) = rows
            .iter()
            .rposition(|row| row.need == need)
            .filter(|_| rows.len() > area.height.into())
        {
            rows.remove(last);
        }
    }
    for (row, line) in rows.into_iter().zip(text.rows()) {
        spread(Line::from(row.label), row.value, line, buffer);
    }
    for y in area.top()..area.bottom() {
        buffer.set_string(area.right() - 1, y, "│", QUIET);
    }
}

fn pointer_rows(app: &App) -> Vec<Row> {
    let (cell, chain) = (app.pointed().cell, app.map().chain());
    let mut rows =
        vec![styled_row("POINTER", HEADING, readout::tolerance(app), QUIET, Need::Essential)];
    let document = match app.pointed().position() {
        Some(at) => {
            let (decimals, unit) =
                (readout::world_decimals(app), chain.camera().projection().unit());
            rows.extend([
                styled_row("lat", QUIET, degrees(app, at.geodetic.lat()), STRONG, Need::Essential),
                styled_row("lon", QUIET, degrees(app, at.geodetic.lon()), STRONG, Need::Essential),
                row("world", fixed(at.world.x, decimals), Need::Essential),
                row(&format!("({unit})"), fixed(at.world.y, decimals), Need::Essential),
            ]);
            if chain.camera().projection().caveat(at.geodetic).is_some() {
                rows.push(styled_row("", QUIET, "≈ approximate".into(), WARNING, Need::Essential));
            }
            at.document
        }
        None => {
            rows.push(styled_row(
                "lat",
                QUIET,
                readout::OFF_THE_MAP.into(),
                WARNING,
                Need::Essential,
            ));
            rows.extend(["lon", "world", ""].map(|label| row(label, "–".into(), Need::Essential)));
            app.pointed().document()
        }
    };
    let view = chain.pane().to_view(document);
    rows.extend([
        row("view", pair(view.x, view.y), Need::Essential),
        row(
            if pair(document.x, document.y).len() > 11 { "doc" } else { "document" },
            pair(document.x, document.y),
            Need::Essential,
        ),
        row("cell", format!("{}, {}", cell.x, cell.y), Need::Essential),
    ]);
    rows.extend(notation_rows(app));
    rows
}

/// The chosen notation, beside its name where it fits and else below.
fn notation_rows(app: &App) -> Vec<Row> {
    let Some(text) = app.pointed().text().filter(|_| app.pointed().notation != Notation::Decimal)
    else {
        return Vec::new();
    };
    let (title, mut lines) = (app.pointed().notation.title(), wrapped(&text, TEXT_WIDTH));
    if title.width() + lines[0].width() >= TEXT_WIDTH {
        lines.insert(0, String::new());
    }
    let labels = [title].into_iter().chain(std::iter::repeat(""));
    labels
        .zip(lines)
        .map(|(label, line)| styled_row(label, HEADING, line, STRONG, Need::Essential))
        .collect()
}

fn ruler_rows(app: &App) -> Vec<Row> {
    let Some(measures) = readout::measures(app) else { return Vec::new() };
    let heading =
        styled_row("RULER", HEADING, app.ruler().units().name().into(), QUIET, Need::Essential);
    let values = measures
        .into_iter()
        .map(|(label, value)| styled_row(label, QUIET, value, STRONG, Need::Essential));
    [heading].into_iter().chain(values).chain([gap()]).collect()
}

fn map_rows(app: &App) -> Vec<Row> {
    let camera = app.map().camera();
    let unit_cm = camera.unit_size_cm();
    let unit_size = match unit_cm {
        ..1e3 => format!("{} cm", significant(unit_cm, 5)),
        _ => crate::text::number::metric(unit_cm / 100.0, 5),
    };
    vec![
        styled_row("MAP", HEADING, String::new(), PLAIN, Need::Useful),
        row("centre", degrees(app, camera.center().lat()), Need::Useful),
        row("", degrees(app, camera.center().lon()), Need::Useful),
        row("zoom", trimmed(camera.zoom(), 2), Need::Essential),
        row("scale", format!("1:{}", grouped(camera.scale())), Need::Essential),
        row("bearing", format!("{}°", trimmed(camera.bearing(), 1)), Need::Useful),
        row("world CS", shortened(&camera.projection().to_string(), 11), Need::Essential),
        row("unit size", unit_size, Need::Extra),
        row("factor", significant(camera.scale_factor(), 4), Need::Extra),
    ]
}
