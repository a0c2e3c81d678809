//! Locates a raster on the earth: finds its bounds in degrees, and converts positions to its CRS.

use std::sync::{Arc, OnceLock};

use euclid::{Box2D, Size2D, Vector2D, point2, vec2};

use super::blocks::{Pixel, PixelPoint};
use super::error::RasterError;
use super::placement::Placement;
use crate::coords::{
    Bounds, LatLon, MERCATOR_MAX_LAT, METRES_PER_DEGREE, MercatorBox, System, World, WorldPoint,
    wrap_degrees,
};

/// The bounds are found by unprojecting a grid of points with this many steps along each side.
const GRID_STEPS: u32 = 40;
const WHOLE_WORLD: Bounds = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };

/// Where a raster's pixels lie: their CRS, their place in it, and the area that they cover.
pub(crate) struct Footprint {
    pub system: Arc<System>,
    pub placement: Placement,
    pub size: Size2D<usize, Pixel>,
    /// The width of the world in the CRS's units, if the CRS repeats from east to west.
    period: Option<f64>,
    /// The centre of the raster.
    center: WorldPoint,
    pub bounds: Bounds,
    /// The bounds in the CRS's own x and y.
    pub extent: Box2D<f64, World>,
    /// Why the raster's place is only approximate, if it is so in any part.
    pub caveat: Option<String>,
    /// The regular grid from which an irregular one is painted.
    pub(super) regular: OnceLock<Option<Arc<Self>>>,
}

impl Footprint {
    /// Fails if no part of the raster has a valid position in its CRS.
    pub fn new(
        system: Arc<System>,
        placement: Placement,
        size: Size2D<usize, Pixel>,
    ) -> Result<Self, RasterError> {
        let outside = RasterError::OutsideCrs { crs: system.code().into() };
        Self::measure(system, placement, size).ok_or(outside)
    }

    fn measure(
        system: Arc<System>,
        placement: Placement,
        size: Size2D<usize, Pixel>,
    ) -> Option<Self> {
        let whole = Box2D::from_size(size.to_f64());
        // The arguments are fractions of the raster's width and height.
        let point_in_raster =
            |x: f64, y: f64| placement.world_at(point2(whole.width() * x, whole.height() * y));
        let fraction = |step| f64::from(step) / f64::from(GRID_STEPS);
        let grid: Vec<_> = (0..=GRID_STEPS)
            .flat_map(|x| (0..=GRID_STEPS).map(move |y| point_in_raster(fraction(x), fraction(y))))
            .collect();
        let (extent, center) = match &placement {
            Placement::Irregular(cells) => (cells.extent(), cells.extent().center()),
            _ => (Box2D::from_points(&grid), point_in_raster(0.5, 0.5)),
        };
        let mut footprint = Self {
            period: period_of(&system),
            system,
            center,
            placement,
            size,
            bounds: WHOLE_WORLD,
            extent,
            caveat: None,
            regular: OnceLock::new(),
        };
        if footprint.system.code() == "EPSG:4326" {
            // The coordinates are already degrees, but may overshoot the ends of the earth.
            // The pixel size of a global grid is often rounded, so half a pixel may be lacking.
            let is_global = extent.width() * (1.0 + 0.5 / whole.width()) >= 360.0;
            let [west, east] =
                if is_global { [-180.0, 180.0] } else { [extent.min.x, extent.max.x] };
            footprint.bounds =
                Bounds::from_edges([west, extent.min.y.max(-90.0), east, extent.max.y.min(90.0)])?;
        } else {
            let positions: Vec<_> =
                grid.iter().filter_map(|&point| footprint.position_at(point)).collect();
            footprint.bounds = bounds_around(&positions)?;
            // The centre comes first, because its caveat is the most typical.
            let center = footprint.position_at(footprint.center);
            footprint.caveat = center.into_iter().chain(positions).find_map(|position| {
                footprint.system.caveat(position).map(|caveat| caveat.to_string())
            });
        }
        if footprint.period.is_none() {
            footprint.extend_to_poles();
        }
        // Some rasters count longitudes from 0 to 360.
        if footprint.bounds.west >= 180.0 {
            footprint.bounds.west -= 360.0;
            footprint.bounds.east -= 360.0;
        }
        Some(footprint)
    }

