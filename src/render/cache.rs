//! Caches the finished cells of the chunks in and around the pane. A chunk is painted again only
//! when something in it changes.

use std::collections::HashMap;
use std::sync::Arc;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Modifier;
use rayon::prelude::*;

use super::level::{frame_level, source_level};
use super::tile_grid::GridSubject;
use super::viewport::Viewport;
use super::{image, markers};
use crate::cells::{self, Block, Colors, Contrast, Glyphs};
use crate::coords::{Sheet, SheetBox, SheetCell};
use crate::graphics::{self, Picture, PixelGrid, SEE_THROUGH, SEE_THROUGH_TEXT};
use crate::layers::{LayerId, Touched};
use crate::paint::{
    Arrow, CALM_SHARE, Chunk, ChunkId, Contents, Grid, Look, Night, Purpose, Resolution, Rules,
    STRONG_SHARE, Scene, Trace, grid_color_on, ink_on,
};
use crate::tiles::Cover;

/// Chunks within this many columns of the pane, or half as many rows, are kept in case a drag comes
/// back.
const KEPT_MARGIN: i64 = 32;

/// Laying out a chunk is quick, so fewer than this are not worth handing to another thread.
const MIN_CHUNKS_PER_THREAD: usize = 8;

/// A chunk, and the result of painting it.
pub(super) struct CachedChunk {
    pub chunk: Chunk,
    /// The level of 256-pixel tiles that suits the chunk.
    pub level: i32,
    /// The fingerprint of the contents that `blocks` show, or `None` if the chunk needs painting.
    painted: Option<u64>,
    shows_world: bool,
    /// Whether the blocks use the theme's exact colours, with no blends.
    is_flat: bool,
    /// The blocks without their markers, so that markers can move without the chunk being painted
    /// again. It is empty when the map is shown as pixels.
    unmarked: Vec<Block>,
    has_stale_markers: bool,
    /// The finished cells, row by row.
    blocks: Vec<Block>,
    /// The image that shows through the blocks, when the map is shown as pixels.
    picture: Option<Arc<graphics::Piece>>,
}

/// The settings that every chunk depends on. If one changes, all chunks are painted again.
#[derive(PartialEq)]
struct Style {
    rules: Arc<Rules>,
    grid: Grid,
    night: Option<Night>,
    glyphs: Glyphs,
    colors: Colors,
    pixels: Option<PixelGrid>,
    is_low_bandwidth: bool,
}

/// The state of one visible layer.
#[derive(PartialEq)]
struct LayerVersion {
    id: LayerId,
    revision: u64,
    /// Increases as tiles arrive.
    generation: u64,
}

#[derive(Default)]
pub(super) struct ChunkCache {
    sheet: Option<Sheet>,
    window: SheetBox,
    chunks: HashMap<ChunkId, CachedChunk>,
    style: Option<Style>,
    /// The layers as they were at the last refresh.
    versions: Vec<LayerVersion>,
    has_moved: bool,
    /// The level of 256-pixel tiles that suits the window as a whole.
    pub level: i32,
    #[cfg(test)]
    pub painted_count: usize,
}

impl CachedChunk {
    fn new(chunk: Chunk) -> Self {
        Self {
            chunk,
            level: 0,
            painted: None,
            shows_world: false,
            is_flat: false,
            unmarked: Vec::new(),
            has_stale_markers: false,
            blocks: Vec::new(),
            picture: None,
        }
    }

