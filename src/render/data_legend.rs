//! What the colours and sizes of the user's features and rasters stand for. It lies on the map, so that
//! every export has it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::markers::dot_of;
use crate::cells::{Colors, Glyphs};
use crate::features::Classes;
use crate::paint::Scene;
use crate::text::number::{decimals_for, trimmed};
use crate::text::shortened;
use crate::tiles::{RasterView, Stretch};

const PAPER: [u8; 3] = [28; 3];
const INK: [u8; 3] = [238; 3];
const WIDEST_TEXT: usize = 22;
const RAMP_WIDTH: usize = 16;

/// In the lower right corner, the uppermost layer's first, as far as there is room.
pub(super) fn draw(scene: &Scene, area: Rect, buffer: &mut Buffer) {
    let lines = lines(scene);
    let width = lines.iter().map(|line| line.width() as u16 + 2).max().unwrap_or(0).min(area.width);
    let height = (lines.len() as u16).min(area.height);
    let corner = Rect::new(area.right() - width, area.bottom() - height, width, height);
    let colors = scene.look.colors;
    let paper = Style::reset().fg(colors.nearest(INK)).bg(colors.nearest(PAPER));
    for (line, row) in lines.iter().zip(corner.rows()) {
        // Half of a wide letter cannot stay beside it.
        if let Some(cell) = buffer.cell_mut((row.x.wrapping_sub(1), row.y))
            && Span::raw(cell.symbol()).width() > 1
        {
            cell.set_char(' ');
        }
        buffer.set_string(row.x, row.y, " ".repeat(width.into()), paper);
        buffer.set_line(row.x + 1, row.y, line, width.saturating_sub(1));
    }
}

fn lines(scene: &Scene) -> Vec<Line<'static>> {
    let colors = scene.look.colors;
    let glyphs = scene.look.glyphs;
    let is_ascii = glyphs == Glyphs::Ascii;
    let mut lines = Vec::new();
    let mut add = |classes: &Classes, sample: &dyn Fn(_) -> (char, [u8; 3])| {
        let heading = if colors == Colors::None { Style::new() } else { Style::new().bold() };
        lines.push(Line::styled(shortened(&classes.field, WIDEST_TEXT), heading));
        for (rank, meaning) in &classes.meanings {
            let (symbol, color) = sample(*rank);
            let meaning = if is_ascii { meaning.replace('≥', ">=") } else { meaning.clone() };
            lines.push(Line::from(vec![
                Span::styled(symbol.to_string(), Style::new().fg(colors.nearest(color))),
                Span::raw(format!(" {}", shortened(&meaning, WIDEST_TEXT))),
            ]));
        }
    };
    for set in scene.layers.shown().rev().filter_map(|(_, layer)| layer.feature_set()) {
        if let Some(classes) = set.color_classes().filter(|_| colors != Colors::None) {
            add(classes, &|rank| (if is_ascii { '#' } else { '■' }, classes.color(rank)));
        }
        if let Some(classes) = set.size_classes() {
            add(classes, &|rank| (dot_of(classes.size(rank), glyphs), INK));
        }
    }
    for (_, layer) in scene.layers.shown().rev().filter(|_| colors != Colors::None) {
        lines.extend(
            layer.raster().into_iter().flat_map(|view| ramp_lines(layer.name(), view, scene)),
        );
    }
    lines
}

/// A bar of the ramp's colours, with the values at its ends.
fn ramp_lines(name: &str, view: &RasterView, scene: &Scene) -> Vec<Line<'static>> {
    let Some((band, Stretch { low, high }, ramp)) = view.key() else { return Vec::new() };
    let title = if view.raster.band_count() > 1 {
        format!("band {}, {name}", band + 1)
    } else {
        name.into()
    };
    let decimals = decimals_for((high - low) / 100.0);
    let [low, high] = [low, high].map(|value| {
        if decimals > 8 || value.abs() >= 1e9 {
            format!("{value:.2e}")
        } else {
            trimmed(value, decimals)
        }
    });
    let width = RAMP_WIDTH.max(low.len() + high.len() + 1);
    let step = |at: usize| {
        Span::styled(
            " ",
            Style::new().bg(scene.look.colors.nearest(ramp.color(at as f64 / (width - 1) as f64))),
        )
    };
    vec![
        Line::styled(shortened(&title, width), Style::new().bold()),
        Line::from_iter((0..width).map(step)),
        Line::raw(format!("{low}{high:>0$}", width - low.len())),
    ]
}
