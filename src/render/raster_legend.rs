//! A raster's part of the legend: a colour bar, or the classes that are in view.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::cells::Glyphs;
use crate::paint::Look;
use crate::raster::{ColorScale, Ramp, RasterView, Stretch};
use crate::text::shortened;

/// Widths, in columns.
const MAX_CLASS_WIDTH: usize = 26;
const MAX_UNIT_WIDTH: usize = 12;
const MIN_RAMP_WIDTH: usize = 16;
/// A palette with more colours in view than this, and with no names, is a picture such as a scanned map.
const MAX_UNNAMED_CLASSES: usize = 24;

/// At most `rows` lines. `classes` are the stored numbers in view, the commonest first.
pub(super) fn lines(
    name: &str,
    view: &RasterView,
    classes: &[i64],
    rows: usize,
    look: &Look,
) -> Vec<Line<'static>> {
    let band = view.shown_bands()[0];
    let title = match &view.raster.bands()[band].name {
        Some(own) if own != name => format!("{own}, {name}"),
        None if view.raster.band_count() > 1 => format!("band {}, {name}", band + 1),
        _ => name.into(),
    };
    let body = match (view.ramp(), &view.scales()[..]) {
        (Some(ramp), &[scale]) if !view.is_photograph() => ramp_lines(view, ramp, scale, look),
        _ => class_lines(view, classes, rows - 1, look),
    };
    let Some(width) = body.iter().map(Line::width).max() else { return body };
    let heading = Line::styled(shortened(&title, width.max(MIN_RAMP_WIDTH)), Style::new().bold());
    [heading].into_iter().chain(body).collect()
}

/// A bar in the ramp's colours, and the values along it.
fn ramp_lines(view: &RasterView, ramp: Ramp, scale: ColorScale, look: &Look) -> Vec<Line<'static>> {
    let unit = view.raster.bands()[view.shown_bands()[0]].unit_suffix();
    let low = scale.label(scale.range.low);
    let high = scale.label(scale.range.high) + &shortened(&unit, MAX_UNIT_WIDTH);
    // On an even ramp, the value in the middle goes without saying.
    let middle = if scale.stretch == Stretch::Linear {
        String::new()
    } else {
        scale.label(scale.value_at(0.5))
    };
    let width_of = |text: &str| Span::raw(text).width();
    let ends = if middle.is_empty() {
        width_of(&low) + width_of(&high) + 1
    } else {
        2 * (width_of(&low).max(width_of(&high)) + 1) + middle.len()
    };
    let width = MIN_RAMP_WIDTH.max(ends);
    let bar_cell = |column: usize| {
        let color = ramp.color(column as f64 / (width - 1) as f64);
        Span::styled(" ", Style::new().bg(look.colors.nearest(color)))
    };
    let middle_start = if middle.is_empty() { 0 } else { (width - middle.len()) / 2 };
    let left = format!("{low:middle_start$}{middle}");
    let gap = " ".repeat(width - width_of(&left) - width_of(&high));
    vec![(0..width).map(bar_cell).collect(), Line::raw(left + &gap + &high)]
}

/// The commonest classes that fit, in the order of their numbers.
fn class_lines(view: &RasterView, classes: &[i64], rows: usize, look: &Look) -> Vec<Line<'static>> {
    let names = &view.raster.bands()[view.shown_bands()[0]].classes;
    let is_visible = |stored: &i64| view.class_color(*stored).is_some_and(|color| color[3] > 0);
    let mut listed: Vec<_> = classes.iter().copied().filter(is_visible).collect();
    let count = listed.len();
    if count > MAX_UNNAMED_CLASSES && listed.iter().all(|&stored| names.name_of(stored).is_none()) {
        return Vec::new();
    }
    listed.truncate(if count > rows { rows - 1 } else { rows });
    listed.sort_unstable();
    let swatch = if look.glyphs == Glyphs::Ascii { "#" } else { "■" };
    let line = |&stored: &i64| {
        let [red, green, blue, _] = view.class_color(stored).unwrap_or_default();
        let name = names.name_of(stored).map_or(stored.to_string(), String::from);
        Line::from(vec![
            Span::styled(swatch, Style::new().fg(look.colors.nearest([red, green, blue]))),
            Span::raw(format!(" {}", shortened(&name, MAX_CLASS_WIDTH))),
        ])
    };
    let others =
        (count > listed.len()).then(|| Line::raw(format!("and {} more", count - listed.len())));
    listed.iter().map(line).chain(others).collect()
}
