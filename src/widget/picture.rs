//! The fitted cells of the chunks in and around the pane. A chunk is painted
//! again only when the tiles under it change.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use rayon::prelude::*;

use super::Map;
use crate::cells::{self, Block};
use crate::coords::{Camera, Sheet, SheetBox, SheetCell};
use crate::paint::{Chunk, ChunkId, Detail, frame_level, source_level};
use crate::tiles::{Cover, SourceInfo, TileId, TileStore};

/// Chunks this many cells outside the pane are kept, for a drag that comes back.
const KEPT_MARGIN: i64 = 32;

struct Piece {
    chunk: Chunk,
    /// The level of the source that it shows, if it shows the source.
    level: Option<u8>,
    /// The fingerprint of the cover that `blocks` was painted from.
    painted: Option<u64>,
    blocks: Vec<Block>,
}

pub(super) struct Picture {
    pub sheet: Sheet,
    pub window: SheetBox,
    look: Map,
    pieces: HashMap<ChunkId, Piece>,
    /// The store's generation when the window was last brought up to date.
    current_at: Option<u64>,
}

impl Picture {
    pub fn new(sheet: Sheet, look: Map) -> Self {
        Self { sheet, window: SheetBox::zero(), look, pieces: HashMap::new(), current_at: None }
    }

    /// Moves the window, and lays out the chunks that came into it.
    pub fn show(&mut self, window: SheetBox) {
        let kept = window.inflate(KEPT_MARGIN, KEPT_MARGIN / 2);
        self.pieces.retain(|id, _| id.cells().intersects(&kept));
        let new: Vec<_> =
            ChunkId::covering(window).filter(|id| !self.pieces.contains_key(id)).collect();
        let lay_out = |id| {
            (
                id,
                Piece {
                    chunk: Chunk::new(&self.sheet, id),
                    level: None,
                    painted: None,
                    blocks: Vec::new(),
                },
            )
        };
        self.pieces.par_extend(new.into_par_iter().with_min_len(8).map(lay_out));
        (self.window, self.current_at) = (window, None);
    }

    fn in_window(&mut self) -> impl Iterator<Item = (ChunkId, &mut Piece)> {
        let window = self.window;
        self.pieces
            .iter_mut()
            .map(|(id, piece)| (*id, piece))
            .filter(move |(id, _)| id.cells().intersects(&window))
    }

    /// Chooses each chunk's level, and lists the tiles in view from the centre outward.
    pub fn plan(
        &mut self,
        camera: &Camera,
        info: Option<&SourceInfo>,
        detail: Detail,
    ) -> Vec<TileId> {
        let window = self.window;
        let level = frame_level(camera, window, self.in_window().map(|(_, piece)| &piece.chunk));
        let mut tiles = Vec::new();
        for (_, piece) in self.in_window() {
            piece.level =
                info.and_then(|info| source_level(info, piece.chunk.level(level), detail));
            let spots = piece.level.into_iter().flat_map(|z| piece.chunk.spots(window, z));
            tiles.extend(spots.map(|spot| spot.id()));
        }
        let center = camera.center().within_mercator().to_mercator();
        let distance = |id: &TileId| {
            let offset = id.extent().center() - center;
            (offset.x - offset.x.round()).hypot(offset.y)
        };
        tiles.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
        tiles.dedup();
        self.current_at = None;
        tiles
    }

    /// Paints and fits the chunks in the window that are new or out of date.
    pub fn refresh(&mut self, look: &Map, store: Option<&TileStore>) {
        if self.look != *look {
            self.pieces.values_mut().for_each(|piece| piece.painted = None);
            (self.look, self.current_at) = (look.clone(), None);
        }
        let generation = Some(store.map_or(0, TileStore::generation));
        if std::mem::replace(&mut self.current_at, generation) == generation {
            return;
        }
        let stale = self.in_window().filter_map(|(id, piece)| {
            let cover = store
                .zip(piece.level)
                .map(|(store, z)| store.cover(&piece.chunk.spots(id.cells(), z)));
            let cover = cover.unwrap_or_default();
            (piece.painted != Some(cover.fingerprint())).then_some((piece, cover))
        });
        stale.collect::<Vec<_>>().into_par_iter().for_each(|(piece, cover): (_, Cover)| {
            let canvas = piece.chunk.paint(&cover, look.grid, 1);
            piece.blocks =
                cells::fit(&canvas.pixels, canvas.width / cells::SAMPLES, look.glyphs, look.colors);
            piece.painted = Some(cover.fingerprint());
        });
    }

    /// The mean colour of a cell.
    pub fn ground(&self, cell: SheetCell) -> Option<[u8; 3]> {
        let id = ChunkId::containing(cell);
        let within = cell - id.cells().min;
        Some(
            self.pieces
                .get(&id)?
                .blocks
                .get((within.y * id.cells().width() + within.x) as usize)?
                .mean,
        )
    }

    pub fn copy_to(&mut self, area: Rect, buffer: &mut Buffer) {
        let window = self.window;
        for (id, piece) in self.in_window() {
            let (cells, part) = (id.cells(), id.cells().intersection_unchecked(&window));
            for y in part.y_range() {
                let first = (y - cells.min.y) * cells.width() + part.min.x - cells.min.x;
                let blocks = &piece.blocks[first as usize..][..part.width() as usize];
                let start = buffer.index_of(
                    area.x + (part.min.x - window.min.x) as u16,
                    area.y + (y - window.min.y) as u16,
                );
                for (cell, block) in buffer.content[start..].iter_mut().zip(blocks) {
                    cell.set_char(block.glyph).set_fg(block.fg).set_bg(block.bg).modifier =
                        Modifier::empty();
                }
            }
        }
    }
}
