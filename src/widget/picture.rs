//! The fitted cells of the chunks in and around the pane. A chunk is painted
//! again only when the tiles under it change.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use rayon::prelude::*;

use super::feed::Feed;
use super::{Map, markers};
use crate::cells::{self, Block};
use crate::coords::{Camera, Sheet, SheetBox, SheetCell};
use crate::paint::{Canvas, Chunk, ChunkId, Detail, Palette, frame_level, source_level};
use crate::tiles::{Cover, TileId, TileSpot};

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

impl Piece {
    fn cover(&self, feed: &Feed) -> Cover {
        self.level.map(|z| feed.cover(&self.chunk.spots(self.chunk.cells(), z))).unwrap_or_default()
    }
}

pub(super) struct Picture {
    pub sheet: Sheet,
    pub window: SheetBox,
    /// What the pieces were painted and fitted with.
    look: Option<(Map, Palette)>,
    pieces: HashMap<ChunkId, Piece>,
    /// The store's generation when the window was last brought up to date.
    current_at: Option<u64>,
}

impl Picture {
    pub fn new(sheet: Sheet) -> Self {
        Self {
            sheet,
            window: SheetBox::zero(),
            look: None,
            pieces: HashMap::new(),
            current_at: None,
        }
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

    fn in_window(&self) -> impl Iterator<Item = &Piece> {
        ChunkId::covering(self.window).filter_map(|id| self.pieces.get(&id))
    }

    fn in_window_mut(&mut self) -> impl Iterator<Item = &mut Piece> {
        let window = self.window;
        self.pieces.values_mut().filter(move |piece| piece.chunk.cells().intersects(&window))
    }

    /// Asks a feed for the tiles in view, from the centre outward, and returns their
    /// spots. `is_painted` says that this is the feed that the picture shows.
    pub fn request(
        &mut self,
        feed: &Feed,
        camera: &Camera,
        detail: Detail,
        is_painted: bool,
    ) -> Vec<TileSpot> {
        let (window, info, mut spots) = (self.window, feed.info(), Vec::new());
        let frame_level = frame_level(camera, window, self.in_window().map(|piece| &piece.chunk));
        for piece in self.in_window_mut() {
            let level = info
                .as_ref()
                .and_then(|info| source_level(info, piece.chunk.level(frame_level), detail));
            spots.extend(level.into_iter().flat_map(|z| piece.chunk.spots(window, z)));
            piece.level = if is_painted { level } else { piece.level };
        }
        spots.sort_unstable();
        spots.dedup();
        let center = camera.center().within_mercator().to_mercator();
        let distance = |id: &TileId| {
            let offset = id.extent().center() - center;
            (offset.x - offset.x.round()).hypot(offset.y)
        };
        let mut tiles: Vec<_> = spots.iter().map(|spot| spot.id()).collect();
        tiles.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
        tiles.dedup();
        feed.store.iter().for_each(|store| store.want(tiles.clone()));
        spots
    }

    /// Paints and fits the chunks in the window that are new or out of date.
    pub fn refresh(&mut self, look: &Map, palette: &Palette, feed: &Feed) {
        if self
            .look
            .as_ref()
            .is_none_or(|(old_look, old_palette)| old_look != look || old_palette != palette)
        {
            self.pieces.values_mut().for_each(|piece| piece.painted = None);
            (self.look, self.current_at) = (Some((look.clone(), palette.clone())), None);
        }
        let generation = feed.generation();
        if self.current_at.replace(generation) == Some(generation) {
            return;
        }
        let covered = self.in_window_mut().map(|piece| (piece.cover(feed), piece));
        let stale: Vec<_> =
            covered.filter(|(cover, piece)| piece.painted != Some(cover.fingerprint())).collect();
        stale.into_par_iter().for_each(|(cover, piece)| {
            let Canvas { pixels, width, .. } = piece.chunk.paint(&cover, palette, 1);
            piece.blocks = cells::fit(&pixels, width / cells::SAMPLES, look.glyphs, look.colors);
            for (block, tally) in
                piece.blocks.iter_mut().zip(piece.chunk.tally_points(&palette.overlays))
            {
                markers::stamp(block, tally, look);
            }
            piece.painted = Some(cover.fingerprint());
        });
    }

    /// The chunks in the window, with the tiles under each.
    pub fn chunks<'a>(&'a self, feed: &'a Feed) -> impl Iterator<Item = (&'a Chunk, Cover)> {
        self.in_window().map(|piece| (&piece.chunk, piece.cover(feed)))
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

    pub fn copy_to(&self, area: Rect, buffer: &mut Buffer) {
        let window = self.window;
        for piece in self.in_window() {
            let (cells, part) =
                (piece.chunk.cells(), piece.chunk.cells().intersection_unchecked(&window));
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
