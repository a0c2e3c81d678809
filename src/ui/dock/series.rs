//! Draws a variable's values at one place in the dock: against time, or as a profile with the levels
//! one above the other.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::title;
use crate::app::{Action, App, Chart, SeriesAction, Target, TimelineAction};
use crate::raster::{Axis, AxisKind};
use crate::style::{ColorScale, Stretch, ValueRange};
use crate::text::number::fixed;
use crate::ui::bars::inset;
use crate::ui::style::{HEADING, PLAIN, QUIET, STRONG, draw_left_right};
use crate::ui::surface::Surface;

/// The dots of a braille character, across and down.
const DOTS: [usize; 2] = [2, 4];

/// A plot whose points are given as shares of its width and of its height from the bottom.
struct Plot {
    area: Rect,
    /// The dots of each cell, row by row.
    cells: Vec<u8>,
}

impl Plot {
    fn dot_of(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let last = |cells: u16, axis: usize| (usize::from(cells) * DOTS[axis] - 1) as f64;
        [(x * last(self.area.width, 0)).round(), ((1.0 - y) * last(self.area.height, 1)).round()]
    }

    fn cell_of(&self, point: [f64; 2]) -> [u16; 2] {
        let dot = self.dot_of(point);
        [0, 1].map(|axis| (dot[axis] as usize / DOTS[axis]) as u16)
    }

    fn line(&mut self, from: [f64; 2], to: [f64; 2]) {
        let [from, to] = [from, to].map(|point| self.dot_of(point));
        let count = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).max(1.0);
        for step in 0..=count as usize {
            let [x, y] = [0, 1].map(|axis| {
                (from[axis] + (to[axis] - from[axis]) * step as f64 / count).round() as usize
            });
            if let Some(cell) =
                self.cells.get_mut(y / DOTS[1] * usize::from(self.area.width) + x / DOTS[0])
            {
                *cell |= 1 << (y % DOTS[1] * DOTS[0] + x % DOTS[0]);
            }
        }
    }
}

/// The least and the greatest of some numbers, without those that are NaN.
fn range_of(numbers: impl Iterator<Item = f64> + Clone) -> Option<ValueRange> {
    let known = numbers.filter(|number| !number.is_nan());
    Some(ValueRange { low: known.clone().reduce(f64::min)?, high: known.reduce(f64::max)? })
}

fn label_in(range: ValueRange, value: f64) -> String {
    let range = if range.low == range.high {
        ValueRange { low: 0.0, high: value.abs().max(1e-6) / 10.0 }
    } else {
        range
    };
    ColorScale { range, stretch: Stretch::Linear }.label(value)
}

fn share_in(range: ValueRange, value: f64) -> f64 {
    if range.low == range.high { 0.5 } else { (value - range.low) / (range.high - range.low) }
}

pub(super) fn draw(app: &App, chart: &Chart, area: Rect, surface: &mut Surface) {
    let progress = chart.progress();
    let values = &progress.values;
    let range = range_of(values.iter().copied());
    let unit = chart.raster.bands()[0].unit_suffix();
    let figures = match (&progress.error, range) {
        _ if chart.place.is_none() => "off the grid".into(),
        (Some(error), _) => error.to_string(),
        _ if progress.read_count < values.len() => {
            format!("reading, {}%", 100 * progress.read_count / values.len())
        }
        (None, None) => "no data".into(),
        (None, Some(range)) => {
            let known = || values.iter().filter(|value| !value.is_nan());
            format!("mean {}{unit}", label_in(range, known().sum::<f64>() / known().count() as f64))
        }
    };
    let centre = chart.place.and_then(|place| chart.raster.centre_of(place));
    let place = centre.map(|at| format!(" at {}, {}", fixed(at.lat(), 2), fixed(at.lon(), 2)));
    let name = format!("{}{}", chart.name, place.unwrap_or_default());
    surface.targets.add(area, Target::Inert);
    title::draw(
        &name,
        Span::styled(figures, STRONG),
        Action::Series(SeriesAction::Close),
        area,
        surface,
    );
    if let Some(range) = range {
        let body = inset(Rect { y: area.y + 1, height: area.height - 1, ..area });
        draw_plot(app, &chart.axis, values, range, body, surface);
    }
}

