//! Draws a track's profile in the dock: its totals in the title, a graph of its heights, and a
//! bottom row with its start, its end and the pointer's place along it.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::bar::Bar;
use super::title;
use crate::app::{Action, App, Target, Track, TrackAction};
use crate::cells::Glyphs;
use crate::features::{Profile, Station, Value};
use crate::render::TRACK_ENDS;
use crate::style::ValueRange;
use crate::text::units::{Units, duration};
use crate::ui::bars::inset;
use crate::ui::style::{PLAIN, QUIET, STRONG, draw_left_right};
use crate::ui::surface::Surface;

/// The graph spans at least this height, so that a flat walk does not look like the Alps.
const MIN_SPAN_M: f32 = 30.0;
/// The least space between two texts of the bottom row.
const MIN_GAP: usize = 2;

pub(super) fn draw(app: &App, track: &Track, area: Rect, surface: &mut Surface) {
    let profile = track.profile();
    let units = app.ruler().units();
    let own_name = track.feature.name();
    let name = if own_name.is_empty() { track.layer.name() } else { own_name };
    let name = track.transect.map_or(name, |transect| &transect.name);
    title::draw(
        name,
        Span::styled(totals(profile, units), STRONG),
        Action::Tracks(TrackAction::Toggle),
        area,
        surface,
    );

    // Until the user points at something, the crosshair lies on the track only by chance.
    let is_pointing = !app.pointer().is_idle() || app.pointed().mark.is_some();
    let station = if is_pointing { app.tracks().station(app.map(), &app.pointed()) } else { None };
    let rows = area.height.saturating_sub(2);
    let graph_area = inset(Rect { y: area.y + 1, height: rows, ..area });
    draw_graph(app, track, station, graph_area, surface);
    let foot = inset(Rect { y: area.bottom() - 1, height: 1, ..area });
    draw_foot(app, track, station, foot, surface);
}

/// Draws the start on the left, the end on the right, and the figures at the pointer between them.
/// If there is no room for all three, only the pointer's figures are shown.
fn draw_foot(
    app: &App,
    track: &Track,
    station: Option<Station>,
    foot: Rect,
    surface: &mut Surface,
) {
    let units = app.ruler().units();
    // Each end has two symbols, of which the second is for ASCII.
    let variant = usize::from(app.look().glyphs == Glyphs::Ascii);
    let [start, end] =
        ["start", "end"].map(|key| track.feature.get(key).map_or(key.into(), short_time));
    let start = format!("{} {start}", TRACK_ENDS[0][variant]);
    let end = format!("{end} {}", TRACK_ENDS[1][variant]);
    let here = station.map(|station| readout(track, station, units)).unwrap_or_default();
    // The end's date is left out if it is the same as the start's.
    let start_date = start.split(' ').nth(1).filter(|date| date.contains('-'));
    let end = start_date.and_then(|date| end.strip_prefix(date)).unwrap_or(&end);
    let gaps = 2 * MIN_GAP;
    if start.width() + here.width() + end.width() + gaps <= foot.width.into() || here.is_empty() {
        let [left, right] = draw_left_right(
            Line::styled(start, QUIET),
            Span::styled(end, QUIET),
            foot,
            surface.buffer,
        );
        let between = Rect { x: left.right(), width: right.x - left.right(), ..foot };
        surface.buffer.set_string(
            between.x + between.width.saturating_sub(here.width() as u16) / 2,
            foot.y,
            &here,
            PLAIN,
        );
    } else {
        draw_left_right(Line::raw(here), Span::raw(""), foot, surface.buffer);
    }
}

/// The whole track's length, climb and duration.
fn totals(profile: &Profile, units: Units) -> String {
    let mut figures = vec![units.length(profile.length_m())];
    if let Some(heights) = profile.heights {
        figures.push(format!("↑{} ↓{}", units.height(heights.up_m), units.height(heights.down_m)));
    }
    figures.extend(profile.duration_s().map(duration));
    figures.join("  ")
}

