//! What the map looks at: centre, scale, bearing and world CS.

mod fit;
mod motion;

use std::ops::RangeInclusive;

use euclid::{Transform2D, Vector2D};

use super::mercator::EQUATOR_M;
use super::projection::Projection;
use super::{CoordError, Crs, LatLon, View, ViewVector, World, WorldPoint};

const ZOOMS: RangeInclusive<f64> = 0.0..=22.0;
const METRES_PER_INCH: f64 = 0.0254;

/// The map's centre, scale, bearing and world CS.
///
/// ```
/// use mapglass::coords::{Camera, LatLon};
/// let mut camera = Camera::new(LatLon::new(39.739732366, -104.984536171)?, 16.0)?;
/// assert_eq!(camera.scale().round(), 5207.0);
/// camera.set_scale(25_000.0)?;
/// assert_eq!((camera.zoom() * 100.0).round(), 1374.0);
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Camera {
    crs: Crs,
    pub(super) projection: Projection,
    /// The centre before any panning. Pans add up in `panned` instead, without
    /// rounding, so that a moved picture is the old one to the last bit.
    pub(super) anchor: WorldPoint,
    pub(super) panned: ViewVector,
    center: LatLon,
    zoom: f64,
    scale_factor: f64,
    unit_size_m: f64,
    bearing: f64,
    dpi: f64,
}

impl Camera {
    /// Looks at `center` in the `web` CS, north up. The zoom runs from 0 to 22.
    /// A centre beyond Web Mercator's ±85.05° is moved to that edge.
    pub fn new(center: LatLon, zoom: f64) -> Result<Self, CoordError> {
        let mut camera = Self::default();
        camera.look_at(center, zoom)?;
        Ok(camera)
    }

    /// The position in the middle of the pane.
    pub fn center(&self) -> LatLon {
        self.center
    }

    /// The centre in the world CS.
    pub fn center_world(&self) -> WorldPoint {
        self.projection.wrapped(self.world_at(self.panned))
    }

    /// The zoom level of a web map with the same scale at the centre. Outside
    /// `web` it can be negative, where a web map would stretch the ground a lot.
    pub fn zoom(&self) -> f64 {
        self.zoom
    }

    /// The direction that points up, in degrees clockwise from the world's north.
    pub fn bearing(&self) -> f64 {
        self.bearing
    }

    /// The chosen world CS.
    pub fn crs(&self) -> &Crs {
        &self.crs
    }

    /// World units per view pixel.
    pub fn scale_factor(&self) -> f64 {
        self.scale_factor
    }

    /// The ground length of one world unit at the centre, in centimetres.
    pub fn unit_size_cm(&self) -> f64 {
        self.unit_size_m * 100.0
    }

    /// N of the scale 1:N, at the centre and the camera's dpi.
    pub fn scale(&self) -> f64 {
        self.metres_per_pixel() * self.dpi / METRES_PER_INCH
    }

    /// View pixels per inch, which the scale is stated for; 72 by default.
    pub fn dpi(&self) -> f64 {
        self.dpi
    }

    pub(crate) fn metres_per_pixel(&self) -> f64 {
        self.unit_size_m * self.scale_factor
    }

    pub(crate) fn projection(&self) -> &Projection {
        &self.projection
    }

    /// Moves to another centre and zoom.
    pub fn look_at(&mut self, center: LatLon, zoom: f64) -> Result<(), CoordError> {
        if !self.zooms_at(center).contains(&zoom) {
            return Err(CoordError::Zoom(zoom));
        }
        let projection = self.crs.projection(center, zoom);
        let center = projection.nearest_shown(center);
        let placed = projection.project(center).zip(projection.unit_size_m(center));
        let (anchor, unit_size_m) =
            placed.ok_or_else(|| CoordError::OutsideDomain(projection.to_string()))?;
        self.scale_factor = match projection {
            Projection::Web { level } => (f64::from(level) - zoom).exp2(),
            Projection::Other(_) => web_metres_per_pixel(center, zoom) / unit_size_m,
        };
        self.anchor = projection.nearest_center(anchor);
        self.panned = ViewVector::zero();
        self.projection = projection;
        self.center = center;
        self.zoom = zoom;
        self.unit_size_m = unit_size_m;
        Ok(())
    }

    /// Moves the centre to a point of the present world CS, keeping the scale factor.
    pub fn set_center_world(&mut self, point: WorldPoint) -> Result<(), CoordError> {
        self.follow(point).ok_or_else(|| CoordError::OutsideDomain(self.projection.to_string()))?;
        self.anchor = point;
        self.panned = ViewVector::zero();
        Ok(())
    }

    /// Takes the centre's position, and all that depends on it, from a world point.
    fn follow(&mut self, point: WorldPoint) -> Option<()> {
        let center = self.projection.shown_at(point)?;
        self.center = center;
        self.unit_size_m = self.projection.unit_size_m(center)?;
        if !self.projection.is_web_mercator() {
            self.zoom = (web_metres_per_pixel(center, 0.0) / self.metres_per_pixel()).log2();
        }
        Some(())
    }

