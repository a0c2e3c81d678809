//! The grid of images that is requested from a map service.
//!
//! A WMTS or an ArcGIS tile cache has a grid of its own. A WMS draws any bounding box, so we define
//! a grid for it, which keeps the requests repeatable and so cacheable.

use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;
use std::sync::Arc;

use euclid::{Box2D, Size2D, point2, size2, vec2};

use super::crs::{WorldBox, box_of, counts_past_date_line, extent_of, is_web_mercator};
use super::error::ServiceError;
use super::scales::Scales;
use crate::coords::{EQUATOR_M, System, World, WorldPoint};
use crate::raster::{BlockId, LevelLayout, Pixel, ToWorld};
use crate::text::number::trimmed;

/// The side in pixels of the images in a grid that we define. Larger images cut through fewer
/// labels, and need fewer requests.
const IMAGE_SIDE: usize = 512;
/// A grid that we define ends before its pixels get this small, or after this many levels.
const MIN_PIXEL_M: f64 = 0.05;
const MAX_IMAGE_LEVELS: i32 = 30;
/// Larger images are not decoded.
pub(super) const MAX_IMAGE_SIDE: usize = 2048;
/// A level with more tiles than this along a side is taken for a mistake.
const MAX_TILE_COUNT: usize = 1 << 31;
/// A length that exceeds a whole number of tiles by less than this share of a tile needs no more.
const TILE_TOLERANCE: f64 = 1e-6;

pub(super) type ImageSize = Size2D<usize, Pixel>;

/// One level of a grid, which WMTS calls a tile matrix.
#[derive(Clone)]
pub(super) struct Matrix {
    /// The value for `{TileMatrix}` in a URL.
    pub name: String,
    /// The top left corner of the first tile.
    pub corner: WorldPoint,
    /// The width and height of a pixel, in the units of the CRS.
    pub pixel: Size2D<f64, World>,
    pub tile: ImageSize,
    /// The number of tiles across and down.
    pub count: [usize; 2],
    /// The tiles that exist, if the layer does not have all of them.
    pub limits: Option<TileLimits>,
}

#[derive(Clone)]
pub(super) struct TileLimits {
    pub columns: RangeInclusive<usize>,
    pub rows: RangeInclusive<usize>,
}

/// All levels of one layer, and the URL templates for their images.
pub(super) struct Grid {
    pub system: Arc<System>,
    pub matrices: Vec<Matrix>,
    /// The area that has data. Nothing is requested outside it.
    pub extent: Option<WorldBox>,
    /// The URL templates, whose images are laid over each other from the first to the last. Each has
    /// `{TileMatrix}`, `{TileRow}` and `{TileCol}`, or else `{bbox}` or `{bbox-north-first}`.
    pub patterns: Vec<String>,
    /// Whether the images are stored tiles, of which some may be missing.
    pub has_stored_tiles: bool,
    /// The scale denominator beyond which the service draws nothing, if levels are left out for it.
    pub farthest_scale: Option<f64>,
}

/// What a service that draws any bounding box allows.
pub(super) struct ImageRules {
    pub size: ImageSize,
    pub scales: Scales,
    /// The side of a screen's pixel in metres, as the protocol defines it for its scales.
    pub nominal_pixel_m: f64,
}

/// The size of the images to request from a service with these limits on their width and height.
/// The side is a power of two, so that the levels match the zoom levels of Web Mercator.
pub(super) fn image_size_within(limits: [Option<usize>; 2]) -> ImageSize {
    let side = limits.into_iter().flatten().filter(|&limit| limit > 0).fold(IMAGE_SIDE, usize::min);
    Size2D::splat(1 << side.ilog2())
}

/// How many tiles of this length it takes to cover `length`.
pub(super) fn tiles_along(length: f64, tile_length: f64) -> usize {
    (length / tile_length - TILE_TOLERANCE).ceil() as usize
}

impl Grid {
    /// Defines a grid for a service that draws any bounding box. The coarsest level has one image,
    /// or two for a geographic CRS, and each further level halves the pixel size.
    pub fn for_images(
        system: Arc<System>,
        extent: Option<WorldBox>,
        rules: &ImageRules,
        patterns: Vec<String>,
    ) -> Result<Self, ServiceError> {
        let area = area_to_cover(&system, extent).ok_or(ServiceError::NoExtent)?;
        let side =
            if system.is_geographic() { area.height() } else { area.width().max(area.height()) };
        let coarsest_m = side / rules.size.width as f64 * system.metres_per_unit();
        let allowed = rules.scales.safe_pixel_sizes(rules.nominal_pixel_m);
        let tile = rules.size.to_f64();
        let matrix = |pixel_m: f64| {
            let pixel = pixel_m / system.metres_per_unit();
            Matrix {
                name: String::new(),
                corner: point2(area.min.x, area.max.y),
                pixel: Size2D::splat(pixel),
                tile: rules.size,
                count: [
                    tiles_along(area.width(), pixel * tile.width),
                    tiles_along(area.height(), pixel * tile.height),
                ],
                limits: None,
            }
        };
        Ok(Self {
            matrices: pixel_sizes(coarsest_m, &allowed).into_iter().map(matrix).collect(),
            extent: extent.or(Some(area)),
            patterns,
            has_stored_tiles: false,
            farthest_scale: (coarsest_m > *allowed.end()).then_some(rules.scales.farthest),
            system,
        })
    }