fn draw_plot(
    app: &App,
    axis: &Axis,
    values: &[f64],
    range: ValueRange,
    body: Rect,
    surface: &mut Surface,
) {
    let steps = 0..axis.len();
    let Some(mut span) = range_of(steps.clone().map(|step| axis.position(step))) else { return };
    if axis.kind == (AxisKind::Vertical { grows_down: true }) {
        span = ValueRange { low: span.high, high: span.low };
    }
    let is_profile = matches!(axis.kind, AxisKind::Vertical { .. });
    let along = |step: usize| share_in(span, axis.position(step));
    let step_near = |share: f64| {
        steps
            .clone()
            .min_by(|&a, &b| (along(a) - share).abs().total_cmp(&(along(b) - share).abs()))
            .unwrap_or(0)
    };
    let step_labels = [0.0, 1.0].map(|share| axis.label(step_near(share)));
    let value_labels = [range.low, range.high].map(|value| label_in(range, value));
    let [[left, right], [bottom, top]] =
        if is_profile { [value_labels, step_labels] } else { [step_labels, value_labels] };

    let margin = bottom.width().max(top.width()) as u16 + 1;
    if body.height < 2 || body.width < margin + 2 {
        return;
    }
    let area =
        Rect { x: body.x + margin, width: body.width - margin, height: body.height - 1, ..body };
    for (label, y) in [(top, area.y), (bottom, area.bottom() - 1)] {
        draw_left_right(
            Line::default(),
            Span::styled(label, QUIET),
            Rect::new(body.x, y, margin - 1, 1),
            surface.buffer,
        );
    }
    let foot = Rect { y: area.bottom(), height: 1, ..area };
    draw_left_right(Line::styled(left, QUIET), Span::styled(right, QUIET), foot, surface.buffer);

    let point_of = |step: usize, share: f64| {
        if is_profile { [share, along(step)] } else { [along(step), share] }
    };
    let mut plot = Plot { area, cells: vec![0; area.area() as usize] };
    let mut last = None;
    for (step, &value) in values.iter().enumerate() {
        let point = (!value.is_nan()).then(|| point_of(step, share_in(range, value)));
        if let Some(point) = point {
            plot.line(last.unwrap_or(point), point);
        }
        last = point;
    }

    let dial = app.timeline().dials().iter().enumerate().find(|(_, dial)| dial.axis.is_like(axis));
    let lane = usize::from(is_profile);
    let cursor = dial.map(|(_, dial)| {
        plot.cell_of(point_of(axis.nearest_to(&dial.axis, dial.shown), 0.0))[lane]
    });
    for (position, &dots) in area.positions().zip(&plot.cells) {
        let is_at_cursor = cursor == Some([position.x - area.x, position.y - area.y][lane]);
        let (glyph, style) = match (dots, is_at_cursor) {
            (0, false) => continue,
            (0, true) => (if is_profile { '─' } else { '│' }, QUIET),
            _ => (app.look().glyphs.dotted(dots), if is_at_cursor { PLAIN } else { HEADING }),
        };
        surface.buffer[position].set_char(glyph).set_style(style);
    }

    // A click on the plot goes to the step there.
    let Some((index, dial)) = dial else { return };
    let lanes: Vec<_> = if is_profile { area.rows().collect() } else { area.columns().collect() };
    let mut nearest = vec![(f64::MAX, 0); lanes.len()];
    for step in steps.clone() {
        let place =
            if is_profile { 1.0 - along(step) } else { along(step) } * (lanes.len() - 1) as f64;
        // With fewer steps than lanes, each step serves the lanes around it too.
        let reach = if axis.len() > 4 * lanes.len() {
            place as usize..(place as usize + 2).min(lanes.len())
        } else {
            0..lanes.len()
        };
        for lane in reach {
            let distance = (place - lane as f64).abs();
            if distance < nearest[lane].0 {
                nearest[lane] = (distance, step);
            }
        }
    }
    for (lane, (_, step)) in
        lanes.into_iter().zip(nearest).filter(|(_, (distance, _))| *distance < f64::MAX)
    {
        let go = TimelineAction::GoTo { dial: index, step: dial.axis.nearest_to(axis, step) };
        surface.targets.add(lane, Target::Drag(Action::Timeline(go)));
    }
}