    /// Outside `web`, the map may always be as small as the equator is at zoom 0.
    fn zooms_at(&self, center: LatLon) -> RangeInclusive<f64> {
        let stretch =
            web_metres_per_pixel(center, 0.0) / web_metres_per_pixel(LatLon::default(), 0.0);
        if self.crs == Crs::default() { ZOOMS } else { stretch.log2()..=*ZOOMS.end() }
    }

    /// Like [`Self::look_at`], but as near to `zoom` as the range allows.
    pub(crate) fn look_near(&mut self, center: LatLon, zoom: f64) -> Result<(), CoordError> {
        let zooms = self.zooms_at(center);
        self.look_at(center, zoom.max(*zooms.start()).min(*zooms.end()))
    }

    /// Zooms about the centre.
    pub fn set_zoom(&mut self, zoom: f64) -> Result<(), CoordError> {
        self.look_at(self.center, zoom)
    }

    /// Zooms about the centre to the scale 1:`denominator`.
    pub fn set_scale(&mut self, denominator: f64) -> Result<(), CoordError> {
        let farthest = web_metres_per_pixel(self.center, 0.0) * self.dpi / METRES_PER_INCH;
        self.set_zoom((farthest / denominator).log2()).map_err(|_| CoordError::Scale {
            asked: denominator,
            closest: (farthest / ZOOMS.end().exp2()).ceil(),
            farthest: (farthest / self.zooms_at(self.center).start().exp2()).floor(),
        })
    }

    /// Turns the map about its centre. A value that is not finite means north.
    pub fn set_bearing(&mut self, degrees: f64) {
        let bearing = if degrees.is_finite() { degrees.rem_euclid(360.0) % 360.0 } else { 0.0 };
        self.anchor = self.center_world();
        self.panned = ViewVector::zero();
        self.bearing = bearing.abs();
    }

    /// Changes what the scale is stated for; the picture stays as it is.
    pub fn set_dpi(&mut self, dpi: f64) -> Result<(), CoordError> {
        if !(1.0..=10_000.0).contains(&dpi) {
            return Err(CoordError::Dpi(dpi));
        }
        self.dpi = dpi;
        Ok(())
    }

    /// Changes the world CS, keeping the centre and the scale.
    pub fn set_crs(&mut self, crs: Crs) -> Result<(), CoordError> {
        self.set_crs_at(crs, self.center)
    }

    pub(crate) fn set_crs_at(&mut self, crs: Crs, center: LatLon) -> Result<(), CoordError> {
        let mut changed = Self { crs, ..self.clone() };
        changed.look_near(center, self.zoom)?;
        *self = changed;
        Ok(())
    }

    /// Rotation, then scale and flip. Both pivot on the origin, so the centre has
    /// to be moved there first.
    pub(super) fn world_to_view_axes(&self) -> Transform2D<f64, World, View> {
        let flip = if self.projection.y_points_north() { -1.0 } else { 1.0 };
        let (sin, cos) = sin_cos_degrees(self.bearing);
        Transform2D::<f64, World, View>::new(cos, -sin * flip, sin * flip, cos, 0.0, 0.0)
            .then_scale(1.0 / self.scale_factor, flip / self.scale_factor)
    }

    /// The inverse of [`Self::world_to_view_axes`].
    pub(super) fn view_to_world_axes(&self) -> Transform2D<f64, View, World> {
        let flip = if self.projection.y_points_north() { -1.0 } else { 1.0 };
        let (sin, cos) = sin_cos_degrees(self.bearing);
        Transform2D::new(cos, sin * flip, -sin * flip, cos, 0.0, 0.0)
            .pre_scale(self.scale_factor, flip * self.scale_factor)
    }

    fn world_at(&self, from_anchor: ViewVector) -> WorldPoint {
        let offset: Vector2D<f64, World> = self.view_to_world_axes().transform_vector(from_anchor);
        self.anchor + offset
    }
}

impl Default for Camera {
    /// The whole world in `web`, at zoom 0.
    fn default() -> Self {
        Self {
            crs: Crs::default(),
            projection: Projection::Web { level: 0 },
            anchor: WorldPoint::new(128.0, 128.0),
            panned: ViewVector::zero(),
            center: LatLon::default(),
            zoom: 0.0,
            scale_factor: 1.0,
            unit_size_m: EQUATOR_M / 256.0,
            bearing: 0.0,
            dpi: 72.0,
        }
    }
}

fn web_metres_per_pixel(at: LatLon, zoom: f64) -> f64 {
    EQUATOR_M * at.within_mercator().lat().to_radians().cos() / (256.0 * zoom.exp2())
}

/// Exact at quarter turns, where radians would leave 1e-16 in the readout.
fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}
