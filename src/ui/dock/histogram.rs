//! Draws a raster's histogram in the dock: a bar for each stretch of values in the colour that the map
//! gives them, and under the bars the two ends of the range.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::bar::Bar;
use super::title;
use crate::app::{Action, App, End, HistogramAction, Target};
use crate::layers::Layer;
use crate::raster::RasterView;
use crate::style::{ColorScale, ValueRange};
use crate::ui::bars::inset;
use crate::ui::style::{PLAIN, QUIET, STRONG, draw_left_right};
use crate::ui::surface::Surface;

pub(super) fn draw(app: &App, layer: &Layer, view: &RasterView, area: Rect, surface: &mut Surface) {
    let distribution = app.histogram().distribution();
    let scales = view.scales();
    let unit = view.raster.bands()[view.shown_bands()[0]].unit_suffix();
    let figures = distribution.axis().zip(distribution.summary()).map(|(axis, summary)| {
        let [least, mean, greatest] = summary.map(|value| axis.label(value));
        // The figures come from a sample of the view.
        format!("about {least} to {greatest}{unit}, mean {mean}")
    });
    let figures = Span::styled(figures.unwrap_or("no values in view".into()), STRONG);
    title::draw(layer.name(), figures, Action::Histogram(HistogramAction::Toggle), area, surface);

    let (Some(axis), Some(&first)) = (distribution.axis(), scales.first()) else { return };
    // Three bands are counted together, and their ranges are shown as one.
    let ranges = scales.iter().map(|scale| scale.range.rising());
    let range = ranges.fold(first.range.rising(), |all, own| ValueRange {
        low: all.low.min(own.low),
        high: all.high.max(own.high),
    });
    let body = inset(Rect { y: area.y + 1, height: area.height - 1, ..area });
    let chart = Rect { height: body.height - 1, ..body };
    let bins = distribution.bins(chart.width.into());
    let tallest = bins.iter().copied().fold(0.0, f64::max);
    let width = f64::from(chart.width);
    let [low, high] = [range.low, range.high].map(|value| (axis.share_of(value) * width).floor());
    for (column, &count) in (0..chart.width).zip(&bins) {
        let place = f64::from(column);
        let value = axis.value_at((place + 0.5) / width);
        let is_marked = place == low || place == high;
        let style = match view.ramp() {
            _ if is_marked => PLAIN,
            Some(ramp) => Style::new()
                .fg(app.look().colors.nearest(visible(ramp.color(first.share_of(value))))),
            None if (low..high).contains(&place) => PLAIN,
            None => QUIET,
        };
        // With square roots, a sea of one value leaves the other bars tall enough to see.
        let share = (count > 0.0).then(|| (count / tallest).sqrt());
        let x = chart.x + column;
        Bar { share, style, is_marked }.draw(x, chart, app.look().glyphs, surface.buffer);
        let is_low_nearer =
            (place - low.max(0.0)).abs() < (place - high.min(width)).abs() || place < low;
        let end = if is_low_nearer { End::Low } else { End::High };
        let set = Action::Histogram(HistogramAction::SetEnd(end, value));
        surface.targets.add(Rect { x, width: 1, ..body }, Target::Drag(set));
    }
    let foot = Rect { y: chart.bottom(), height: 1, ..body };
    draw_ends(ColorScale { range, ..first }, [low, high], foot, surface);
}

/// Moves a colour that is nearly black or white towards grey, so that it shows on any background.
fn visible(color: [u8; 3]) -> [u8; 3] {
    const DARKEST: i16 = 60;
    const LIGHTEST: i16 = 215;
    let brightness = color.iter().map(|&level| i16::from(level)).sum::<i16>() / 3;
    let shift = brightness.clamp(DARKEST, LIGHTEST) - brightness;
    color.map(|level| level.saturating_add_signed(shift as i8))
}

/// Writes the ends of the range under their columns, with an arrow at one that lies off the chart. The
/// name of the stretch goes between them if there is room.
fn draw_ends(scale: ColorScale, [low, high]: [f64; 2], foot: Rect, surface: &mut Surface) {
    let last = f64::from(foot.width) - 1.0;
    let marked = |value: f64, column: f64| match scale.label(value) {
        text if column < 0.0 => format!("←{text}"),
        text if column > last => format!("{text}→"),
        text => text,
    };
    let left = marked(scale.range.low, low);
    let right = marked(scale.range.high, high);
    let needed = (left.width() + right.width() + 1) as f64;
    let start = (low - left.width() as f64 / 2.0).ceil().min(last + 1.0 - needed).max(0.0);
    let end = (high + right.width() as f64 / 2.0).ceil().max(start + needed).min(last + 1.0);
    let between = Rect { x: foot.x + start as u16, width: (end - start) as u16, ..foot };
    let name = scale.stretch.name();
    if f64::from(between.width) > needed + name.len() as f64 + 4.0 {
        let x = between.x
            + (between.width + left.width() as u16 - right.width() as u16 - name.len() as u16) / 2;
        surface.buffer.set_string(x, foot.y, name, QUIET);
    }
    draw_left_right(
        Line::styled(left, STRONG),
        Span::styled(right, STRONG),
        between,
        surface.buffer,
    );
}
