//! Builds the sidebar's sections of numbers: the pointer, the ruler, raster values, the sun and the map.

use crossterm::event::KeyCode;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::rows::{Priority, Row, Section, WIDTH};
use crate::app::{App, Prompt, Reading, Target, Tool};
use crate::coords::METRES_PER_DEGREE;
use crate::layers::Layer;
use crate::raster::RasterView;
use crate::text::number::{decimals_for, fixed, grouped, metric, significant, trimmed};
use crate::text::{shortened, wrapped};
use crate::ui::readout::{self, Figure, LayerReadout, Pair};
use crate::ui::style::{HEADING, PLAIN, QUIET, STRONG, WARNING};
use crate::ui::surface::{copy, open_prompt};

const MAX_RASTERS: usize = 3;
/// The first this many bands are listed, as well as any that the map shows. The inspector lists all
/// of them.
const MAX_BANDS: usize = 4;
const MAX_UNIT_WIDTH: usize = 7;
const BOX_ADVICE: &str = "Drag, or press Enter at two corners. HJKL move the pointer.";
const PATH_ADVICE: &str =
    "Click or press Enter at each point, twice at the last. HJKL move the pointer.";

pub(super) fn sections(app: &App) -> Vec<Section> {
    let mut sections = vec![Section::whole(Priority::Essential, pointer(app))];
    sections.extend(ruler(app).map(|rows| Section::whole(Priority::Essential, rows)));
    sections.extend(layer_crs(app).map(|rows| Section::whole(Priority::Important, rows)));
    sections.extend(rasters(app));
    sections.extend(sun(app).map(|rows| Section::whole(Priority::Essential, rows)));
    sections.extend(map(app));
    sections
}

fn pointer(app: &App) -> Vec<Row> {
    let pointed = app.pointed();
    let mut rows = vec![
        Row::heading("POINTER", readout::tolerance(app)).on_left(open_prompt(Prompt::Notation)),
    ];
    rows.extend(readout::pairs(app).into_iter().flat_map(pair));
    rows.push(Row::value(
        "cell",
        &format!("col {} row {}", pointed.cell.x, pointed.cell.y),
        "",
        PLAIN,
    ));
    if app.map().layers().terrain().is_some() {
        let height = pointed.place().and_then(|at| app.probe().height(app.map(), at));
        rows.push(Row::value(
            "height",
            &height.map_or("–".into(), |metres| app.ruler().units().height(metres)),
            "",
            STRONG,
        ));
    }
    let projection = app.map().camera().projection();
    if pointed.place().is_some_and(|at| projection.caveat(at).is_some()) {
        rows.push(Row::new(Line::default(), Span::styled("≈ world approximate", WARNING)));
    }
    if let Some((title, text)) = readout::chosen_notation(app) {
        rows.extend(notation(title, &text));
    }
    rows
}

/// While the night is shaded, its moment and the sun's height at the pointer.
fn sun(app: &App) -> Option<Vec<Row>> {
    let night = app.look().night.as_ref()?;
    let (height, phase) = match app.pointed().place().map(|at| night.sun_at(at)) {
        Some((degrees, phase)) => (format!("{}°", fixed(degrees, 1)), phase),
        None => ("–".into(), ""),
    };
    Some(vec![
        Row::new(Line::styled("SUN", HEADING), Span::styled(height, PLAIN)),
        Row::new(Line::default(), Span::styled(phase, STRONG)),
        Row::new(Line::default(), Span::styled(shortened(&night.to_string(), WIDTH), QUIET)),
    ])
}

