//! A raster's part of the legend: a colour bar, or the classes that are in view.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::cells::Glyphs;
use crate::paint::Look;
use crate::raster::RasterView;
use crate::style::{ColorScale, Ramp, Stretch};
use crate::text::shortened;

/// Widths, in columns.
const MAX_CLASS_WIDTH: usize = 26;
const MAX_TITLE_WIDTH: usize = 26;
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
    let meaning = &view.raster.bands()[band];
    let title = match &meaning.name {
        Some(own) if own == name => name.into(),
        // Several files may have the same expression, which may be too long to show.
        Some(own) if meaning.is_computed => format!("{name}: {own}"),
        Some(own) => format!("{own}, {name}"),
        None if view.raster.band_count() > 1 => format!("band {}, {name}", band + 1),
        None => name.into(),
    };
    let title = shortened(&title, MAX_TITLE_WIDTH);
    let body = match (view.ramp(), &view.scales()[..]) {
        (Some(ramp), &[scale]) if !view.is_photograph() => {
            ramp_lines(view, ramp, scale, title.width(), look)
        }
        _ => class_lines(view, classes, rows - 1, look),
    };
    if body.is_empty() {
        return body;
    }
    let heading = Line::styled(title, Style::new().bold());
    [heading].into_iter().chain(body).collect()
}

/// A bar in the ramp's colours, and the values along it.
fn ramp_lines(
    view: &RasterView,
    ramp: Ramp,
    scale: ColorScale,
    min_width: usize,
    look: &Look,
) -> Vec<Line<'static>> {
    let unit = view.raster.bands()[view.shown_bands()[0]].unit_suffix();
    let low = scale.label(scale.range.low);
    let high = scale.label(scale.range.high) + &shortened(&unit, MAX_UNIT_WIDTH);
    // On an even ramp, the value in the middle goes without saying.
    let middle = if scale.stretch == Stretch::Linear {
        String::new()
    } else {
        scale.label(scale.value_at(0.5))
    };
    let ends = if middle.is_empty() {
        low.width() + high.width() + 1
    } else {
        2 * (low.width().max(high.width()) + 1) + middle.len()
    };
    let width = MIN_RAMP_WIDTH.max(ends).max(min_width);
    let bar_cell = |column: usize| {
        let color = ramp.color(column as f64 / (width - 1) as f64);
        Span::styled(" ", Style::new().bg(look.colors.nearest(color)))
    };
    let middle_start = if middle.is_empty() { 0 } else { (width - middle.len()) / 2 };
    let left = format!("{low:middle_start$}{middle}");
    let gap = " ".repeat(width - left.width() - high.width());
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
