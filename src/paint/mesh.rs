//! Finds where each pixel of a chunk lies on a tile plane, without projecting every pixel.
//!
//! The chunk is split into quarters, recursively, until bilinear interpolation between the corners
//! of each patch is accurate enough. In Web Mercator one patch covers the whole chunk.

use euclid::{Box2D, Point2D, point2, vec2};

use super::canvas::{Eighths, EighthsBox, in_eighths, on_sheet};
use super::patch::{EDGE_MARGIN, Patch, corners_of};
use crate::coords::{CellSize, MercatorBox, MercatorPoint, Sheet, SheetBox, SheetPoint};
use crate::tiles::TileSpot;

/// The maximum interpolation error, in view pixels.
const TOLERANCE: f64 = 0.2;
/// A patch up to this wide, in eighths of a cell, is taken to be empty if all its nodes are off the
/// map.
const MAX_EMPTY_WIDTH: i32 = 32;
/// Splitting stops at this width, in eighths of a cell, because no glyph shows finer detail. Only
/// patches at the map's edge and at the poles get this small.
const MIN_WIDTH: i32 = 2;
/// A patch of that width keeps its corners if they lie within this share of the plane's width, as they
/// do where a pole is a line. Around a pole that is a point, they lie too far apart to interpolate.
const MAX_SMALLEST_SPAN: f64 = 0.02;
/// A rough sheet has these limits instead.
const ROUGH_TOLERANCE: f64 = 2.0;
const ROUGH_MIN_WIDTH: i32 = 4;

// A patch is tested at nine nodes, which are numbered like this:
//
//     0 1 2
//     3 4 5
//     6 7 8
const CORNER_NODES: [usize; 4] = [0, 2, 6, 8];
const MIDPOINT_NODES: [usize; 5] = [1, 3, 4, 5, 7];
const CENTER_NODE: usize = 4;
/// The top left node of each quarter.
const QUARTER_NODES: [usize; 4] = [0, 1, 3, 4];

/// Where each node lies on the plane, or `None` for a node that is off the map.
type Nodes = [Option<MercatorPoint>; 9];

/// Patches that cover the part of a chunk where there is a map.
#[derive(Debug, Default)]
pub(super) struct Mesh {
    pub patches: Vec<Patch>,
    /// The corners of the smallest patches of a finite plane, as patches of one point. Where the plane has
    /// a seam, they lie at its other end, and the tiles there are needed too.
    strays: Vec<Patch>,
}

/// Whether a plane continues on its other side.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plane {
    /// Adding 1 to x gives the same place.
    Repeating,
    Finite,
}

struct Builder<'a, F> {
    plane: Plane,
    sheet: &'a Sheet,
    cells: SheetBox,
    /// Projects a point of the sheet onto the plane exactly. Returns `None` off the map.
    locate: F,
    mesh: Mesh,
}

impl Mesh {
    /// A mesh onto the plane of Web Mercator tiles.
    pub fn mercator(sheet: &Sheet, cells: SheetBox) -> Self {
        Self::new(sheet, cells, Plane::Repeating, |point| sheet.mercator_at(point))
    }

    /// A mesh onto the plane of the relief's tiles, whose coordinates are degrees divided by 360,
    /// measured from 180°W, 90°N.
    pub fn equirectangular(sheet: &Sheet, cells: SheetBox) -> Self {
        Self::new(sheet, cells, Plane::Repeating, |point| {
            let position = sheet.geodetic_at(point)?;
            // In a repeating world x must keep growing past the date line, where the longitude
            // jumps.
            let running = sheet.projection().scaled_to_mercator(sheet.world_at(point));
            let x = running.map_or(position.lon() / 360.0 + 0.5, |running| running.x);
            Some(point2(x, (90.0 - position.lat()) / 360.0))
        })
    }

    pub fn new(
        sheet: &Sheet,
        cells: SheetBox,
        plane: Plane,
        locate: impl Fn(SheetPoint) -> Option<MercatorPoint>,
    ) -> Self {
        let area = in_eighths(cells, cells);
        let corners = corners_of(cells.to_f64()).map(&locate);
        let mut builder = Builder { plane, sheet, cells, locate, mesh: Self::default() };
        builder.divide(area, corners);
        builder.mesh
    }

