//! The fitted cells of the chunks in and around the pane. A chunk is painted again only
//! when something that lies in it changes.

use std::collections::HashMap;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::style::Modifier;
use rayon::prelude::*;

use super::level::{frame_level, source_level};
use super::viewport::Viewport;
use super::{image, markers};
use crate::cells::{self, Block, Colors, Glyphs};
use crate::coords::{Sheet, SheetBox, SheetCell};
use crate::graphics::{self, Picture, PixelGrid};
use crate::layers::{LayerId, Touched};
use crate::paint::{Chunk, ChunkId, Contents, Grid, Look, Purpose, Resolution, Rules, Scene};

/// Chunks this many cells outside the pane are kept, for a drag that comes back.
const KEPT_MARGIN: i64 = 32;

pub(super) struct Piece {
    pub chunk: Chunk,
    /// The level of 256-pixel tiles that suits it.
    pub level: i32,
    /// The fingerprint of the contents that `blocks` show; `None` if they are out of date.
    painted: Option<u64>,
    shows_world: bool,
    /// Whether its blocks are in the theme's own colours.
    is_flat: bool,
    /// The blocks without their markers, which can so move with no painting. Empty for pixels.
    ground: Vec<Block>,
    has_stale_markers: bool,
    blocks: Vec<Block>,
    /// What shows through the blocks, where the terminal has graphics.
    picture: Option<Arc<graphics::Piece>>,
}

/// The part of a look that every chunk depends on.
#[derive(PartialEq)]
struct Style {
    rules: Arc<Rules>,
    grid: Grid,
    glyphs: Glyphs,
    colors: Colors,
    pixels: Option<PixelGrid>,
    is_thrifty: bool,
}

/// The state of one layer that shows.
#[derive(PartialEq)]
struct Version {
    id: LayerId,
    revision: u64,
    /// Rises as tiles come.
    generation: u64,
}

#[derive(Default)]
pub(super) struct ChunkCache {
    sheet: Option<Sheet>,
    window: SheetBox,
    pieces: HashMap<ChunkId, Piece>,
    style: Option<Style>,
    /// The layers as they were at the last refresh.
    versions: Vec<Version>,
    has_moved: bool,
    #[cfg(test)]
    pub painted_count: usize,
}

impl Piece {
    fn new(chunk: Chunk) -> Self {
        Self {
            chunk,
            level: 0,
            painted: None,
            shows_world: false,
            is_flat: false,
            ground: Vec::new(),
            has_stale_markers: false,
            blocks: Vec::new(),
            picture: None,
        }
    }

    pub fn contents<'a>(&self, scene: &Scene<'a>) -> Contents<'a> {
        self.chunk.contents(scene, |tiles| {
            let z = tiles.info().and_then(|info| source_level(&info, self.level, scene.look));
            z.map(|z| tiles.cover(&self.chunk.spots(self.chunk.cells(), z))).unwrap_or_default()
        })
    }

    fn paint(&mut self, scene: &Scene, contents: &Contents) {
        let look = scene.look;
        // A style that was made for pixels has lines too fine for a cell to show unmixed.
        let needs_blends = scene.rules.maplibre.is_some() && look.pixels.is_none();
        self.is_flat = !needs_blends
            && contents.is_flat(look.pixels.map_or(look.colors, |_| Colors::TrueColor));
        if let Some(grid) = look.pixels {
            let (piece, blocks) = image::piece(scene, &self.chunk, contents, grid, self.is_flat);
            self.picture = Some(Arc::new(piece));
            self.ground = Vec::new();
            self.blocks = blocks;
        } else {
            (self.picture, self.ground) = (None, self.fit(scene, contents));
            self.stamp(scene, contents);
        }
        self.painted = Some(contents.fingerprint());
        self.shows_world = contents.has_world();
    }

    fn fit(&self, scene: &Scene, contents: &Contents) -> Vec<Block> {
        let look = scene.look;
        let purpose = if self.is_flat { Purpose::Inks } else { Purpose::Blends };
        let resolution = Resolution::for_glyphs(cells::SAMPLES, purpose);
        let canvas = self.chunk.paint(scene, contents, resolution);
        let columns = canvas.width / cells::SAMPLES;
        let fit = match (self.is_flat, look.is_thrifty) {
            (true, _) => cells::fit_inks,
            (false, true) => cells::fit_thriftily,
            (false, false) => cells::fit,
        };
        let mut blocks = fit(&canvas.pixels, columns, look.glyphs, look.colors);
        if look.colors == Colors::None {
            let lines = self.chunk.paint_plain_lines(contents, resolution);
            cells::ink_lines(&mut blocks, &lines.pixels, columns, look.glyphs);
        }
        blocks
    }

    fn stamp(&mut self, scene: &Scene, contents: &Contents) {
        self.blocks.clone_from(&self.ground);
        for (block, points) in self.blocks.iter_mut().zip(self.chunk.points(scene, contents)) {
            markers::stamp(block, points, scene.look);
        }
    }
}

impl ChunkCache {
    pub fn is_for(&self, sheet: &Sheet) -> bool {
        self.sheet.as_ref() == Some(sheet)
    }