/// The distance, height and elapsed time at one place along the track.
fn readout(track: &Track, station: Station, units: Units) -> String {
    let profile = track.profile();
    let mut figures = vec![units.length(station.metres)];
    figures.extend(
        track.transect.map(|transect| transect.text_at(station.metres / profile.length_m())),
    );
    if profile.heights.is_some()
        && let Some(height) = station.fix.height_m
    {
        figures.push(units.height(height.into()));
    }
    figures.extend(profile.elapsed_s(station).map(duration));
    figures.join(" · ")
}

/// Writes a time without its seconds but with its zone, such as `2024-05-01 12:30Z`.
fn short_time(time: &Value) -> String {
    let text = time.to_string().replacen('T', " ", 1);
    if matches!(time, Value::Time(_))
        && let Some((up_to_minute, rest)) = text.split_at_checked("2024-05-01 12:30".len())
    {
        let zone = rest.trim_start_matches(|c: char| c.is_ascii_digit() || ":.".contains(c));
        return format!("{up_to_minute}{zone}");
    }
    text
}

/// The range of the graph, and the labels for its top and its bottom.
fn axis_of(track: &Track, units: Units) -> Option<(ValueRange, [String; 2])> {
    if let Some(transect) = track.transect {
        let range = transect.range()?;
        return Some((range, [range.high, range.low].map(|value| transect.label(value))));
    }
    let heights = track.profile().heights?;
    let span = (heights.highest_m - heights.lowest_m).max(MIN_SPAN_M);
    let range = ValueRange { low: heights.lowest_m.into(), high: (heights.lowest_m + span).into() };
    Some((range, [range.high, range.low].map(|height| units.height(height))))
}

/// Draws the heights or values as a bar chart with one bar per column, and the height axis on its left.
/// Hovering over a column moves the pointer to that place on the track.
fn draw_graph(
    app: &App,
    track: &Track,
    station: Option<Station>,
    area: Rect,
    surface: &mut Surface,
) {
    if area.is_empty() {
        return;
    }
    let profile = track.profile();
    let look = app.look();
    let Some((range, labels)) = axis_of(track, app.ruler().units()) else {
        if track.transect.is_some() {
            surface.buffer.set_stringn(
                area.x,
                area.y,
                "The line meets no data.",
                area.width.into(),
                QUIET,
            );
        }
        return;
    };
    let axis = (labels[0].width().max(labels[1].width()) as u16).min(area.width);
    for (label, y) in labels.into_iter().zip([area.y, area.bottom() - 1]) {
        draw_left_right(
            Line::default(),
            Span::styled(label, QUIET),
            Rect::new(area.x, y, axis, 1),
            surface.buffer,
        );
    }

    let columns = area.width.saturating_sub(axis + 1);
    let metres_at = |column: u16| profile.length_m() * f64::from(column) / f64::from(columns);
    let cursor = station
        .map(|station| ((station.metres / metres_at(1)) as u16).min(columns.saturating_sub(1)));
    let color = Style::new().fg(look
        .colors
        .nearest(track.feature.own_color().unwrap_or(track.layer.appearance.color())));
    for column in 0..columns {
        let x = area.x + axis + 1 + column;
        let value = match track.transect {
            Some(transect) => transect.value_at((f64::from(column) + 0.5) / f64::from(columns)),
            None => profile.height_between(metres_at(column), metres_at(column + 1)).map(f64::from),
        };
        let span = (range.high - range.low).max(f64::MIN_POSITIVE);
        let share = value.map(|value| (value - range.low) / span);
        let is_marked = cursor == Some(column);
        let style = if is_marked { PLAIN } else { color };
        Bar { share, style, is_marked }.draw(x, area, look.glyphs, surface.buffer);
        let point = TrackAction::PointAt((f64::from(column) + 0.5) / f64::from(columns));
        surface.targets.add(Rect { x, width: 1, ..area }, Target::Point(Action::Tracks(point)));
    }
}