    /// An extent on the plane that contains the mesh and everything within `pixels` view pixels of
    /// it.
    pub fn reach(&self, cell: CellSize, pixels: f64) -> MercatorBox {
        let corners = self.patches.iter().flat_map(|patch| {
            let margin = (pixels + EDGE_MARGIN) * patch.pixel_length(cell);
            let extent = Box2D::from_points(patch.corners).inflate(margin, margin);
            [extent.min, extent.max]
        });
        Box2D::from_points(corners)
    }

    /// The tile positions of level `z` that this part of the chunk shows, sorted.
    pub fn spots(&self, part: EighthsBox, z: u8) -> Vec<TileSpot> {
        let everywhere = Box2D::new(MercatorPoint::splat(f64::MIN), MercatorPoint::splat(f64::MAX));
        self.spots_within(everywhere, part, z)
    }

    /// Like [`Self::spots`], for tiles that cover only `extent`.
    pub fn spots_within(&self, extent: MercatorBox, part: EighthsBox, z: u8) -> Vec<TileSpot> {
        let mut spots = Vec::new();
        for patch in self.patches.iter().chain(&self.strays) {
            let Some(part) = patch.area.intersection(&part) else { continue };
            let shown = patch.extent_of(part).intersection_unchecked(&extent);
            if shown.is_negative() {
                continue;
            }
            for spot in TileSpot::covering(shown, z) {
                if !spots.contains(&spot) && patch.overlaps(part, spot.extent()) {
                    spots.push(spot);
                }
            }
        }
        spots.sort_unstable();
        spots
    }
}

impl<F: Fn(SheetPoint) -> Option<MercatorPoint>> Builder<'_, F> {
    /// Adds patches that cover `area`, splitting it as often as needed.
    fn divide(&mut self, area: EighthsBox, corners: [Option<MercatorPoint>; 4]) {
        let locate_node = |index| (self.locate)(on_sheet(node_position(area, index), self.cells));
        let is_rough = self.sheet.is_rough;
        let tolerance = if is_rough { ROUGH_TOLERANCE } else { TOLERANCE };
        let min_width = if is_rough { ROUGH_MIN_WIDTH } else { MIN_WIDTH };
        if area.width() <= min_width {
            let is_narrow = |patch: &Patch| patch.extent_of(area).width() <= MAX_SMALLEST_SPAN;
            if let Some(patch) = patch_on_map(area, corners).filter(is_narrow)
                && self.plane == Plane::Repeating
                && !is_rough
            {
                self.mesh.patches.push(patch);
            } else if let Some(center) = locate_node(CENTER_NODE) {
                // The whole patch shows the one point of the plane that lies at its centre.
                self.mesh.patches.push(Patch { area, corners: [center; 4] });
                if self.plane == Plane::Finite {
                    let stray = |corner| Patch { area, corners: [corner; 4] };
                    self.mesh.strays.extend(corners.into_iter().flatten().map(stray));
                }
            }
            return;
        }
        let mut nodes: Nodes = std::array::from_fn(|index| match index {
            0 => corners[0],
            2 => corners[1],
            6 => corners[2],
            8 => corners[3],
            _ => locate_node(index),
        });
        if area.width() <= MAX_EMPTY_WIDTH && nodes.iter().all(Option::is_none) {
            return;
        }
        // In a world that does not repeat, x jumps by 1 at the date line. Moving every node to the
        // same side as the centre lets a patch span that line.
        if let Some(center) = nodes[CENTER_NODE]
            && self.plane == Plane::Repeating
            && self.sheet.projection().period().is_none()
        {
            for node in nodes.iter_mut().flatten() {
                node.x += (center.x - node.x).round();
            }
        }
        let quarter = |first: usize| {
            let corners = [nodes[first], nodes[first + 1], nodes[first + 3], nodes[first + 4]];
            let part = Box2D::new(node_position(area, first), node_position(area, first + 4));
            (part.to_i32(), corners)
        };
        let whole = patch_on_map(area, CORNER_NODES.map(|index| nodes[index]));
        match whole.and_then(|patch| self.interpolation_error(&patch, &nodes)) {
            Some(error) if error <= tolerance => self.mesh.patches.extend(whole),
            // Halving a patch cuts its error to about a quarter, so the quarters need no test.
            Some(error) if error <= tolerance * 3.0 => {
                for (area, corners) in QUARTER_NODES.map(quarter) {
                    self.mesh.patches.extend(patch_on_map(area, corners));
                }
            }
            _ => {
                for (area, corners) in QUARTER_NODES.map(quarter) {
                    self.divide(area, corners);
                }
            }
        }
    }

    /// The largest error at the patch's midpoints, in view pixels. Returns `None` if a midpoint is
    /// off the map or the patch is degenerate.
    fn interpolation_error(&self, patch: &Patch, nodes: &Nodes) -> Option<f64> {
        let to_eighths = patch.inverse()?;
        let cell = self.sheet.cell_size();
        let mut worst = 0.0f64;
        for index in MIDPOINT_NODES {
            let on_plane = nodes[index]? - patch.at(node_position(patch.area, index));
            let in_cells = to_eighths.transform_vector(on_plane) / 8.0;
            worst = worst.max((in_cells.x * cell.width()).hypot(in_cells.y * cell.height()));
        }
        Some(worst)
    }
}

