//! The sheet: an endless grid of terminal cells with the map on it. The pane is a window onto it.
//!
//! A pan by whole cells moves the window and leaves the sheet unchanged. So whatever was painted
//! from sheet coordinates is the same, bit for bit, after the pan, and can be reused.

use euclid::{Box2D, Point2D, Transform2D, Vector2D};

use super::globe::GLOBE_RADIUS_M;
use super::projection::Projection;
use super::{
    CellSize, Chain, EQUATOR_M, LatLon, MercatorBox, MercatorPoint, View, World, WorldPoint,
};

/// `apparent_zoom` treats higher latitudes as this one.
const MAX_APPARENT_LAT: f64 = 60.0;
/// A globe is styled for this latitude while its radius is below the first number of pixels, so that
/// turning it does not change its style. At the second, it is styled like any map.
const WHOLE_GLOBE_LAT: f64 = 35.0;
const GLOBE_RADII: [f64; 2] = [1000.0, 8000.0];
/// `extent_of` samples a grid with this many points per side.
const SAMPLES_PER_SIDE: u32 = 5;
/// Samples that span more than this fraction of the world's width do not give a reliable extent.
const MAX_SAMPLED_WIDTH: f64 = 0.4;

/// Columns and rows of the sheet.
#[derive(Debug)]
pub(crate) enum SheetCells {}

pub(crate) type SheetCell = Point2D<i64, SheetCells>;
pub(crate) type SheetBox = Box2D<i64, SheetCells>;
/// A point on the sheet, in fractional cells.
pub(crate) type SheetPoint = Point2D<f64, SheetCells>;

/// The cell that contains a point. The map's centre often lies exactly on a cell's corner, so a
/// small offset keeps rounding errors from deciding the cell.
pub(crate) fn cell_at(point: SheetPoint) -> SheetCell {
    (point + Vector2D::splat(1e-6)).floor().to_i64()
}

/// The mapping between sheet cells and the world. Two equal sheets show the same map in each cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sheet {
    projection: Projection,
    anchor: WorldPoint,
    /// Where the anchor lies on the sheet. If the pane's size is odd, this is not a cell's corner.
    anchor_at: SheetPoint,
    to_world: Transform2D<f64, SheetCells, World>,
    from_world: Transform2D<f64, World, SheetCells>,
    cell: CellSize,
    /// Whether the sheet is seen only for a moment, so that speed matters more than accuracy.
    pub is_rough: bool,
}

impl Chain {
    /// The sheet under this frame, and the cells of it that the pane shows.
    pub(crate) fn sheet(&self, cell: CellSize) -> (Sheet, SheetBox) {
        let camera = self.camera();
        let to_pixels = Transform2D::<f64, SheetCells, View>::scale(cell.width(), cell.height());
        let to_cells = Transform2D::scale(1.0 / cell.width(), 1.0 / cell.height());
        let in_cells = |pixels: Vector2D<f64, View>| {
            SheetPoint::new(pixels.x / cell.width(), pixels.y / cell.height())
        };
        let size = self.pane().size().to_vector();
        let (projection, panned) = camera.painted();
        let top_left = in_cells(panned - size / 2.0);
        let first = top_left.floor();
        let sheet = Sheet {
            projection,
            anchor: camera.anchor,
            anchor_at: (first - top_left).to_point(),
            to_world: to_pixels.then(&camera.view_to_world_axes()),
            from_world: camera.world_to_view_axes().then(&to_cells),
            cell,
            is_rough: false,
        };
        (sheet, Box2D::new(first, first + in_cells(size).round().to_vector()).to_i64())
    }
}

impl Sheet {
    pub fn cell_size(&self) -> CellSize {
        self.cell
    }

    /// World units per view pixel.
    pub fn scale_factor(&self) -> f64 {
        self.to_world.transform_vector(Vector2D::new(1.0, 0.0)).length() / self.cell.width()
    }

    /// Where the map's centre was before any panning.
    pub fn anchor(&self) -> Option<LatLon> {
        self.projection.unproject(self.anchor)
    }

    /// The zoom that the map is styled for, rounded to two decimals. Near the poles a web map's
    /// zoom says little about how much of the world is visible, so outside `web` the latitude is
    /// limited.
    pub fn apparent_zoom(&self) -> f64 {
        let Some(world_width) = self.apparent_world_width() else { return 0.0 };
        let zoom = (world_width / self.scale_factor() / 256.0).log2();
        (zoom * 100.0).round() / 100.0
    }