    /// The grid of a layer that can be requested only as one whole image.
    pub fn for_whole_image(
        system: Arc<System>,
        extent: WorldBox,
        size: ImageSize,
        patterns: Vec<String>,
    ) -> Self {
        let matrix = Matrix {
            name: String::new(),
            corner: point2(extent.min.x, extent.max.y),
            pixel: size2(extent.width() / size.width as f64, extent.height() / size.height as f64),
            tile: size,
            count: [1, 1],
            limits: None,
        };
        Self {
            system,
            matrices: vec![matrix],
            extent: Some(extent),
            patterns,
            has_stored_tiles: false,
            farthest_scale: None,
        }
    }

    /// Whether the service may have an image for this block.
    pub fn has(&self, id: BlockId) -> bool {
        let is_within = |limits: &TileLimits| {
            limits.columns.contains(&id.column) && limits.rows.contains(&id.row)
        };
        self.matrices[id.level].limits.as_ref().is_none_or(is_within)
            && self.extent.is_none_or(|extent| extent.intersects(&self.box_of(id)))
    }

    /// The bounding box of one image, in the grid's CRS.
    fn box_of(&self, id: BlockId) -> WorldBox {
        let matrix = &self.matrices[id.level];
        matrix.to_world().outer_transformed_box(&matrix.layout().area_of(id).to_f64())
    }

    /// Fills in one of the patterns for one image.
    pub fn url_of(&self, pattern: &str, id: BlockId) -> String {
        let WorldBox { min, max } = self.box_of(id);
        // Both precisions come to about a micrometre.
        let decimals = if self.system.is_geographic() { 11 } else { 6 };
        let format_bbox = |edges: [f64; 4]| edges.map(|edge| trimmed(edge, decimals)).join(",");
        [
            ("{TileMatrix}", self.matrices[id.level].name.clone()),
            ("{TileRow}", id.row.to_string()),
            ("{TileCol}", id.column.to_string()),
            ("{bbox}", format_bbox([min.x, min.y, max.x, max.y])),
            ("{bbox-north-first}", format_bbox([min.y, min.x, max.y, max.x])),
        ]
        .iter()
        .fold(pattern.to_owned(), |url, (name, value)| fill_placeholder(&url, name, value))
    }
}

/// The area of a grid that we define: the world if the CRS shows all of it, and otherwise the
/// layer's extent or the CRS's area of use.
fn area_to_cover(system: &System, extent: Option<WorldBox>) -> Option<WorldBox> {
    if is_web_mercator(system) {
        let half = EQUATOR_M / 2.0;
        return Some(box_of([-half, -half, half, half]));
    }
    let Some(turn) = system.full_turn() else {
        return extent.or_else(|| extent_of(system.area()?, system));
    };
    let west = match extent {
        Some(extent) if counts_past_date_line(&extent, system) => extent.min.x,
        _ => -turn / 2.0,
    };
    Some(box_of([west, -turn / 4.0, west + turn, turn / 4.0]))
}

/// The pixel sizes of the levels in metres: those halvings of `coarsest` that are allowed.
///
/// If the halvings end well short of the largest allowed size, that size becomes a level too. A view
/// at the limit of zooming out then needs as few as a quarter of the images.
fn pixel_sizes(coarsest: f64, allowed: &RangeInclusive<f64>) -> Vec<f64> {
    let halvings = (0..MAX_IMAGE_LEVELS).map(|level| coarsest / 2_f64.powi(level));
    let mut sizes: Vec<_> =
        halvings.filter(|size| *size > MIN_PIXEL_M && allowed.contains(size)).collect();
    let nearest_allowed = coarsest.min(*allowed.end()).max(*allowed.start());
    if sizes.first().is_none_or(|first| first * SQRT_2 < nearest_allowed) {
        sizes.insert(0, nearest_allowed);
    }
    sizes
}

/// Replaces a placeholder, ignoring case, because real capabilities spell them in any case.
pub(super) fn fill_placeholder(pattern: &str, placeholder: &str, value: &str) -> String {
    let lower_pattern = pattern.to_ascii_lowercase();
    let mut text = pattern.to_owned();
    // Replace from the end, so that the earlier offsets stay valid.
    for (start, _) in lower_pattern.rmatch_indices(&placeholder.to_ascii_lowercase()) {
        text.replace_range(start..start + placeholder.len(), value);
    }
    text
}

impl Matrix {
    /// Whether the tiles can be decoded, and their number is plausible.
    pub fn is_usable(&self) -> bool {
        self.tile.to_array().iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side))
            && self.count.iter().all(|count| (1..MAX_TILE_COUNT).contains(count))
    }

    /// The matrix as a level of a raster. It must be usable.
    pub fn layout(&self) -> LevelLayout {
        let size = size2(self.tile.width * self.count[0], self.tile.height * self.count[1]);
        LevelLayout { size, block: self.tile }
    }

    pub fn to_world(&self) -> ToWorld {
        ToWorld::scale(self.pixel.width, -self.pixel.height)
            .then_translate(vec2(self.corner.x, self.corner.y))
    }

    /// The area of the tiles that exist, in the grid's CRS.
    pub fn extent(&self) -> WorldBox {
        let [first, end] = match &self.limits {
            Some(TileLimits { columns, rows }) => [
                [*columns.start(), *rows.start()],
                [columns.end().saturating_add(1), rows.end().saturating_add(1)],
            ],
            None => [[0, 0], self.count],
        };
        let corner_of = |[column, row]: [usize; 2]| {
            let across = column.min(self.count[0]) as f64 * self.tile.width as f64;
            let down = row.min(self.count[1]) as f64 * self.tile.height as f64;
            self.corner + vec2(across * self.pixel.width, -down * self.pixel.height)
        };
        Box2D::from_points([corner_of(first), corner_of(end)])
    }
}