fn node_position(area: EighthsBox, index: usize) -> Point2D<f64, Eighths> {
    let half = area.size().to_f64() / 2.0;
    area.min.to_f64() + vec2(half.width * (index % 3) as f64, half.height * (index / 3) as f64)
}

/// Returns `None` if any corner is off the map.
fn patch_on_map(area: EighthsBox, corners: [Option<MercatorPoint>; 4]) -> Option<Patch> {
    let [top_left, top_right, bottom_left, bottom_right] = corners;
    Some(Patch { area, corners: [top_left?, top_right?, bottom_left?, bottom_right?] })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::{Camera, LatLon, Pane};

    #[test]
    fn beside_a_pole_that_is_a_line_the_smallest_patches_are_still_interpolated() {
        let mut camera = Camera::new(LatLon::new(80.0, 0.0).unwrap(), 0.0).unwrap();
        camera.set_crs("EPSG:8857".parse().unwrap()).unwrap();
        let cell = CellSize::default();
        let (sheet, window) = camera.chain(Pane::from_cells([0, 0, 16, 8], cell)).sheet(cell);
        let is_inside = |patch: &&Patch| {
            let corners = corners_of(patch.area.to_f64());
            corners.iter().all(|&corner| sheet.geodetic_at(on_sheet(corner, window)).is_some())
        };
        let mesh = Mesh::mercator(&sheet, window);
        let inside = mesh.patches.iter().filter(is_inside);
        let smallest: Vec<_> = inside.filter(|patch| patch.area.width() == MIN_WIDTH).collect();
        assert!(!smallest.is_empty() && smallest.iter().all(|patch| patch.inverse().is_some()));
    }

    #[test]
    fn interpolation_stays_within_a_quarter_of_a_pixel() {
        for (crs, lat, lon, zoom) in [
            ("EPSG:5070", 39.0, -96.0, 3.0),
            ("EPSG:3031", -75.0, 170.0, 1.0),
            ("utm", 60.0, 179.0, 4.0),
        ] {
            let mut camera = Camera::new(LatLon::new(lat, lon).unwrap(), zoom).unwrap();
            camera.set_crs(crs.parse().unwrap()).unwrap();
            camera.set_bearing(25.0);
            let cell = CellSize::default();
            let (sheet, window) = camera.chain(Pane::from_cells([0, 0, 80, 24], cell)).sheet(cell);
            let mut random = fastrand::Rng::with_seed(1);
            let mut worst = 0.0f64;
            let corner = |index: i64| window.min + vec2(index % 5 * 16, index / 5 * 8);
            // The pane holds 5×3 chunks.
            for index in 0..15 {
                let cells = Box2D::new(corner(index), corner(index) + vec2(16, 8));
                let mesh = Mesh::mercator(&sheet, cells);
                // The narrowest patches, at the pole itself, are single points and have no inverse.
                for patch in mesh.patches.iter().filter(|patch| patch.inverse().is_some()) {
                    let area = patch.area.to_f64();
                    let point =
                        area.min + vec2(area.width() * random.f64(), area.height() * random.f64());
                    let position = LatLon::from_mercator(patch.at(point));
                    let interpolated = sheet.projection().project(position).unwrap();
                    let exact = sheet.world_at(on_sheet(point, cells));
                    worst = worst.max((interpolated - exact).length() / sheet.scale_factor());
                }
            }
            assert!(worst > 0.0 && worst < 0.25, "{crs}: {worst}");
        }
    }
}
