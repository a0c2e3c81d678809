//! The legend for the colours and sizes of the user's features and rasters. It is drawn on the map
//! and not in the sidebar, so that every export includes it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::in_view::ClassesInView;
use super::markers::dot_of;
use super::raster_legend;
use crate::cells::{Colors, Glyphs};
use crate::features::{Classes, Rank};
use crate::layers::Detail;
use crate::paint::Scene;
use crate::text::shortened;

const BACKGROUND: [u8; 3] = [28; 3];
const FOREGROUND: [u8; 3] = [238; 3];
/// In columns.
const MAX_TEXT_WIDTH: usize = 22;
/// A ramp takes this many rows.
const MIN_RASTER_ROWS: usize = 3;
/// Among more points than this, the greater values hide so many others that the legend must say so.
const MAX_UNCROWDED_POINTS: usize = 20_000;

/// Draws the legend in the lower right corner. Lines that do not fit are left out.
pub(super) fn draw(scene: &Scene, in_view: &ClassesInView, area: Rect, buffer: &mut Buffer) {
    let lines = lines(scene, in_view, area);
    let width = lines.iter().map(|line| line.width() as u16 + 2).max().unwrap_or(0).min(area.width);
    let height = (lines.len() as u16).min(area.height);
    let corner = Rect::new(area.right() - width, area.bottom() - height, width, height);
    let colors = scene.look.colors;
    let style = Style::reset().fg(colors.nearest(FOREGROUND)).bg(colors.nearest(BACKGROUND));
    for (line, row) in lines.iter().zip(corner.rows()) {
        // A double-width character just left of the legend would lose its right half, so it is
        // erased.
        if let Some(cell) = buffer.cell_mut((row.x.wrapping_sub(1), row.y))
            && Span::raw(cell.symbol()).width() > 1
        {
            cell.set_char(' ');
        }
        buffer.set_string(row.x, row.y, " ".repeat(width.into()), style);
        buffer.set_line(row.x + 1, row.y, line, width.saturating_sub(1));
    }
}

/// The classes of the feature layers and then the colour ramps of the rasters, each from the top
/// layer down.
fn lines(scene: &Scene, in_view: &ClassesInView, area: Rect) -> Vec<Line<'static>> {
    let glyphs = scene.look.glyphs;
    let has_colors = scene.look.colors != Colors::None;
    let swatch = if glyphs == Glyphs::Ascii { '#' } else { '■' };
    let mut lines = Vec::new();
    for (_, layer) in scene.layers.shown().rev() {
        let Some(set) = layer.feature_set() else { continue };
        let first_line = lines.len();
        if has_colors && let Some(classes) = set.styled().color_classes() {
            lines.extend(class_lines(classes, scene, |rank| (swatch, classes.color(rank))));
            if classes.is_ordered && set.point_count() > MAX_UNCROWDED_POINTS {
                lines.push(Line::raw("highest on top"));
            }
        }
        if let Some(classes) = set.styled().size_classes() {
            lines.extend(class_lines(classes, scene, |rank| {
                (dot_of(classes.size(rank), glyphs), FOREGROUND)
            }));
        }
        let is_sample =
            layer.supply.coverage().is_some_and(|coverage| coverage.detail == Detail::Sample);
        if is_sample && lines.len() > first_line {
            lines.push(Line::raw("from a sample"));
        }
    }
    if has_colors {
        // The legends of the rasters must leave most of the map free.
        let room = usize::from(area.height * 2 / 3).max(MIN_RASTER_ROWS);
        let first_line = lines.len();
        for (id, layer) in scene.layers.shown().rev() {
            let Some(view) = layer.content().raster() else { continue };
            let rows = room.saturating_sub(lines.len() - first_line);
            if rows < MIN_RASTER_ROWS {
                break;
            }
            lines.extend(raster_legend::lines(
                layer.name(),
                view,
                in_view.of(id),
                rows,
                scene.look,
            ));
        }
    }
    lines
}

/// The attribute's name, and a line for each class. `sample` gives a class's symbol and colour.
fn class_lines(
    classes: &Classes,
    scene: &Scene,
    sample: impl Fn(Rank) -> (char, [u8; 3]),
) -> Vec<Line<'static>> {
    let colors = scene.look.colors;
    let is_ascii = scene.look.glyphs == Glyphs::Ascii;
    let heading = if colors == Colors::None { Style::new() } else { Style::new().bold() };
    let mut lines = vec![Line::styled(shortened(&classes.field, MAX_TEXT_WIDTH), heading)];
    for (rank, meaning) in &classes.legend_entries {
        let (symbol, color) = sample(*rank);
        let meaning = if is_ascii { meaning.replace('≥', ">=") } else { meaning.clone() };
        lines.push(Line::from(vec![
            Span::styled(symbol.to_string(), Style::new().fg(colors.nearest(color))),
            Span::raw(format!(" {}", shortened(&meaning, MAX_TEXT_WIDTH))),
        ]));
    }
    lines
}
