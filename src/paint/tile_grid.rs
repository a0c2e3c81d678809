//! Draws the borders of tiles, and marks the tiles that are missing, have failed or are too large.

use euclid::{Point2D, point2};

use super::canvas::{Purpose, blend_pixel, on_sheet};
use super::grid::shade;
use super::mesh::Mesh;
use super::{Canvas, Scene};
use crate::cells::Colors;
use crate::coords::{CellSize, SheetBox};
use crate::tiles::{TileSpot, TileState};

/// The widths of a border in view pixels. A thin line would vanish when glyphs are fitted.
const WIDTH_IN_PICTURE: f64 = 1.5;
const WIDTH_IN_GLYPHS: f64 = 4.0;
/// The width of the band inside the border of an oversized tile.
const BAND_WIDTH: f64 = 9.0;
/// No theme has this colour, so a border cannot be taken for a road.
const BORDER_COLOR: [u8; 3] = [225, 0, 255];
const WASH_ALPHA: u32 = 150;
/// The distance between the lines or dots of a pattern, and the strength of their ink.
const PATTERN_SPACING: f64 = 24.0;
const PATTERN_OPACITY: f64 = 0.55;
const DOT_RADIUS: f64 = 2.0;

/// How a tile stands out from the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub(crate) enum TileMark {
    #[default]
    Plain,
    Oversized,
    Empty,
    Missing,
    Failed,
    /// It is not known yet what the tile holds.
    Pending,
}

impl TileMark {
    pub fn of(state: &TileState) -> Self {
        match state {
            TileState::Loaded(tile) if tile.is_oversized() => Self::Oversized,
            TileState::Loaded(tile) if tile.is_empty() => Self::Empty,
            TileState::Loaded(_) => Self::Plain,
            TileState::Missing { .. } | TileState::OutOfBounds => Self::Missing,
            TileState::Failed(_) => Self::Failed,
            TileState::Loading | TileState::Waiting(_) | TileState::NotCached => Self::Pending,
        }
    }

    /// The colour of the tile's label, and of any wash or band on the tile.
    pub fn color(self) -> [u8; 3] {
        match self {
            Self::Plain => [20, 30, 60],
            Self::Oversized => [255, 175, 0],
            Self::Empty => [240, 240, 240],
            Self::Missing => [95, 95, 95],
            Self::Failed => [190, 0, 0],
            Self::Pending => [0, 80, 190],
        }
    }

    /// How much ink the mark's pattern has at a point of the sheet, given in view pixels.
    fn ink_at(self, x: f64, y: f64) -> f64 {
        let to_nearest =
            |along: f64| (along - (along / PATTERN_SPACING).round() * PATTERN_SPACING).abs();
        let ink = match self {
            Self::Missing => WIDTH_IN_PICTURE - to_nearest(x + y),
            Self::Failed => WIDTH_IN_PICTURE - to_nearest(x + y).min(to_nearest(x - y)),
            Self::Pending => DOT_RADIUS - to_nearest(x).hypot(to_nearest(y)),
            Self::Plain | Self::Oversized | Self::Empty => 0.0,
        };
        ink.clamp(0.0, 1.0)
    }
}

/// The tiles of one chunk.
#[derive(Hash)]
pub(crate) struct TileGrid {
    pub level: u8,
    /// This is empty if the grid belongs to no layer.
    pub marks: Vec<(TileSpot, TileMark)>,
}

/// One pixel of a canvas, and where it lies among the tiles.
struct GridPixel<'a> {
    color: &'a mut [u8; 4],
    /// Its position on the sheet, in view pixels.
    at: Point2D<f64, euclid::UnknownUnit>,
    mark: TileMark,
    /// The distance to the nearest border, in view pixels.
    to_border: f64,
}

impl TileGrid {
    /// Patterns are painted only in a picture. In cells they are written as characters, which show
    /// at any colour depth.
    pub(super) fn paint(&self, canvas: &mut Canvas, mesh: &Mesh, cells: SheetBox, scene: &Scene) {
        let cell = scene.sheet.cell_size();
        let is_picture = canvas.resolution.purpose == Purpose::Picture;
        // With so few colours, a wash would turn the map under it into glaring blocks.
        let has_washes = is_picture || !matches!(scene.look.colors, Colors::Ansi16 | Colors::None);
        self.for_each_pixel(
            canvas,
            mesh,
            cells,
            cell,
            |GridPixel { color, at, mark, to_border }| {
                if color[3] < u8::MAX {
                    return;
                }
                if has_washes && matches!(mark, TileMark::Missing | TileMark::Failed) {
                    blend_pixel(color, mark.color(), WASH_ALPHA);
                }
                let mut on_border = f64::from(to_border < WIDTH_IN_GLYPHS / 2.0);
                if is_picture {
                    shade(color, mark.ink_at(at.x, at.y) * PATTERN_OPACITY);
                    on_border = (WIDTH_IN_PICTURE / 2.0 + 0.5 - to_border).clamp(0.0, 1.0);
                }
                blend_pixel(color, BORDER_COLOR, (on_border * 255.0) as u32);
                if mark == TileMark::Oversized && to_border < BAND_WIDTH {
                    blend_pixel(color, mark.color(), u8::MAX.into());
                }
            },
        );
    }

    /// Paints only the borders, in white, for a map without colours.
    pub(super) fn paint_plain(
        &self,
        canvas: &mut Canvas,
        mesh: &Mesh,
        cells: SheetBox,
        cell: CellSize,
    ) {
        self.for_each_pixel(canvas, mesh, cells, cell, |pixel| {
            if pixel.to_border < WIDTH_IN_GLYPHS / 2.0 {
                *pixel.color = [u8::MAX; 4];
            }
        });
    }

    fn for_each_pixel(
        &self,
        canvas: &mut Canvas,
        mesh: &Mesh,
        cells: SheetBox,
        cell: CellSize,
        mut visit: impl FnMut(GridPixel),
    ) {
        let side = f64::from(self.level).exp2();
        let step = canvas.resolution.step();
        for patch in &mesh.patches {
            // How many tiles one view pixel spans, at right angles to each kind of border.
            let [across, down] = patch.axes().map(|axis| axis * (8.0 * side));
            let per_pixel_x = (across.x / cell.width()).hypot(down.x / cell.height());
            let per_pixel_y = (across.y / cell.width()).hypot(down.y / cell.height());
            let area = canvas.resolution.pixels_of(patch.area);
            for (row, column) in area.y_range().flat_map(|y| area.x_range().map(move |x| (y, x))) {
                let point = point2((column as f64 + 0.5) * step.x, (row as f64 + 0.5) * step.y);
                let in_tiles = patch.at(point) * side;
                if !(0.0..side).contains(&in_tiles.y) {
                    continue;
                }
                let spot =
                    TileSpot { z: self.level, x: in_tiles.x.floor() as i64, y: in_tiles.y as u32 };
                let marked = self.marks.iter().find(|(marked, _)| *marked == spot);
                let offset = (in_tiles - in_tiles.round()).abs();
                let on_sheet = on_sheet(point, cells);
                visit(GridPixel {
                    color: &mut canvas.pixels[row * canvas.width + column],
                    at: point2(on_sheet.x * cell.width(), on_sheet.y * cell.height()),
                    mark: marked.map_or(TileMark::Plain, |&(_, mark)| mark),
                    to_border: (offset.x / per_pixel_x).min(offset.y / per_pixel_y),
                });
            }
        }
    }
}