/// The rows for one coordinate system. A click on a label copies both numbers.
fn pair(Pair { system, figures, unit }: Pair) -> Vec<Row> {
    let both = copy(&format!("{}, {}", figures[0].number, figures[1].number));
    let widest =
        figures.iter().map(|figure| figure.number.width()).max().unwrap_or(0) + unit.width();
    let fits = |name: &&str| name.len() + " x ".len() + widest <= WIDTH;
    let short_name = if system == "document" { "doc" } else { system };
    let name = [system, short_name].into_iter().find(fits);
    let mut rows = Vec::new();
    if name.is_none() {
        // The numbers leave no room for the system's name, so the name gets a row of its own.
        rows.push(Row::value(system, "", "", PLAIN).on_left(both.clone()));
    }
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

/// The position in the chosen notation, beside its title if it fits and otherwise below.
fn notation(title: &'static str, text: &str) -> Vec<Row> {
    let mut lines = wrapped(text, WIDTH);
    if title.width() + lines[0].width() >= WIDTH {
        lines.insert(0, String::new());
    }
    let titles = [title].into_iter().chain(std::iter::repeat(""));
    let row = |(title, line)| {
        let row = Row::new(Line::styled(title, HEADING), Span::styled(line, STRONG));
        row.on_left(open_prompt(Prompt::Notation)).on_right(copy(text))
    };
    titles.zip(lines).map(row).collect()
}

/// The pointer in a data layer's own CRS, under the names of the CRS and the layer.
fn layer_crs(app: &App) -> Option<Vec<Row>> {
    let LayerReadout { layer_name, crs_name, pair, is_approximate } = readout::in_layer_crs(app)?;
    let layer_name = shortened(&layer_name, WIDTH.saturating_sub(crs_name.width() + 1));
    let next = Target::CloseAndPress(KeyCode::Char('W').into());
    let heading = Row::new(Line::styled(crs_name, HEADING), Span::styled(layer_name, QUIET));
    let mut rows = vec![heading.on_left(next.clone()).on_right(next)];
    let both = copy(&format!("{}, {}", pair.figures[0].number, pair.figures[1].number));
    for Figure { axis, number } in &pair.figures {
        let mut row = Row::value(axis, number, &pair.unit, PLAIN).on_left(both.clone());
        if is_approximate {
            row.left.push_span(Span::styled(" ≈", WARNING));
        }
        rows.push(row);
    }
    Some(rows)
}

fn ruler(app: &App) -> Option<Vec<Row>> {
    let ruler = app.ruler();
    let measures = ruler.measures(&app.aim())?;
    let (title, advice) = match ruler.tool() {
        Tool::Ruler => ("RULER", ""),
        Tool::Box => ("BOX", BOX_ADVICE),
        Tool::Line => ("LINE", PATH_ADVICE),
        Tool::Area => ("AREA", PATH_ADVICE),
    };
    let units = Target::CloseAndPress(KeyCode::Char('u').into());
    let unit_name = if ruler.tool() == Tool::Box { "" } else { ruler.units().name() };
    let mut rows = vec![Row::heading(title, unit_name.into()).on_right(units)];
    rows.extend(measures.iter().map(|(name, value)| Row::value(name, value, "", STRONG)));
    if ruler.is_drawing() && !advice.is_empty() {
        let lines = wrapped(advice, WIDTH).into_iter();
        rows.extend(lines.map(|line| Row::new(Line::styled(line, PLAIN), Span::default())));
    }
    Some(rows)
}

/// A section for each of the topmost rasters. A raster that the pointer is not on keeps its
/// section, so that the rows below it stay in place.
fn rasters(app: &App) -> Vec<Section> {
    let readings: Vec<_> = match app.pointed().place() {
        Some(at) => app.probe().readings(app.map(), at).collect(),
        None => Vec::new(),
    };
    let layers = app.map().layers().shown().rev();
    let rasters = layers.filter_map(|(_, layer)| Some((layer, layer.content().raster()?)));
    let mut sections = Vec::new();
    for (layer, view) in rasters.take(MAX_RASTERS) {
        let reading = readings.iter().find(|reading| std::ptr::eq(reading.layer, layer));
        sections.push(raster(layer, view, reading));
    }
    sections
}

/// The raster's name, the pixel under the pointer, and its values, with the bands on the map first.
fn raster(layer: &Layer, view: &RasterView, reading: Option<&Reading>) -> Section {
    const PIXEL_LABEL: &str = "col, row";
    let pixel =
        reading.map_or("–".into(), |reading| format!("{}, {}", reading.place.x, reading.place.y));
    let mut rows = vec![
        Row::new(Line::styled(layer.name().to_owned(), HEADING), Span::raw("")),
        Row::value(
            if pixel.len() < WIDTH - PIXEL_LABEL.len() { PIXEL_LABEL } else { "pixel" },
            &pixel,
            "",
            PLAIN,
        ),
    ];
    let band_count = view.raster.band_count();
    let shown_bands = view.shown_bands();
    let other_bands = (0..band_count.min(MAX_BANDS)).filter(|band| !shown_bands.contains(band));
    for band in shown_bands.iter().copied().chain(other_bands) {
        let meaning = &view.raster.bands()[band];
        let (value, unit) = match stored_text(reading, band) {
            Ok(stored) => (
                meaning.short_value_text(stored),
                shortened(&meaning.unit_suffix(), MAX_UNIT_WIDTH),
            ),
            Err(state) => (state.into(), String::new()),
        };
        let label = match &meaning.name {
            // The name of a computed band is its whole expression.
            Some(name) if meaning.is_computed || name == layer.name() => "value".into(),
            Some(name) => shortened(name, WIDTH.saturating_sub(value.width() + unit.width() + 1)),
            None if band_count == 1 => "value".into(),
            None => format!("band {}", band + 1),
        };
        rows.push(Row::value(&label, &value, &unit, STRONG));
        if !meaning.classes.is_empty() {
            let class =
                stored_text(reading, band).ok().and_then(|stored| meaning.class_name(stored));
            let name = Line::styled(shortened(class.unwrap_or_default(), WIDTH), STRONG);
            rows.push(Row::new(name, Span::raw("")));
        }
    }
    // The name, the pixel and one value with its class are the least that is of use.
    let has_classes = !view.raster.bands()[shown_bands[0]].classes.is_empty();
    Section { min_rows: 3 + usize::from(has_classes), rows, priority: Priority::Essential }
}

/// The stored number, or else the words to show in its place.
fn stored_text<'a>(reading: Option<&'a Reading>, band: usize) -> Result<&'a str, &'static str> {
    match reading.map(|reading| &reading.values) {
        None => Err("–"),
        Some(None) => Err("…"),
        Some(Some(Err(_))) => Err("unreadable"),
        Some(Some(Ok(values))) => values[band].as_deref().ok_or("no data"),
    }
}