    pub fn contents<'a>(&self, scene: &Scene<'a>) -> Contents<'a> {
        let mut contents = self.chunk.contents(scene, |tiles| {
            let info = tiles.info().filter(|info| info.is_drawn_at(scene.chain.camera().scale()));
            let Some(info) = info else { return Cover::default() };
            let Some(z) = source_level(&info, self.level, scene.look) else {
                return Cover::default();
            };
            tiles.cover(&self.chunk.spots(self.chunk.cells(), z))
        });
        contents.tile_grid =
            GridSubject::of(scene).and_then(|subject| subject.grid_in(&self.chunk, self.level));
        contents
    }

    /// Brings a stale chunk up to date. If only its markers have changed, it need not be painted,
    /// unless it is shown as pixels, where the markers are part of the image.
    fn update(&mut self, scene: &Scene, contents: &Contents) {
        let is_in_glyphs = !self.unmarked.is_empty();
        if self.painted.is_some() && is_in_glyphs {
            self.stamp(scene, contents);
        } else {
            self.paint(scene, contents);
        }
        self.has_stale_markers = false;
    }

    fn paint(&mut self, scene: &Scene, contents: &Contents) {
        let look = scene.look;
        // A MapLibre style is made for pixels. Its lines are too fine for a cell to show without
        // blending.
        let needs_blends = scene.rules.maplibre.is_some() && look.pixels.is_none();
        let colors = if look.pixels.is_some() { Colors::TrueColor } else { look.colors };
        let blends_relief = colors == Colors::TrueColor && !scene.rules.has_flat_relief();
        self.is_flat = !needs_blends && contents.is_flat(blends_relief);
        if let Some(grid) = look.pixels {
            let (picture, blocks) =
                image::for_terminal(scene, &self.chunk, contents, grid, self.is_flat);
            self.picture = Some(Arc::new(picture));
            self.unmarked = Vec::new();
            self.blocks = blocks;
        } else {
            self.picture = None;
            self.unmarked = self.fit(scene, contents);
            self.stamp(scene, contents);
        }
        self.painted = Some(contents.fingerprint());
        self.shows_world = contents.has_world();
    }

    /// Paints the chunk, and fits a glyph to each of its cells.
    fn fit(&self, scene: &Scene, contents: &Contents) -> Vec<Block> {
        let look = scene.look;
        let purpose = if self.is_flat { Purpose::FlatGlyphs } else { Purpose::BlendedGlyphs };
        let resolution = Resolution::for_glyphs(cells::SAMPLES, purpose);
        let (mut canvas, traces) = self.chunk.paint(scene, contents, resolution);
        let columns = canvas.width / cells::SAMPLES;
        // A border's cell shows one colour of the map, which the fit can then share with its neighbours.
        for (index, trace) in traces.iter().enumerate() {
            if (trace.border.is_some() || trace.coast_dots != 0 || trace.arrow.is_some())
                && !self.is_flat
            {
                cells::flatten(&mut canvas.pixels, columns, index);
            }
        }
        let fit = if self.is_flat {
            cells::fit_flat
        } else if look.is_low_bandwidth {
            cells::fit_low_bandwidth
        } else {
            cells::fit
        };
        let mut blocks = fit(&canvas.pixels, columns, look.glyphs, look.colors);
        for (block, trace) in blocks.iter_mut().zip(traces) {
            draw_trace(block, trace, scene);
        }
        if look.colors == Colors::None {
            let lines = self.chunk.paint_plain_lines(contents, resolution);
            cells::overlay_lines(&mut blocks, &lines.pixels, columns, look.glyphs);
        }
        blocks
    }

    /// Rebuilds `blocks` from `unmarked` and the current points.
    fn stamp(&mut self, scene: &Scene, contents: &Contents) {
        self.blocks.clone_from(&self.unmarked);
        for (block, points) in self.blocks.iter_mut().zip(self.chunk.points(scene, contents)) {
            markers::stamp(block, points, scene.look);
        }
    }
}

/// The grid gives way to a border, and to the lines and edges of the user's features.
fn draw_trace(block: &mut Block, trace: Trace, scene: &Scene) {
    /// From this zoom on, the night leaves the shapes in the cells, which are then mostly streets.
    const STREET_ZOOM: f64 = 8.0;
    let &Look { colors, glyphs, .. } = scene.look;
    let is_street = scene.zoom >= STREET_ZOOM && block.glyph != ' ' && colors != Colors::None;
    let shows_feature = trace.has_overlay && block.glyph != ' ' && colors != Colors::None;
    let ink = || {
        let (ink, is_dark) = ink_on(block.mean);
        let is_dark = is_dark || colors.needs_dark_text(block.mean);
        let (ink, contrast) =
            if is_dark { ([0; 3], Contrast::DarkOnLight) } else { (ink, Contrast::LightOnDark) };
        if colors == Colors::TrueColor {
            colors.shortest(ink)
        } else {
            colors.for_text(ink, contrast)
        }
    };
    if let Some(arrow) = trace.arrow {
        block.draw_line(arrow_glyph(arrow, glyphs), ink(), colors);
    } else if trace.coast_dots != 0 {
        block.draw_line(glyphs.dotted(trace.coast_dots), ink(), colors);
    } else if let Some(border) = trace.border {
        let glyph = border.stroke.glyph(border.edges, glyphs);
        let convert = if scene.look.is_low_bandwidth { Colors::shortest } else { Colors::nearest };
        block.draw_line(glyph, convert(colors, border.color), colors);
    } else if trace.grid_dots != 0 && !shows_feature {
        let (color, contrast) = grid_color_on(block.mean);
        let color = colors.for_text(color, contrast);
        block.draw_line(glyphs.dotted(trace.grid_dots), color, colors);
    } else if trace.is_night && !is_street {
        block.stipple(glyphs, colors);
    }
}

