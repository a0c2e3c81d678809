//! Finds where a chunk lies on a raster's own grid, and which of the raster's pieces it needs.
//!
//! The plane of this mesh is the square of the raster's quadtree, so the raster is sampled straight
//! from its CRS into the view.

use euclid::{Box2D, Point2D, point2};

use super::Look;
use super::canvas::{Eighths, EighthsBox, on_sheet};
use super::mesh::{Mesh, Plane};
use crate::coords::{MercatorBox, MercatorPoint, Sheet, SheetBox, touches};
use crate::raster::{PixelPoint, RasterView};
use crate::tiles::TileSpot;

/// Around a pole, every column of a global raster is in one chunk. The level is lowered until the
/// chunk needs no more pieces than this.
const MAX_PIECES: f64 = 64.0;

pub(crate) struct RasterMesh {
    /// The patches that touch the raster.
    pub(super) mesh: Mesh,
    /// The raster's part of the plane.
    pub(super) extent: MercatorBox,
    /// The fractional level of the quadtree whose pixels are as large as view pixels.
    level: f64,
    /// Whether the raster reaches across the whole chunk.
    pub(super) fills_chunk: bool,
}

/// The point of the raster that is drawn at a point of a chunk, without interpolation.
pub(super) fn exact_pixel(
    view: &RasterView,
    sheet: &Sheet,
    cells: SheetBox,
    point: Point2D<f64, Eighths>,
) -> Option<PixelPoint> {
    view.painted.footprint.pixel_at(sheet.geodetic_at(on_sheet(point, cells))?)
}

pub(crate) fn on_plane(view: &RasterView, pixel: PixelPoint) -> MercatorPoint {
    (pixel / view.quadtree().side()).cast_unit()
}

impl RasterMesh {
    pub(super) fn new(
        view: &RasterView,
        sheet: &Sheet,
        cells: SheetBox,
        whole: EighthsBox,
    ) -> Self {
        let footprint = &view.painted.footprint;
        let locate = |point| Some(on_plane(view, footprint.pixel_at(sheet.geodetic_at(point)?)?));
        let mut mesh = Mesh::new(sheet, cells, Plane::Finite, locate);
        let far_corner = footprint.size.to_f64().to_vector().to_point();
        let extent = Box2D::new(point2(0.0, 0.0), on_plane(view, far_corner));
        mesh.patches.retain(|patch| touches(&patch.extent_of(patch.area), &extent));
        let inside = mesh.patches.iter().filter(|patch| {
            patch.inverse().is_some() && patch.corners.iter().all(|&corner| extent.contains(corner))
        });
        let fills_chunk = inside.map(|patch| patch.area.area()).sum::<i32>() == whole.area();
        // The mean is weighted by area, so the few patches beside a pole do not decide it.
        let mut weighted_sum = 0.0;
        let mut weight = 0.0;
        for patch in &mesh.patches {
            if let Some(level) = patch.level(sheet.cell_size()) {
                weighted_sum += level * f64::from(patch.area.area());
                weight += f64::from(patch.area.area());
            }
        }
        Self { mesh, extent, level: weighted_sum / weight.max(1.0), fills_chunk }
    }

    /// The level of the quadtree from which the chunk is painted.
    pub(super) fn level(&self, view: &RasterView, look: &Look) -> u8 {
        let matching = self.level.round() as i32 - look.levels_below(true);
        let finest = matching.clamp(0, view.quadtree().depth.into()) as u8;
        let corners = self.mesh.patches.iter().flat_map(|patch| patch.corners);
        let reach = Box2D::from_points(corners).intersection_unchecked(&self.extent);
        let count = |z: u8| (reach * f64::from(z).exp2()).round_out().area();
        (0..=finest).rfind(|&z| count(z) <= MAX_PIECES).unwrap_or(0)
    }

    /// The pieces of level `z` that a part of the chunk shows, sorted.
    pub(super) fn spots(&self, part: EighthsBox, z: u8) -> Vec<TileSpot> {
        self.mesh.spots_within(self.extent, part, z)
    }
}
