//! A track's figures, and its heights along its length.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::title;
use crate::app::{Action, App, Target, Track, TrackAction};
use crate::cells::Glyphs;
use crate::features::{Profile, Station, Value};
use crate::render::TRACK_ENDS;
use crate::text::units::{Units, duration};
use crate::ui::bars::inset;
use crate::ui::style::{PLAIN, QUIET, STRONG, spread};
use crate::ui::surface::Surface;

const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const ASCII_EIGHTHS: [char; 9] = [' ', '_', '_', '.', '.', ':', ':', '#', '#'];
/// The graph spans at least this, so that a flat walk does not look like the Alps.
const LEAST_SPAN_M: f32 = 30.0;

pub(super) fn draw(app: &App, track: &Track, area: Rect, surface: &mut Surface) {
    let profile = track.profile();
    let units = app.ruler().units();
    let name =
        Some(track.feature.name()).filter(|name| !name.is_empty()).unwrap_or(track.layer.name());
    title::draw(
        name,
        Span::styled(totals(profile, units), STRONG),
        Action::Tracks(TrackAction::Toggle),
        area,
        surface,
    );

    // The crosshair of the first view lies on the track only by chance.
    let is_pointing = !app.pointer().is_idle() || app.pointed().mark.is_some();
    let station = app.tracks().station(app.map(), &app.pointed()).filter(|_| is_pointing);
    let rows = area.height.saturating_sub(2);
    graph(app, track, station, inset(Rect { y: area.y + 1, height: rows, ..area }), surface);

    let foot = inset(Rect { y: area.bottom() - 1, height: 1, ..area });
    let is_ascii = usize::from(app.look().glyphs == Glyphs::Ascii);
    let [start, end] =
        ["start", "end"].map(|key| track.feature.get(key).map_or(key.into(), moment));
    let start = format!("{} {start}", TRACK_ENDS[0][is_ascii]);
    let end = format!("{end} {}", TRACK_ENDS[1][is_ascii]);
    let here = station.map(|station| readout(profile, station, units)).unwrap_or_default();
    // The end's date is mostly the start's.
    let same_day = start.split(' ').nth(1).filter(|date| date.contains('-'));
    let end = same_day.and_then(|date| end.strip_prefix(date)).unwrap_or(&end);
    if start.width() + here.width() + end.width() + 4 <= foot.width.into() || here.is_empty() {
        let [left, right] =
            spread(Line::styled(start, QUIET), Span::styled(end, QUIET), foot, surface.buffer);
        let between = Rect { x: left.right(), width: right.x - left.right(), ..foot };
        surface.buffer.set_string(
            between.x + between.width.saturating_sub(here.width() as u16) / 2,
            foot.y,
            &here,
            PLAIN,
        );
    } else {
        spread(Line::raw(here), Span::raw(""), foot, surface.buffer);
    }
}

fn totals(profile: &Profile, units: Units) -> String {
    let mut figures = vec![units.length(profile.length_m())];
    figures.extend(
        profile
            .heights
            .map(|it| format!("↑{} ↓{}", units.height(it.up_m), units.height(it.down_m))),
    );
    figures.extend(profile.duration_s().map(duration));
    figures.join("  ")
}

fn readout(profile: &Profile, station: Station, units: Units) -> String {
    let mut figures = vec![units.length(station.metres)];
    figures.extend(
        profile.heights.and(station.fix.height_m).map(|height| units.height(height.into())),
    );
    figures.extend(profile.elapsed_s(station).map(duration));
    figures.join(" · ")
}

/// Without its seconds, and with its zone.
fn moment(time: &Value) -> String {
    let text = time.to_string().replacen('T', " ", 1);
    match text.split_at_checked("2024-05-01 12:30".len()).filter(|_| matches!(time, Value::Time(_)))
    {
        Some((minute, rest)) => format!(
            "{minute}{}",
            rest.trim_start_matches(|c: char| c.is_ascii_digit() || ":.".contains(c))
        ),
        None => text,
    }
}

fn graph(app: &App, track: &Track, station: Option<Station>, area: Rect, surface: &mut Surface) {
    let profile = track.profile();
    let look = app.look();
    let Some(heights) = profile.heights.filter(|_| !area.is_empty()) else { return };
    let span = (heights.highest_m - heights.lowest_m).max(LEAST_SPAN_M);
    let labels = [heights.lowest_m + span, heights.lowest_m]
        .map(|height| app.ruler().units().height(height.into()));
    let axis = (labels[0].width().max(labels[1].width()) as u16).min(area.width);
    for (label, y) in labels.into_iter().zip([area.y, area.bottom() - 1]) {
        spread(
            Line::default(),
            Span::styled(label, QUIET),
            Rect::new(area.x, y, axis, 1),
            surface.buffer,
        );
    }

    let columns = area.width.saturating_sub(axis + 1);
    let metres_at = |column: u16| profile.length_m() * f64::from(column) / f64::from(columns);
    let cursor =
        station.map(|it| ((it.metres / metres_at(1)) as u16).min(columns.saturating_sub(1)));
    let eighths = if look.glyphs == Glyphs::Ascii { ASCII_EIGHTHS } else { EIGHTHS };
    let color = Style::new()
        .fg(look.colors.nearest(track.feature.own_color().unwrap_or(track.layer.color())));
    for column in 0..columns {
        let x = area.x + axis + 1 + column;
        let share = profile
            .height_between(metres_at(column), metres_at(column + 1))
            .map(|height| (height - heights.lowest_m) / span);
        let filled =
            share.map_or(0, |share| 1 + (share * f32::from(area.height * 8 - 1)).round() as u16);
        for row in 0..area.height {
            let glyph = eighths[usize::from(filled.saturating_sub(row * 8).min(8))];
            let (glyph, style) = match glyph {
                _ if cursor != Some(column) => (glyph, color),
                ' ' => ('│', PLAIN),
                _ => (glyph, PLAIN),
            };
            surface.buffer[(x, area.bottom() - 1 - row)].set_char(glyph).set_style(style);
        }
        let point = TrackAction::PointAt((f64::from(column) + 0.5) / f64::from(columns));
        surface.targets.add(Rect { x, width: 1, ..area }, Target::Point(Action::Tracks(point)));
    }
}