fn arrow_glyph(Arrow { angle, share }: Arrow, glyphs: Glyphs) -> char {
    let set: &[char] = match glyphs {
        Glyphs::Ascii if share < CALM_SHARE => &['.'],
        Glyphs::Ascii => &['^', '>', 'v', '<'],
        _ if share < CALM_SHARE => &['·'],
        _ if share < STRONG_SHARE => &['↑', '↗', '→', '↘', '↓', '↙', '←', '↖'],
        _ => &['⇑', '⇗', '⇒', '⇘', '⇓', '⇙', '⇐', '⇖'],
    };
    set[(angle.rem_euclid(360.0) / 360.0 * set.len() as f64).round() as usize % set.len()]
}

impl ChunkCache {
    pub fn is_for(&self, sheet: &Sheet) -> bool {
        self.sheet.as_ref() == Some(sheet)
    }

    /// Moves the window, and lays out the chunks that came into it.
    pub fn lay_out(&mut self, scene: &Scene) {
        let kept = scene.window.inflate(KEPT_MARGIN, KEPT_MARGIN / 2);
        self.chunks.retain(|id, _| id.cells().intersects(&kept));
        let new: Vec<_> =
            ChunkId::covering(scene.window).filter(|id| !self.chunks.contains_key(id)).collect();
        let lay_out = |id| (id, CachedChunk::new(Chunk::new(&scene.sheet, id)));
        self.chunks
            .par_extend(new.into_par_iter().with_min_len(MIN_CHUNKS_PER_THREAD).map(lay_out));
        self.sheet.get_or_insert_with(|| scene.sheet.clone());
        self.window = scene.window;
        self.has_moved = true;

        let level = frame_level(scene, self.in_window().map(|cached| &cached.chunk));
        self.level = level;
        for cached in self.in_window_mut() {
            cached.level = cached.chunk.level(&scene.sheet, level);
        }
    }

    pub fn in_window(&self) -> impl Iterator<Item = &CachedChunk> {
        ChunkId::covering(self.window).filter_map(|id| self.chunks.get(&id))
    }

    fn in_window_mut(&mut self) -> impl Iterator<Item = &mut CachedChunk> {
        let window = self.window;
        self.chunks.values_mut().filter(move |cached| cached.chunk.cells().intersects(&window))
    }

    /// Paints and fits the chunks in the window that are new or out of date. Returns whether the
    /// window may show something new.
    pub fn refresh(&mut self, scene: &Scene) -> bool {
        let style_changed = self.sync_style(scene);
        let layers_changed = self.sync_layers(scene);
        let has_moved = std::mem::take(&mut self.has_moved);
        let may_be_stale = has_moved || style_changed || layers_changed;
        let stale = if may_be_stale { self.stale_in_window(scene) } else { Vec::new() };
        #[cfg(test)]
        let count = stale.len();
        stale.into_par_iter().for_each(|(cached, contents)| cached.update(scene, &contents));
        #[cfg(test)]
        {
            self.painted_count = count;
        }
        may_be_stale
    }