    /// A raster that contains a pole, as polar projections can, covers every longitude. This widens
    /// the bounds accordingly.
    fn extend_to_poles(&mut self) {
        let whole = Box2D::from_size(self.size.to_f64());
        for lat in [-90.0, 90.0] {
            if self
                .pixel_at(LatLon::wrapping(lat, 0.0))
                .is_some_and(|pole| whole.contains_inclusive(pole))
            {
                let Bounds { south, north, .. } = self.bounds;
                self.bounds =
                    Bounds { south: south.min(lat), north: north.max(lat), ..WHOLE_WORLD };
            }
        }
    }

    /// Projects a position to the raster's CRS. If the CRS repeats, the point is placed in the copy
    /// of the world that is nearest to the raster.
    pub fn point_at(&self, position: LatLon) -> Option<WorldPoint> {
        Some(self.nearest_copy(self.system.project_in_bulk(position)?))
    }

    fn nearest_copy(&self, point: WorldPoint) -> WorldPoint {
        // The seam of a global raster is equally near on both sides, and belongs to the first column.
        let turns = |period: f64| ((self.center.x - point.x) / period - 0.5).ceil();
        let shift = self.period.map_or(0.0, |period| turns(period) * period);
        point + vec2(shift, 0.0)
    }

    /// Where a position lies among the pixels. That may be outside the raster.
    pub fn pixel_at(&self, position: LatLon) -> Option<PixelPoint> {
        Some(self.closing_seam(self.placement.pixel_at(self.point_at(position)?)))
    }

    /// In a raster that goes round the world, a point just past an edge belongs to the pixel at that
    /// edge. Otherwise rounding would leave a hairline along the seam, and a hole at a pole.
    fn closing_seam(&self, point: PixelPoint) -> PixelPoint {
        /// How far past an edge, in pixels, a point may lie to the east or west, and to the north or south.
        const REACH: [f64; 2] = [0.5, 1e-6];
        let size = self.size.to_f64();
        let is_global = self
            .period
            .is_some_and(|period| self.extent.width() * (1.0 + REACH[0] / size.width) >= period);
        if !is_global || !Box2D::from_size(size).inflate(REACH[0], REACH[1]).contains(point) {
            return point;
        }
        point.clamp(
            point2(REACH[1], REACH[1]),
            point2(size.width - REACH[1], size.height - REACH[1]),
        )
    }

    /// Where a point of another raster lies among the pixels of this one.
    pub(super) fn pixel_of(&self, other: &Self, pixel: PixelPoint) -> Option<PixelPoint> {
        let point = other.placement.world_at(pixel);
        if self.system == other.system {
            Some(self.closing_seam(self.placement.pixel_at(self.nearest_copy(point))))
        } else {
            self.pixel_at(other.position_at(point)?)
        }
    }

    /// The pole that the raster is best seen from above: that of its polar CRS, or one that it reaches
    /// while staying in that hemisphere.
    pub fn pole(&self) -> Option<LatLon> {
        let Bounds { south, north, .. } = self.bounds;
        let is_cap = south.max(-north) > 0.0 && north.max(-south) > MERCATOR_MAX_LAT;
        let nearer = LatLon::wrapping(90.0_f64.copysign(north + south), 0.0);
        self.system.pole().or(is_cap.then_some(nearer))
    }

    pub fn position_of(&self, pixel: PixelPoint) -> Option<LatLon> {
        self.position_at(self.placement.world_at(pixel))
    }

    /// Positions all over the raster, with its corners.
    pub fn outline(&self) -> Vec<LatLon> {
        let step = self.size.to_f64() / f64::from(GRID_STEPS);
        let steps = || (0..=GRID_STEPS).step_by(2).map(f64::from);
        let pixels =
            steps().flat_map(|x| steps().map(move |y| point2(x * step.width, y * step.height)));
        pixels.filter_map(|pixel| self.position_of(pixel)).collect()
    }

    /// A box that contains the raster, with a margin for edges that bulge between the points that
    /// were measured. Unlike the tiles, it goes on to the poles.
    pub fn on_mercator_plane(&self) -> MercatorBox {
        let y = |lat| LatLon::wrapping(lat, 0.0).to_mercator().y;
        let mut extent = self.bounds.to_mercator();
        extent.min.y = y(self.bounds.north);
        extent.max.y = y(self.bounds.south);
        extent.inflate(extent.width() / 20.0, extent.height() / 20.0)
    }

