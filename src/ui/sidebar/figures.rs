//! The sidebar's numbers: the pointer's, the ruler's and the map's own.

use crossterm::event::KeyCode;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::rows::{Need, Row, Section, WIDTH};
use crate::app::{App, Prompt, Target};
use crate::coords::METRES_PER_DEGREE;
use crate::text::number::{decimals_for, fixed, grouped, metric, significant, trimmed};
use crate::text::wrapped;
use crate::ui::readout::{self, Figure, Pair};
use crate::ui::style::{HEADING, PLAIN, STRONG, WARNING};
use crate::ui::surface::{ask, copy};

pub(super) fn sections(app: &App) -> Vec<Section> {
    let mut sections = vec![Section::whole(Need::Essential, pointer(app))];
    sections.extend(ruler(app).map(|rows| Section::whole(Need::Essential, rows)));
    sections.extend(map(app));
    sections
}

fn pointer(app: &App) -> Vec<Row> {
    let pointed = app.pointed();
    let mut rows =
        vec![Row::heading("POINTER", readout::tolerance(app)).on_left(ask(Prompt::Notation))];
    rows.extend(readout::pairs(app).into_iter().flat_map(pair));
    rows.push(Row::value(
        "cell",
        &format!("col {} row {}", pointed.cell.x, pointed.cell.y),
        "",
        PLAIN,
    ));
    let projection = app.map().camera().projection();
    if pointed.place().is_some_and(|at| projection.caveat(at).is_some()) {
        rows.push(Row::new(Line::default(), Span::styled("≈ world approximate", WARNING)));
    }
    if let Some((title, text)) = readout::chosen_notation(app) {
        rows.extend(notation(title, &text));
    }
    rows
}

/// A click on a label copies both numbers.
fn pair(Pair { system, figures, unit }: Pair) -> Vec<Row> {
    let both = copy(&format!("{}, {}", figures[0].number, figures[1].number));
    let widest =
        figures.iter().map(|figure| figure.number.width()).max().unwrap_or(0) + unit.width();
    let fits = |name: &&str| name.len() + 3 + widest <= WIDTH;
    let name = [system, if system == "document" { "doc" } else { system }].into_iter().find(fits);
    // Where the numbers leave no room for the system's name, that has a row of its own.
    let mut rows = Vec::from_iter(
        name.is_none().then(|| Row::value(system, "", "", PLAIN).on_left(both.clone())),
    );
    let style = if system.is_empty() { STRONG } else { PLAIN };
    let name = name.unwrap_or_default();
    for (Figure { axis, number }, name) in
        figures.into_iter().zip([name.into(), " ".repeat(name.len())])
    {
        let label = if system.is_empty() { axis.into() } else { format!("{name} {axis}") };
        rows.push(Row::value(&label, &number, &unit, style).on_left(both.clone()));
    }
    rows
}

/// Beside its title where it fits, and else below.
fn notation(title: &'static str, text: &str) -> Vec<Row> {
    let mut lines = wrapped(text, WIDTH);
    if title.width() + lines[0].width() >= WIDTH {
        lines.insert(0, String::new());
    }
    let titles = [title].into_iter().chain(std::iter::repeat(""));
    let row = |(title, line)| {
        let row = Row::new(Line::styled(title, HEADING), Span::styled(line, STRONG));
        row.on_left(ask(Prompt::Notation)).on_right(copy(text))
    };
    titles.zip(lines).map(row).collect()
}

fn ruler(app: &App) -> Option<Vec<Row>> {
    let measures = app.ruler().measures(app.pointed().place())?;
    let units = Target::CloseAndPress(KeyCode::Char('u').into());
    let mut rows = vec![Row::heading("RULER", app.ruler().units().name().into()).on_right(units)];
    rows.extend(measures.iter().map(|(name, value)| Row::value(name, value, "", STRONG)));
    Some(rows)
}

fn map(app: &App) -> Vec<Section> {
    let (camera, cell) = (app.map().camera(), app.map().cell_size());
    let row = |label, value: String, unit| Row::value(label, &value, unit, PLAIN);
    // To a few pixels, whatever the pointer is on.
    let decimals = decimals_for(camera.metres_per_pixel() * 4.0 / METRES_PER_DEGREE).clamp(1, 8);
    let degrees = |label, value: f64, [positive, negative]: [&str; 2]| {
        let (number, side) =
            (fixed(value.abs(), decimals), if value < 0.0 { negative } else { positive });
        Row::value(label, &number, side, PLAIN).on_right(copy(&fixed(value, decimals)))
    };
    let (lat, lon) = (camera.center().lat(), camera.center().lon());
    let center = [degrees("centre", lat, ["°N", "°S"]), degrees("", lon, ["°E", "°W"])];
    let unit_size = match camera.unit_size_cm() {
        cm @ ..1e3 => format!("{} cm", significant(cm, 5)),
        cm => metric(cm / 100.0, 5),
    };
    let bar = readout::scale_bar(camera, cell.width(), WIDTH).trim_end().to_owned();
    let bearing_need = if camera.bearing() == 0.0 { Need::Welcome } else { Need::Important };
    let main = vec![
        row("zoom", trimmed(camera.zoom(), 2), "").on_left(ask(Prompt::Zoom)),
        row("scale", format!("1:{}", grouped(camera.scale())), "").on_left(ask(Prompt::Zoom)),
        row("world CS", app.pointed().system_name(), "")
            .on_left(ask(Prompt::Crs))
            .on_right(copy(&camera.projection().to_string())),
    ];
    vec![
        Section::whole(Need::Useful, vec![Row::blank(), Row::heading("MAP", String::new())]),
        Section::whole(Need::Welcome, center.into()),
        Section { rows: main, fewest: 1, need: Need::Important },
        Section::whole(bearing_need, vec![row("bearing", trimmed(camera.bearing(), 1), "°")]),
        Section::whole(
            Need::Extra,
            vec![
                row("unit size", unit_size, ""),
                row("factor", significant(camera.scale_factor(), 4), ""),
            ],
        ),
        Section::whole(Need::Important, vec![Row::new(Line::raw(bar), Span::raw(""))]),
    ]
}
