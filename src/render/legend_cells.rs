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
/// The legend takes at most a third of the rows of a smaller map, and two thirds of a larger one.
const MIN_ROWS_OF_LARGE_MAP: usize = 30;
/// The columns to the left and the right of the text.
const MARGINS: usize = 2;
/// What separates two items of a strip.
const GAP: &str = "  ";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LegendPlace {
    /// For a map that moves, where a legend that changed corners would be hard to follow.
    LowerRight,
    /// The corner in which it hides least of the user's data.
    EmptiestCorner,
}

/// The legend, laid out and placed.
pub(super) struct LegendBox {
    lines: Vec<Line<'static>>,
    pub cells: Rect,
}

impl LegendBox {
    pub fn new(scene: &Scene, in_view: &ClassesInView, area: Rect, place: LegendPlace) -> Self {
        let lines = lines(scene, in_view, area);
        let widest = lines.iter().map(|line| (line.width() + MARGINS) as u16).max().unwrap_or(0);
        let size = Size::new(widest.min(area.width), (lines.len() as u16).min(area.height));
        Self { cells: corner_for(size, place, scene, area), lines }
    }

    pub fn draw(&self, look: &Look, buffer: &mut Buffer) {
        let colors = look.colors;
        let style = Style::reset().fg(colors.nearest(FOREGROUND)).bg(colors.nearest(BACKGROUND));
        for (line, row) in self.lines.iter().zip(self.cells.rows()) {
            // A double-width character just left of the legend would lose its right half, so it is
            // erased.
            if let Some(cell) = buffer.cell_mut((row.x.wrapping_sub(1), row.y))
                && cell.symbol().width() > 1
            {
                cell.set_char(' ');
            }
            buffer.set_string(row.x, row.y, " ".repeat(row.width.into()), style);
            buffer.set_line(row.x + 1, row.y, line, row.width.saturating_sub(1));
        }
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

/// A column of entries, or a strip of them if the column would be too tall for the map.
fn lines(scene: &Scene, in_view: &ClassesInView, area: Rect) -> Vec<Line<'static>> {
    let rows = usize::from(area.height);
    let max_classes = (rows * 2 / 3).max(MIN_SECTION_ROWS) - 1;
    let sections = data_legend::sections(scene, in_view, max_classes);
    let column: Vec<_> =
        sections.iter().flat_map(|section| section_lines(section, scene.look)).collect();
    let strip_rows = (rows / 3).max(MIN_SECTION_ROWS);
    let column_rows = if rows < MIN_ROWS_OF_LARGE_MAP { strip_rows } else { max_classes + 1 };
    if column.len() <= column_rows {
        return column;
    }
    let width = usize::from(area.width).saturating_sub(MARGINS);
    let items: Vec<_> = sections.iter().map(|section| strip_items(section, scene.look)).collect();
    strip(&items, width, strip_rows)
}

/// Sets the items of each section side by side, in lines of at most `width` columns. If there are
/// too many, the last line says how many are left out.
fn strip(sections: &[Vec<Line<'static>>], width: usize, max_rows: usize) -> Vec<Line<'static>> {
    let mut rows: Vec<Vec<Line>> = Vec::new();
    let width_of = |row: &[Line]| row.iter().map(|item| item.width() + GAP.len()).sum::<usize>();
    for items in sections {
        for (index, item) in items.iter().enumerate() {
            match rows.last_mut() {
                Some(row) if index > 0 && width_of(row) + item.width() <= width => {
                    row.push(item.clone());
                }
                _ => rows.push(vec![item.clone()]),
            }
        }
    }
    if rows.len() > max_rows {
        let left_out: usize = rows.drain(max_rows - 1..).map(|row| row.len()).sum();
        rows.push(vec![Line::raw(format!("+{left_out} more, in a larger window"))]);
    }
    let joined = |row: Vec<Line<'static>>| {
        let spans = row.into_iter().flat_map(|item| [Span::raw(GAP)].into_iter().chain(item.spans));
        spans.skip(1).collect()
    };
    rows.into_iter().map(joined).collect()
}

/// The title, the entries and the remarks of a section. A colour bar is one item, between its values.
fn strip_items(section: &Section, look: &Look) -> Vec<Line<'static>> {
    let Body::Bar(bar) = &section.body else { return section_lines(section, look) };
    let [low, high] = &bar.ends;
    let cells = bar_cells(bar, MIN_BAR_WIDTH, look);
    let (lower, upper) = cells.split_at(MIN_BAR_WIDTH / 2);
    let mut line = Line::raw(format!("{low} "));
    line.extend(lower.to_vec());
    line.extend(bar.middle.iter().map(|middle| Span::raw(format!(" {middle} "))));
    line.extend(upper.to_vec());
    line.push_span(format!(" {}", with_unit(high, bar)));
    [title_line(section, look), line].into_iter().chain(remark_lines(section)).collect()
}

fn title_line(section: &Section, look: &Look) -> Line<'static> {
    let style = if look.colors == Colors::None { Style::new() } else { Style::new().bold() };
    Span::styled(shortened(&section.title, MAX_TEXT_WIDTH), style).into()
}

fn remark_lines(section: &Section) -> impl Iterator<Item = Line<'static>> {
    section.remarks.iter().map(|remark| Line::raw(remark.clone()))
}

fn section_lines(section: &Section, look: &Look) -> Vec<Line<'static>> {
    let title = title_line(section, look);
    let body = match &section.body {
        Body::Entries(entries) => entries.iter().map(|entry| entry_line(entry, look)).collect(),
        Body::Bar(bar) => bar_lines(bar, title.width(), look),
    };
    [title].into_iter().chain(body).chain(remark_lines(section)).collect()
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
    let high = &with_unit(high, bar);
    let middle = bar.middle.as_deref().unwrap_or_default();
    let ends = if middle.is_empty() {
        low.width() + high.width() + 1
    } else {
        2 * (low.width().max(high.width()) + 1) + middle.len()
    };
    let width = MIN_BAR_WIDTH.max(ends).max(min_width);
    let middle_start = if middle.is_empty() { 0 } else { (width - middle.len()) / 2 };
    let left = format!("{low:middle_start$}{middle}");
    let gap = " ".repeat(width - left.width() - high.width());
    vec![bar_cells(bar, width, look).into(), Line::raw(left + &gap + high)]
}

fn with_unit(value: &str, bar: &ColorBar) -> String {
    format!("{value} {}", shortened(&bar.unit, MAX_UNIT_WIDTH - 1)).trim_end().into()
}

fn bar_cells(bar: &ColorBar, width: usize, look: &Look) -> Vec<Span<'static>> {
    let cell = |column: usize| {
        let color = bar.color_at(column as f64 / (width - 1) as f64);
        Span::styled(" ", Style::new().bg(look.colors.nearest(color)))
    };
    (0..width).map(cell).collect()
}
