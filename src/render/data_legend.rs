//! The legend for the colours and sizes of the user's features and rasters. It is drawn on the map
//! and not in the sidebar, so that every export includes it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::markers::dot_of;
use crate::cells::{Colors, Glyphs};
use crate::features::{Classes, Rank};
use crate::layers::Detail;
use crate::paint::Scene;
use crate::text::number::{decimals_for, trimmed};
use crate::text::shortened;
use crate::tiles::{RasterView, Stretch};

const BACKGROUND: [u8; 3] = [28; 3];
const FOREGROUND: [u8; 3] = [238; 3];
/// Widths, in columns.
const MAX_TEXT_WIDTH: usize = 22;
const MAX_UNIT_WIDTH: usize = 12;
const MIN_RAMP_WIDTH: usize = 16;
/// A value that needs more decimals, or is at least this large, is written with an exponent.
const MAX_DECIMALS: usize = 8;
const EXPONENT_FROM: f64 = 1e9;
/// Among more points than this, the greater values hide so many others that the legend must say so.
const MAX_UNCROWDED_POINTS: usize = 20_000;

/// Draws the legend in the lower right corner. Lines that do not fit are left out.
pub(super) fn draw(scene: &Scene, area: Rect, buffer: &mut Buffer) {
    let lines = lines(scene);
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
fn lines(scene: &Scene) -> Vec<Line<'static>> {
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
        for (_, layer) in scene.layers.shown().rev() {
            if let Some(view) = layer.content().raster() {
                lines.extend(ramp_lines(layer.name(), view, scene));
            }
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

/// A title, a bar in the ramp's colours, and the values at the bar's two ends.
fn ramp_lines(name: &str, view: &RasterView, scene: &Scene) -> Vec<Line<'static>> {
    let Some((band, Stretch { low, high }, ramp)) = view.legend() else { return Vec::new() };
    let meaning = &view.raster.bands()[band];
    let title = match &meaning.name {
        Some(own) => format!("{own}, {name}"),
        None if view.raster.band_count() > 1 => format!("band {}, {name}", band + 1),
        None => name.into(),
    };
    // Enough decimals to show a hundredth of the range.
    let decimals = decimals_for((high - low) / 100.0);
    let [low, high] = [low, high].map(|value| {
        if decimals > MAX_DECIMALS || value.abs() >= EXPONENT_FROM {
            format!("{value:.2e}")
        } else {
            trimmed(value, decimals)
        }
    });
    let high = high + &shortened(&meaning.unit_suffix(), MAX_UNIT_WIDTH);
    let width = MIN_RAMP_WIDTH.max(low.len() + high.len() + 1);
    let bar_cell = |column: usize| {
        let color = ramp.color(column as f64 / (width - 1) as f64);
        Span::styled(" ", Style::new().bg(scene.look.colors.nearest(color)))
    };
    vec![
        Line::styled(shortened(&title, width), Style::new().bold()),
        (0..width).map(bar_cell).collect(),
        Line::raw(format!("{low}{high:>0$}", width - low.len())),
    ]
}