    /// The chunks in the window that need painting or new markers, each with its contents.
    fn stale_in_window<'a>(&mut self, scene: &Scene<'a>) -> Vec<(&mut CachedChunk, Contents<'a>)> {
        let mut stale = Vec::new();
        for cached in self.in_window_mut() {
            let contents = cached.contents(scene);
            if cached.painted.is_some_and(|painted| painted != contents.fingerprint()) {
                cached.painted = None;
            }
            if cached.has_stale_markers || cached.painted.is_none() {
                stale.push((cached, contents));
            }
        }
        stale
    }

    /// Marks every chunk for painting if the style has changed, and returns whether it has.
    fn sync_style(&mut self, scene: &Scene) -> bool {
        let &Look { grid, glyphs, colors, pixels, is_low_bandwidth, .. } = scene.look;
        let rules = scene.rules.clone();
        let night = scene.look.night.clone();
        let style = Some(Style { rules, grid, night, glyphs, colors, pixels, is_low_bandwidth });
        let is_new = self.style != style;
        if is_new {
            for cached in self.chunks.values_mut() {
                cached.painted = None;
            }
            self.style = style;
        }
        is_new
    }

    /// Marks the chunks in which features were edited, and returns whether any layer has
    /// changed. All other changes show in a chunk's fingerprint.
    fn sync_layers(&mut self, scene: &Scene) -> bool {
        let mut versions = Vec::with_capacity(self.versions.len());
        for (id, layer) in scene.layers.shown() {
            let store = layer.tile_store();
            let generation = store.map_or(0, |store| store.generation());
            versions.push(LayerVersion { id, revision: layer.revision(), generation });
            let Some(old) = self.versions.iter().find(|old| old.id == id) else { continue };
            if old.revision == layer.revision() {
                continue;
            }
            let [points, shapes] = layer.history().edits_since(old.revision);
            for cached in self.chunks.values_mut() {
                let reaches = |touched: &Touched| match touched {
                    Touched::Parts(parts) => cached.chunk.may_show_any(parts),
                    Touched::Everything => true,
                };
                cached.has_stale_markers |= reaches(&points);
                if cached.painted.is_some() && reaches(&shapes) {
                    cached.painted = None;
                }
            }
        }
        let has_changed = versions != self.versions;
        self.versions = versions;
        has_changed
    }

    /// The window as a picture, or `None` if it is drawn in glyphs.
    pub fn picture(&self) -> Option<Picture> {
        let chunks = self.in_window().map(|cached| cached.picture.clone());
        let chunks = chunks.collect::<Option<Vec<_>>>()?;
        if chunks.is_empty() {
            return None;
        }
        Some(Picture::new(chunks, self.window.to_untyped()))
    }

    pub fn shows_world(&self) -> bool {
        self.in_window().any(|cached| cached.shows_world)
    }

    pub fn is_flat_at(&self, cell: SheetCell) -> bool {
        self.chunks.get(&ChunkId::containing(cell)).is_some_and(|cached| cached.is_flat)
    }

    pub fn block(&self, cell: SheetCell) -> Option<&Block> {
        let id = ChunkId::containing(cell);
        let within = cell - id.cells().min;
        let index = within.y * id.cells().width() + within.x;
        self.chunks.get(&id)?.blocks.get(index as usize)
    }

    /// Copies the cells of the window into the buffer.
    pub fn copy_to(&self, viewport: Viewport, buffer: &mut Buffer) {
        for cached in self.in_window() {
            let cells = cached.chunk.cells();
            let Some(part) = cells.intersection(&viewport.window) else { continue };
            for (y, row) in cells.y_range().zip(cached.blocks.chunks(cells.width() as usize)) {
                let Some(first) = viewport.on_screen(SheetCell::new(part.min.x, y)) else {
                    continue;
                };
                let blocks = &row[(part.min.x - cells.min.x) as usize..][..part.width() as usize];
                let start = buffer.index_of(first.x, first.y);
                for (cell, block) in buffer.content[start..].iter_mut().zip(blocks) {
                    if block.glyph == SEE_THROUGH {
                        // Copying a constant is much quicker than building the symbol.
                        *cell = const { Cell::new(SEE_THROUGH_TEXT) };
                    } else {
                        cell.set_char(block.glyph).set_fg(block.fg).set_bg(block.bg);
                        cell.modifier = Modifier::empty();
                    }
                }
            }
        }
    }
}
