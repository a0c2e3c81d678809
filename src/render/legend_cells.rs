//! Draws the legend of the user's data in a corner of the map. It is not in the sidebar, so that
//! printed maps have it too.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::corners::{Corner, cells_with_data};
use super::data_legend;
use super::in_view::ClassesInView;
use super::markers::dot_of;
use crate::cells::{Colors, Glyphs};
use crate::paint::{Look, Scene};
use crate::style::legend::{Body, ColorBar, Entry, Section};
use crate::text::shortened;

const BACKGROUND: [u8; 3] = [28; 3];
const FOREGROUND: [u8; 3] = [238; 3];
/// Widths, in columns.
const MAX_TEXT_WIDTH: usize = 26;
const MAX_UNIT_WIDTH: usize = 12;
const MIN_BAR_WIDTH: usize = 16;
/// A colour bar takes this many rows.
const MIN_SECTION_ROWS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LegendPlace {
    /// For a map that moves, where a legend that changed corners would be hard to follow.
    LowerRight,
    /// The corner in which it hides least of the user's data.
    EmptiestCorner,
}

/// Lines that do not fit are left out.
pub(super) fn draw(
    scene: &Scene,
    in_view: &ClassesInView,
    area: Rect,
    place: LegendPlace,
    buffer: &mut Buffer,
) {
    let lines = lines(scene, in_view, area);
    let width = lines.iter().map(|line| line.width() as u16 + 2).max().unwrap_or(0).min(area.width);
    let height = (lines.len() as u16).min(area.height);
    let corner = corner_for(Size::new(width, height), place, scene, area);
    let colors = scene.look.colors;
    let style = Style::reset().fg(colors.nearest(FOREGROUND)).bg(colors.nearest(BACKGROUND));
    for (line, row) in lines.iter().zip(corner.rows()) {
        // A double-width character just left of the legend would lose its right half, so it is
        // erased.
        if let Some(cell) = buffer.cell_mut((row.x.wrapping_sub(1), row.y))
            && cell.symbol().width() > 1
        {
            cell.set_char(' ');
        }
        buffer.set_string(row.x, row.y, " ".repeat(width.into()), style);
        buffer.set_line(row.x + 1, row.y, line, width.saturating_sub(1));
    }
}

fn corner_for(size: Size, place: LegendPlace, scene: &Scene, area: Rect) -> Rect {
    let corners = Corner::ALL.map(|corner| corner.cells(size, area));
    if place == LegendPlace::LowerRight {
        return corners[0];
    }
    let hidden_cells = |&cells: &Rect| cells_with_data(cells, scene, area);
    corners.into_iter().min_by_key(hidden_cells).unwrap_or(corners[0])
}

fn lines(scene: &Scene, in_view: &ClassesInView, area: Rect) -> Vec<Line<'static>> {
    // The legend must leave most of the map free, so no colour bar goes beyond these rows.
    let room = usize::from(area.height * 2 / 3).max(MIN_SECTION_ROWS);
    let mut lines = Vec::new();
    for section in data_legend::sections(scene, in_view, room - 1) {
        let is_bar = matches!(section.body, Body::Bar(_));
        if !is_bar || lines.len() + MIN_SECTION_ROWS <= room {
            lines.extend(section_lines(&section, scene.look));
        }
    }
    lines
}

fn section_lines(section: &Section, look: &Look) -> Vec<Line<'static>> {
    let title = shortened(&section.title, MAX_TEXT_WIDTH);
    let body = match &section.body {
        Body::Entries(entries) => entries.iter().map(|entry| entry_line(entry, look)).collect(),
        Body::Bar(bar) => bar_lines(bar, title.width(), look),
    };
    let heading = if look.colors == Colors::None { Style::new() } else { Style::new().bold() };
    let remarks = section.remarks.iter().map(|remark| Line::raw(remark.clone()));
    [Line::styled(title, heading)].into_iter().chain(body).chain(remarks).collect()
}

fn entry_line(Entry { swatch, label }: &Entry, look: &Look) -> Line<'static> {
    let is_ascii = look.glyphs == Glyphs::Ascii;
    // A cell shows a colour best in a square, whatever the shape on the map. A size is shown in the
    // colour of the text, because a small dot in a dark colour would be lost.
    let (symbol, color) = match swatch.size_class {
        Some(size) => (dot_of(size, look.glyphs), FOREGROUND),
        None => (if is_ascii { '#' } else { '■' }, swatch.color.unwrap_or(FOREGROUND)),
    };
    let label =
        if is_ascii { label.replace('≥', ">=").replace('≤', "<=") } else { label.clone() };
    Line::from(vec![
        Span::styled(symbol.to_string(), Style::new().fg(look.colors.nearest(color))),
        Span::raw(format!(" {}", shortened(&label, MAX_TEXT_WIDTH))),
    ])
}

/// The bar, and the values along it.
fn bar_lines(bar: &ColorBar, min_width: usize, look: &Look) -> Vec<Line<'static>> {
    let [low, high] = &bar.ends;
    let high = format!("{high} {}", shortened(&bar.unit, MAX_UNIT_WIDTH - 1));
    let high = high.trim_end();
    let middle = bar.middle.as_deref().unwrap_or_default();
    let ends = if middle.is_empty() {
        low.width() + high.width() + 1
    } else {
        2 * (low.width().max(high.width()) + 1) + middle.len()
    };
    let width = MIN_BAR_WIDTH.max(ends).max(min_width);
    let bar_cell = |column: usize| {
        let color = bar.color_at(column as f64 / (width - 1) as f64);
        Span::styled(" ", Style::new().bg(look.colors.nearest(color)))
    };
    let middle_start = if middle.is_empty() { 0 } else { (width - middle.len()) / 2 };
    let left = format!("{low:middle_start$}{middle}");
    let gap = " ".repeat(width - left.width() - high.width());
    vec![(0..width).map(bar_cell).collect(), Line::raw(left + &gap + high)]
}