/// The map's centre, zoom, scale and so on. They are separate sections so that a short terminal can
/// drop the less important ones.
fn map(app: &App) -> Vec<Section> {
    let camera = app.map().camera();
    let cell = app.map().cell_size();
    let row = |label, value: String, unit| Row::value(label, &value, unit, PLAIN);
    // The centre is precise to a few pixels, whatever the pointer's precision is.
    let decimals = decimals_for(camera.metres_per_pixel() * 4.0 / METRES_PER_DEGREE).clamp(1, 8);
    let degrees = |label, value: f64, [positive, negative]: [&str; 2]| {
        let number = fixed(value.abs(), decimals);
        let side = if value < 0.0 { negative } else { positive };
        Row::value(label, &number, side, PLAIN).on_right(copy(&fixed(value, decimals)))
    };
    let lat = camera.center().lat();
    let lon = camera.center().lon();
    let center = [degrees("centre", lat, ["°N", "°S"]), degrees("", lon, ["°E", "°W"])];
    let unit_size = match camera.unit_size_cm() {
        cm @ ..1e3 => format!("{} cm", significant(cm, 5)),
        cm => metric(cm / 100.0, 5),
    };
    let bar = readout::scale_bar(camera, cell.width(), WIDTH).trim_end().to_owned();
    let bearing_priority =
        if camera.bearing() == 0.0 { Priority::Optional } else { Priority::Important };
    let main = vec![
        row("zoom", trimmed(camera.zoom(), 2), "").on_left(open_prompt(Prompt::Zoom)),
        row("scale", format!("1:{}", grouped(camera.scale())), "")
            .on_left(open_prompt(Prompt::Zoom)),
        row("world CS", app.pointed().system_name(), "")
            .on_left(open_prompt(Prompt::Crs))
            .on_right(copy(&camera.projection().to_string())),
    ];
    vec![
        Section::whole(Priority::Useful, vec![Row::blank(), Row::heading("MAP", String::new())]),
        Section::whole(Priority::Optional, center.into()),
        Section { rows: main, min_rows: 1, priority: Priority::Important },
        Section::whole(bearing_priority, vec![row("bearing", trimmed(camera.bearing(), 1), "°")]),
        Section::whole(
            Priority::Extra,
            vec![
                row("unit size", unit_size, ""),
                row("factor", significant(camera.scale_factor(), 4), ""),
            ],
        ),
        Section::whole(Priority::Important, vec![Row::new(Line::raw(bar), Span::raw(""))]),
    ]
}
