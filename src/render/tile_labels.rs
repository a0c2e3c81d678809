//! Writes each tile's address and size on the tile grid, and fills the tiles that have not loaded
//! with a pattern of characters.

use std::collections::{BTreeMap, HashMap};

use euclid::{Box2D, size2, vec2};
use unicode_width::UnicodeWidthStr;

use super::cache::ChunkCache;
use super::tile_grid::GridSubject;
use super::viewport::Viewport;
use super::{Ink, TextOverlay};
use crate::coords::{SheetBox, SheetCell};
use crate::paint::{Look, Scene, TileMark};
use crate::text::number::grouped;
use crate::text::{clean, shortened};
use crate::tiles::{TileSpot, TileState, USUAL_LIMIT_BYTES};

const MAX_CAUSE_WIDTH: usize = 28;
/// The columns between two characters of a pattern.
const PATTERN_COLUMNS: i64 = 4;

struct TileLabel {
    cells: SheetBox,
    lines: Vec<String>,
    mark: TileMark,
}

#[derive(Default)]
pub(super) struct TileLabels {
    labels: Vec<TileLabel>,
    patterns: Vec<(SheetCell, &'static str)>,
}

impl TileLabels {
    pub fn place(scene: &Scene, chunks: &ChunkCache) -> Self {
        let mut placed = Self::default();
        let Some(subject) = GridSubject::of(scene) else { return placed };
        let cells_by_tile = cells_by_tile(scene, chunks, &subject);
        let tile_by_cell: HashMap<_, _> = cells_by_tile
            .iter()
            .flat_map(|(&spot, cells)| cells.iter().map(move |&cell| (cell, spot)))
            .collect();
        for (spot, cells) in cells_by_tile {
            let state = subject.state_of(spot);
            let mark = state.as_ref().map(TileMark::of).unwrap_or_default();
            let patterns = cells.iter().filter_map(|&cell| Some((cell, pattern_at(cell, mark)?)));
            placed.patterns.extend(patterns);

            let is_in_tile = |cell: SheetCell| tile_by_cell.get(&cell) == Some(&spot);
            let mut lines = vec![spot.id().to_string()];
            lines.extend(state.iter().flat_map(status_lines));
            // A label that does not fit loses lines from its end.
            let mut shorter = (1..=lines.len()).rev().map(|count| &lines[..count]);
            placed.labels.extend(shorter.find_map(|lines| {
                Some(TileLabel {
                    cells: room_for(lines, &cells, is_in_tile)?,
                    lines: lines.into(),
                    mark,
                })
            }));
        }
        placed
    }

    /// The cells that the labels cover.
    pub fn boxes(&self) -> Vec<SheetBox> {
        self.labels.iter().map(|label| label.cells).collect()
    }

    /// In a picture, the patterns are painted instead.
    pub fn write_patterns(&self, look: &Look, viewport: Viewport, overlay: &mut TextOverlay) {
        if look.pixels.is_some() || look.is_for_export {
            return;
        }
        for &(cell, pattern) in &self.patterns {
            if let Some(at) = viewport.on_screen(cell).filter(|&at| !overlay.is_occupied(at)) {
                overlay.write(at, pattern, Ink::GRID);
            }
        }
    }

    pub fn write(&self, overlay: &mut TextOverlay) {
        for TileLabel { cells, lines, mark } in &self.labels {
            overlay.write_box(*cells, lines, mark.color());
        }
    }
}

/// The cells of the window that each tile has, from the tile's centre outward.
fn cells_by_tile(
    scene: &Scene,
    chunks: &ChunkCache,
    subject: &GridSubject,
) -> BTreeMap<TileSpot, Vec<SheetCell>> {
    let mut by_tile = BTreeMap::<_, Vec<_>>::new();
    for cached in chunks.in_window() {
        let Some(level) = subject.level_for(cached.level) else { continue };
        let part = cached.chunk.cells().intersection_unchecked(&scene.window);
        for cell in part.y_range().flat_map(|y| part.x_range().map(move |x| SheetCell::new(x, y))) {
            let point = scene.sheet.mercator_at(cell.to_f64() + vec2(0.5, 0.5));
            let Some(point) = point.filter(|point| (0.0..1.0).contains(&point.y)) else { continue };
            let spot = TileSpot::at(point, level);
            by_tile
                .entry(spot)
                .or_default()
                .push((point.distance_to(spot.extent().center()), cell));
        }
    }
    let sorted = |(spot, mut cells): (TileSpot, Vec<(f64, SheetCell)>)| {
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        (spot, cells.into_iter().map(|(_, cell)| cell).collect())
    };
    by_tile.into_iter().map(sorted).collect()
}

/// The first box around one of `cells` that holds the lines and lies in the tile. A box that keeps
/// clear of the tile's border is preferred.
fn room_for(
    lines: &[String],
    cells: &[SheetCell],
    is_in_tile: impl Fn(SheetCell) -> bool,
) -> Option<SheetBox> {
    let width = lines.iter().map(|line| line.width()).max()? as i64 + 2;
    let size = size2(width, lines.len() as i64);
    let around = |&cell: &SheetCell| Box2D::from_origin_and_size(cell - size.to_vector() / 2, size);
    let fits = |room: SheetBox| {
        let ends = [room.min.x, room.max.x - 1];
        room.y_range().all(|y| ends.iter().all(|&x| is_in_tile(SheetCell::new(x, y))))
    };
    let mut boxes = cells.iter().map(around);
    boxes.clone().find(|room| fits(room.inflate(1, 1))).or_else(|| boxes.find(|&room| fits(room)))
}

/// What a label says under the tile's address.
fn status_lines(state: &TileState) -> Vec<String> {
    let word = match state {
        TileState::Loaded(tile) => {
            let size = tile.stored_bytes.map(|bytes| format!("{} B", grouped(bytes as f64)));
            return match size {
                Some(size) if tile.is_oversized() => {
                    vec![format!("{size} !"), format!("over {} KB", USUAL_LIMIT_BYTES / 1000)]
                }
                Some(size) if tile.is_empty() => vec![format!("empty, {size}")],
                None if tile.is_empty() => vec!["empty".into()],
                size => size.into_iter().collect(),
            };
        }
        TileState::Failed(error) => {
            return vec!["failed".into(), shortened(&clean(&error.to_string()), MAX_CAUSE_WIDTH)];
        }
        TileState::Missing { was_forbidden: true } => "missing (403)",
        TileState::Missing { .. } => "missing",
        TileState::OutOfBounds => "out of bounds",
        TileState::Loading => "loading",
        TileState::Waiting(_) => "waiting",
        TileState::NotCached => "not cached",
    };
    vec![word.into()]
}

/// The pattern is tied to the sheet, so that it moves with the map.
fn pattern_at(cell: SheetCell, mark: TileMark) -> Option<&'static str> {
    let is_on_diagonal = (cell.x + cell.y).rem_euclid(PATTERN_COLUMNS) == 0;
    let is_on_lattice = (cell.x + 2 * cell.y).rem_euclid(PATTERN_COLUMNS) == 0;
    match mark {
        TileMark::Missing if is_on_diagonal => Some("/"),
        TileMark::Failed if is_on_lattice => Some("x"),
        TileMark::Pending if is_on_lattice && cell.y % 2 == 0 => Some("?"),
        _ => None,
    }
}