    /// The width, in world units, of a web map that has the same scale at the anchor.
    fn apparent_world_width(&self) -> Option<f64> {
        if let Some(width) = self.projection.period() {
            return Some(width);
        }
        let anchor = self.anchor()?;
        let parallel_m = EQUATOR_M * self.apparent_lat().to_radians().cos();
        Some(parallel_m / self.projection.unit_size_m(anchor)?)
    }

    /// The latitude at which a web map of the apparent zoom has this sheet's scale. It is never negative.
    pub fn apparent_lat(&self) -> f64 {
        let lat = self.anchor().map_or(0.0, |anchor| anchor.lat().abs().min(MAX_APPARENT_LAT));
        if self.projection.globe().is_none() {
            return lat;
        }
        let [far, near] = GLOBE_RADII.map(f64::log2);
        let radius = (GLOBE_RADIUS_M / self.scale_factor()).log2();
        let nearness = ((radius - far) / (near - far)).clamp(0.0, 1.0);
        WHOLE_GLOBE_LAT + (lat - WHOLE_GLOBE_LAT) * nearness
    }

    /// Where a point of the Mercator plane is drawn on the sheet.
    pub fn point_of(&self, point: MercatorPoint) -> Option<SheetPoint> {
        let world = match self.projection.period() {
            Some(width) => (point * width).cast_unit(),
            None => self.projection.project(LatLon::from_mercator(point))?,
        };
        Some(self.anchor_at + self.from_world.transform_vector(world - self.anchor))
    }

    /// An extent on the Mercator plane that contains everything that these cells show.
    pub fn extent_of(&self, cells: SheetBox) -> MercatorBox {
        let cells = cells.to_f64();
        let locate = |index: u32| {
            let column = f64::from(index % SAMPLES_PER_SIDE);
            let row = f64::from(index / SAMPLES_PER_SIDE);
            let offset = Vector2D::new(column * cells.width(), row * cells.height());
            let point = cells.min + offset / f64::from(SAMPLES_PER_SIDE - 1);
            self.projection
                .scaled_to_mercator(self.world_at(point))
                .or_else(|| self.mercator_at(point))
        };
        let samples: Option<Vec<_>> =
            (0..SAMPLES_PER_SIDE * SAMPLES_PER_SIDE).map(locate).collect();
        match samples.map(MercatorBox::from_points) {
            Some(extent) if self.projection.is_web_mercator() => extent,
            // Add a margin, because the edges can bulge between the samples.
            Some(extent) if extent.width() < MAX_SAMPLED_WIDTH => {
                extent.inflate(extent.width() / 8.0, extent.height() / 8.0)
            }
            // Across the date line, around a pole or beyond the map's edge, the samples are not
            // enough. Return the whole plane, tall enough to include the poles.
            _ => MercatorBox::new(MercatorPoint::new(0.0, -3.0), MercatorPoint::new(1.0, 4.0)),
        }
    }

    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    pub fn world_at(&self, point: SheetPoint) -> WorldPoint {
        self.anchor + self.to_world.transform_vector(point - self.anchor_at)
    }

    /// The position drawn at this point, if any.
    pub fn geodetic_at(&self, point: SheetPoint) -> Option<LatLon> {
        self.projection.shown_at(self.world_at(point))
    }

    /// The point of the Mercator plane that is drawn at this point, if any.
    pub fn mercator_at(&self, point: SheetPoint) -> Option<MercatorPoint> {
        match self.projection.scaled_to_mercator(self.world_at(point)) {
            Some(scaled) => (0.0..=1.0).contains(&scaled.y).then_some(scaled),
            None => self.geodetic_at(point).map(LatLon::to_mercator),
        }
    }

    /// Every point in `within` at which this position is drawn. A wide view of a repeating world
    /// has several.
    pub fn copies_of(
        &self,
        position: LatLon,
        within: SheetBox,
    ) -> impl Iterator<Item = SheetPoint> {
        let within = within.to_f64();
        let middle = self.world_at(within.center());
        // A world that does not repeat has an infinite period, which leaves only turn 0.
        let period = self.projection.period().unwrap_or(f64::INFINITY);
        let copies_per_side = ((self.world_at(within.min) - middle).length() / period + 0.5) as i32;
        let nearest = self
            .projection
            .project(position)
            .map(|point| self.projection.nearest_copy(point, middle));
        (-copies_per_side..=copies_per_side).filter_map(move |turn| {
            // Zero times an infinite period would be NaN.
            let east = if turn == 0 { 0.0 } else { f64::from(turn) * period };
            let offset = nearest? + Vector2D::new(east, 0.0) - self.anchor;
            let point = self.anchor_at + self.from_world.transform_vector(offset);
            within.contains(point).then_some(point)
        })
    }
}