    /// Moves the window, and lays out the chunks that came into it.
    pub fn lay_out(&mut self, scene: &Scene) {
        let kept = scene.window.inflate(KEPT_MARGIN, KEPT_MARGIN / 2);
        self.pieces.retain(|id, _| id.cells().intersects(&kept));
        let new: Vec<_> =
            ChunkId::covering(scene.window).filter(|id| !self.pieces.contains_key(id)).collect();
        let lay_out = |id| (id, Piece::new(Chunk::new(&scene.sheet, id)));
        self.pieces.par_extend(new.into_par_iter().with_min_len(8).map(lay_out));
        self.sheet.get_or_insert_with(|| scene.sheet.clone());
        self.window = scene.window;
        self.has_moved = true;

        let level = frame_level(scene, self.in_window().map(|piece| &piece.chunk));
        self.in_window_mut().for_each(|piece| piece.level = piece.chunk.level(level));
    }

    pub fn in_window(&self) -> impl Iterator<Item = &Piece> {
        ChunkId::covering(self.window).filter_map(|id| self.pieces.get(&id))
    }

    fn in_window_mut(&mut self) -> impl Iterator<Item = &mut Piece> {
        let window = self.window;
        self.pieces.values_mut().filter(move |piece| piece.chunk.cells().intersects(&window))
    }

    /// Paints and fits the chunks in the window that are new or out of date.
    pub fn refresh(&mut self, scene: &Scene) {
        let has_changed = self.take_in_style(scene) | self.take_in_layers(scene);
        let mut stale = Vec::new();
        if std::mem::take(&mut self.has_moved) || has_changed {
            for piece in self.in_window_mut() {
                let contents = piece.contents(scene);
                piece.painted.take_if(|painted| *painted != contents.fingerprint());
                if std::mem::take(&mut piece.has_stale_markers) || piece.painted.is_none() {
                    stale.push((piece, contents));
                }
            }
        }
        let _count = stale.len();
        stale.into_par_iter().for_each(|(piece, contents)| match piece.painted {
            Some(_) if !piece.ground.is_empty() => piece.stamp(scene, &contents),
            _ => piece.paint(scene, &contents),
        });
        #[cfg(test)]
        (self.painted_count = _count);
    }

    /// Returns whether it has changed.
    fn take_in_style(&mut self, scene: &Scene) -> bool {
        let &Look { grid, glyphs, colors, pixels, is_thrifty, .. } = scene.look;
        let rules = scene.rules.clone();
        let style = Some(Style { rules, grid, glyphs, colors, pixels, is_thrifty });
        let is_new = self.style != style;
        if is_new {
            self.pieces.values_mut().for_each(|piece| piece.painted = None);
            self.style = style;
        }
        is_new
    }

    /// Marks the chunks in which features were edited, and returns whether any layer has
    /// changed. All other changes show in a chunk's fingerprint.
    fn take_in_layers(&mut self, scene: &Scene) -> bool {
        let mut versions = Vec::with_capacity(self.versions.len());
        for (id, layer) in scene.layers.shown() {
            let store = layer.tile_set().and_then(|tiles| tiles.store.as_ref());
            let generation = store.map_or(0, |store| store.generation());
            versions.push(Version { id, revision: layer.revision(), generation });
            let seen = self.versions.iter().find(|old| old.id == id).map(|old| old.revision);
            let Some(seen) = seen.filter(|&seen| seen != layer.revision()) else { continue };
            let [points, shapes] = layer.edits_since(seen);
            for piece in self.pieces.values_mut() {
                let reaches = |touched: &Touched| match touched {
                    Touched::Parts(parts) => piece.chunk.may_show_any(parts),
                    Touched::Everything => true,
                };
                piece.has_stale_markers |= reaches(&points);
                piece.painted.take_if(|_| reaches(&shapes));
            }
        }
        std::mem::replace(&mut self.versions, versions) != self.versions
    }

    /// `None` where the window is drawn in glyphs.
    pub fn picture(&self) -> Option<Picture> {
        let pieces = self.in_window().map(|piece| piece.picture.clone());
        let pieces = pieces.collect::<Option<Vec<_>>>().filter(|pieces| !pieces.is_empty())?;
        Some(Picture::new(pieces, self.window.to_untyped()))
    }

    pub fn shows_world(&self) -> bool {
        self.in_window().any(|piece| piece.shows_world)
    }

    pub fn is_flat_at(&self, cell: SheetCell) -> bool {
        self.pieces.get(&ChunkId::containing(cell)).is_some_and(|piece| piece.is_flat)
    }

    pub fn block(&self, cell: SheetCell) -> Option<&Block> {
        let id = ChunkId::containing(cell);
        let within = cell - id.cells().min;
        let index = within.y * id.cells().width() + within.x;
        self.pieces.get(&id)?.blocks.get(index as usize)
    }

    pub fn copy_to(&self, viewport: Viewport, buffer: &mut Buffer) {
        for piece in self.in_window() {
            let cells = piece.chunk.cells();
            let Some(part) = cells.intersection(&viewport.window) else { continue };
            for (y, row) in cells.y_range().zip(piece.blocks.chunks(cells.width() as usize)) {
                let Some(first) = viewport.on_screen(SheetCell::new(part.min.x, y)) else {
                    continue;
                };
                let blocks = &row[(part.min.x - cells.min.x) as usize..][..part.width() as usize];
                let start = buffer.index_of(first.x, first.y);
                for (cell, block) in buffer.content[start..].iter_mut().zip(blocks) {
                    cell.set_char(block.glyph).set_fg(block.fg).set_bg(block.bg);
                    cell.modifier = Modifier::empty();
                }
            }
        }
    }
}