    pub fn middle(&self) -> PixelPoint {
        Box2D::from_size(self.size.to_f64()).center()
    }

    /// The side of a pixel in the units of the CRS. For a pixel that is not square, this is the
    /// side of a square with the same area.
    pub fn pixel_size(&self) -> f64 {
        let [across, down] = self.placement.axes_at(self.middle());
        across.cross(down).abs().sqrt()
    }

    /// The width and the height of a pixel in the units of the CRS.
    pub fn pixel_sides(&self) -> [f64; 2] {
        self.placement.axes_at(self.middle()).map(|axis| axis.length())
    }

    /// The steps of one pixel across and of one down, in metres on the ground. They point east and
    /// north as the CRS's own axes do, which stay the same across a pole.
    pub(super) fn ground_axes_at(&self, pixel: PixelPoint) -> Option<[Vector2D<f64, World>; 2]> {
        /// A small step stays on the globe at the raster's edge.
        const STEP: f64 = 0.01;
        let point = self.placement.world_at(pixel);
        let from = self.position_at(point)?;
        let on_ground = |axis: Vector2D<f64, World>| {
            let to = self.position_at(point + axis * STEP)?;
            let east = wrap_degrees(to.lon() - from.lon()) * from.lat().to_radians().cos();
            let metres = east.hypot(to.lat() - from.lat()) * METRES_PER_DEGREE / STEP;
            Some(self.system.axes().to_east_north().transform_vector(axis).with_length(metres))
        };
        let [across, down] = self.placement.axes_at(pixel).map(on_ground);
        Some([across?, down?])
    }

    /// The side of a pixel in metres, in the middle of the raster.
    pub fn pixel_metres(&self) -> Option<f64> {
        let [across, down] = self.ground_axes_at(self.middle())?;
        Some(across.cross(down).abs().sqrt())
    }

    /// Whether both have the same pixels in the same places.
    pub fn is_same_grid(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.size == other.size
                && self.placement == other.placement
                && self.system == other.system
    }

    /// Unprojects a point, which may lie in a neighbouring copy of the world.
    fn position_at(&self, point: WorldPoint) -> Option<LatLon> {
        let period = self.period.unwrap_or_default();
        [0.0, -period, period]
            .into_iter()
            .find_map(|shift| self.system.unproject(point + vec2(shift, 0.0)))
    }
}

/// The width of the world in a CRS whose meridians are evenly spaced vertical lines, such as
/// Mercator. Returns `None` for any other CRS.
fn period_of(system: &System) -> Option<f64> {
    // Measuring a geographic CRS would be less exact, because its datum shift varies.
    if let Some(turn) = system.full_turn() {
        return Some(turn);
    }
    let x = |lat, lon| Some(system.project(LatLon::wrapping(lat, lon))?.x);
    // In such a CRS, ten degrees of longitude are equally wide at every latitude. The width is
    // negative if x counts westward.
    let at_equator = x(0.0, 20.0)? - x(0.0, 10.0)?;
    let at_50_north = x(50.0, 20.0)? - x(50.0, 10.0)?;
    let is_even = (at_50_north / at_equator - 1.0).abs() < 1e-6;
    is_even.then_some(at_equator.abs() * 36.0)
}

/// The bounds of the sampled positions, which may cross the date line.
///
/// The bounds span every longitude except the widest gap between samples. If that gap is about the
/// normal spacing of a global grid, the raster goes all the way round.
fn bounds_around(positions: &[LatLon]) -> Option<Bounds> {
    let lats = || positions.iter().map(|position| position.lat());
    let south = lats().reduce(f64::min)?;
    let north = lats().reduce(f64::max)?;
    let mut lons: Vec<_> = positions.iter().map(|position| position.lon()).collect();
    lons.sort_by(f64::total_cmp);
    lons.push(lons[0] + 360.0);
    let &[gap_west, gap_east] =
        lons.array_windows().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    let global_spacing = 360.0 / f64::from(GRID_STEPS);
    let has_real_gap = gap_east - gap_west > 1.5 * global_spacing;
    let (west, east) = if !has_real_gap {
        (-180.0, 180.0)
    } else if gap_east >= 180.0 {
        (gap_east - 360.0, gap_west)
    } else {
        (gap_east, gap_west + 360.0)
    };
    Some(Bounds { west, south, east, north })
}
