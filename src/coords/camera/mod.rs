//! `Camera`, which holds a map's centre, scale, bearing and world coordinate system (CS).

mod fit;
mod globe;
mod motion;

use std::ops::RangeInclusive;

use euclid::{Transform2D, Vector2D};

use self::globe::Slide;
use super::mercator::EQUATOR_M;
use super::projection::Projection;
use super::{CoordError, Crs, LatLon, View, ViewVector, World, WorldPoint};

const ZOOM_RANGE: RangeInclusive<f64> = 0.0..=22.0;
const METRES_PER_INCH: f64 = 0.0254;

/// Describes what a map shows: its centre, zoom, bearing and world coordinate system (CS).
///
/// The zoom and the scale are two ways to state the same thing, so setting one changes the other.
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
    /// The projection that `crs` stands for at the current centre and zoom.
    pub(super) projection: Projection,
    /// The centre before any panning. Pans accumulate in `panned` instead of moving this point, so
    /// they cause no rounding, and a panned picture matches the old one bit for bit.
    pub(super) anchor: WorldPoint,
    /// The offset of the centre from `anchor`, in view pixels.
    pub(super) panned: ViewVector,
    /// On the globe, the anchor and `panned` are always zero, and this takes their place.
    slide: Option<Slide>,
    center: LatLon,
    zoom: f64,
    /// World units per view pixel.
    scale_factor: f64,
    /// The ground length of one world unit at the centre.
    unit_size_m: f64,
    bearing: f64,
    dpi: f64,
}

impl Camera {
    /// Creates a north-up camera in `web`, the default CS, which is Web Mercator. A centre beyond
    /// that projection's limit of ±85.05° is moved to the limit.
    ///
    /// # Errors
    ///
    /// Fails if `zoom` is outside 0 to 22.
    pub fn new(center: LatLon, zoom: f64) -> Result<Self, CoordError> {
        let mut camera = Self::default();
        camera.look_at(center, zoom)?;
        Ok(camera)
    }

    /// Returns the position in the middle of the pane.
    pub fn center(&self) -> LatLon {
        self.center
    }

    /// Returns the centre in world coordinates.
    pub fn center_world(&self) -> WorldPoint {
        self.projection.wrapped(self.world_at(self.panned))
    }

    /// Returns the zoom level of a web map that has the same scale at the centre. In a CS other
    /// than `web` it can be negative near the poles, where a web map stretches the ground a lot.
    pub fn zoom(&self) -> f64 {
        self.zoom
    }

    /// Returns the direction that points up on the screen, in degrees clockwise from grid north.
    pub fn bearing(&self) -> f64 {
        self.bearing
    }

    /// Returns the world CS.
    pub fn crs(&self) -> &Crs {
        &self.crs
    }

    /// Returns the number of world units per view pixel.
    pub fn scale_factor(&self) -> f64 {
        self.scale_factor
    }

    /// Returns the ground length of one world unit at the centre, in centimetres.
    pub fn unit_size_cm(&self) -> f64 {
        self.unit_size_m * 100.0
    }

    /// Returns N for the scale 1:N, measured at the centre and for the camera's [dpi](Self::dpi).
    pub fn scale(&self) -> f64 {
        self.metres_per_pixel() * self.dpi / METRES_PER_INCH
    }

    /// Returns the number of view pixels per inch that the scale assumes. The default is 72.
    pub fn dpi(&self) -> f64 {
        self.dpi
    }

    pub(crate) fn metres_per_pixel(&self) -> f64 {
        self.unit_size_m * self.scale_factor
    }

    pub(crate) fn projection(&self) -> &Projection {
        &self.projection
    }

    /// The projection that the picture is painted in, and how far the picture has been panned.
    pub(super) fn painted(&self) -> (Projection, ViewVector) {
        match &self.slide {
            Some(slide) => (Projection::Globe(slide.globe), slide.offset),
            None => (self.projection.clone(), self.panned),
        }
    }

    /// Moves the camera to another centre and zoom.
    ///
    /// # Errors
    ///
    /// Fails if the zoom is out of range or the world CS cannot show `center`. The camera then
    /// stays as it was.
    pub fn look_at(&mut self, center: LatLon, zoom: f64) -> Result<(), CoordError> {
        if !self.zoom_range_at(center).contains(&zoom) {
            return Err(CoordError::Zoom(zoom));
        }
        let projection = self.crs.projection(center, zoom);
        let center = projection.nearest_shown(center);
        let placed = projection.project(center).zip(projection.unit_size_m(center));
        let (anchor, unit_size_m) =
            placed.ok_or_else(|| CoordError::OutsideDomain(projection.to_string()))?;
        self.scale_factor = match projection {
            Projection::Web { level } => (f64::from(level) - zoom).exp2(),
            _ => web_metres_per_pixel(center, zoom) / unit_size_m,
        };
        self.anchor = projection.nearest_center(anchor);
        self.panned = ViewVector::zero();
        self.slide = None;
        self.projection = projection;
        self.center = center;
        self.zoom = zoom;
        self.unit_size_m = unit_size_m;
        Ok(())
    }

    /// Moves the centre to a point in the current world CS, and keeps the scale factor.
    ///
    /// # Errors
    ///
    /// Fails if the point is off the map.
    pub fn set_center_world(&mut self, point: WorldPoint) -> Result<(), CoordError> {
        let outside = CoordError::OutsideDomain(self.projection.name());
        if self.projection.globe().is_some() {
            return self.face(point).ok_or(outside);
        }
        self.update_center(point).ok_or(outside)?;
        self.anchor = point;
        self.panned = ViewVector::zero();
        Ok(())
    }

    /// Sets the geodetic centre, and everything that depends on it, from a world point. Returns
    /// `None` if the point is off the map.
    fn update_center(&mut self, point: WorldPoint) -> Option<()> {
        let center = self.projection.shown_at(point)?;
        self.unit_size_m = self.projection.unit_size_m(center)?;
        self.center = center;
        if !self.projection.is_web_mercator() {
            self.zoom = (web_metres_per_pixel(center, 0.0) / self.metres_per_pixel()).log2();
        }
        Some(())
    }

    /// The allowed zooms for a centre. Outside `web`, the minimum is lower away from the equator,
    /// so that the scale can always be as small as a web map's at the equator at zoom 0.
    fn zoom_range_at(&self, center: LatLon) -> RangeInclusive<f64> {
        if self.crs == Crs::default() {
            return ZOOM_RANGE;
        }
        let relative_pixel_size =
            web_metres_per_pixel(center, 0.0) / web_metres_per_pixel(LatLon::default(), 0.0);
        relative_pixel_size.log2()..=*ZOOM_RANGE.end()
    }

    /// Like [`Self::look_at`], but clamps `zoom` to the allowed range.
    pub(crate) fn look_near(&mut self, center: LatLon, zoom: f64) -> Result<(), CoordError> {
        let zooms = self.zoom_range_at(center);
        self.look_at(center, zoom.max(*zooms.start()).min(*zooms.end()))
    }

    /// Sets the zoom and keeps the centre. Fails if the zoom is out of range.
    pub fn set_zoom(&mut self, zoom: f64) -> Result<(), CoordError> {
        self.look_at(self.center, zoom)
    }

    /// Zooms to the scale 1:`denominator` and keeps the centre. Fails if no allowed zoom gives that
    /// scale.
    pub fn set_scale(&mut self, denominator: f64) -> Result<(), CoordError> {
        let scale_at_zoom_0 = web_metres_per_pixel(self.center, 0.0) * self.dpi / METRES_PER_INCH;
        self.set_zoom((scale_at_zoom_0 / denominator).log2()).map_err(|_| CoordError::Scale {
            asked: denominator,
            closest: (scale_at_zoom_0 / ZOOM_RANGE.end().exp2()).ceil(),
            farthest: (scale_at_zoom_0 / self.zoom_range_at(self.center).start().exp2()).floor(),
        })
    }

    /// Rotates the map about its centre, so that this direction points up. The angle is in degrees
    /// clockwise from north. NaN and infinity count as north.
    pub fn set_bearing(&mut self, degrees: f64) {
        // `rem_euclid` can round up to 360 itself, and `abs` below turns -0 into 0.
        let bearing = if degrees.is_finite() { degrees.rem_euclid(360.0) % 360.0 } else { 0.0 };
        self.anchor = self.center_world();
        self.panned = ViewVector::zero();
        self.slide = None;
        self.bearing = bearing.abs();
    }

    /// Sets the pixels per inch that [`Self::scale`] assumes. The picture does not change. Fails if
    /// `dpi` is outside 1 to 10,000.
    pub fn set_dpi(&mut self, dpi: f64) -> Result<(), CoordError> {
        if !(1.0..=10_000.0).contains(&dpi) {
            return Err(CoordError::Dpi(dpi));
        }
        self.dpi = dpi;
        Ok(())
    }

    /// Changes the world CS, and keeps the centre and the scale.
    ///
    /// # Errors
    ///
    /// Fails if the new CS cannot show the centre. The camera then stays as it was.
    pub fn set_crs(&mut self, crs: Crs) -> Result<(), CoordError> {
        self.set_crs_at(crs, self.center)
    }

    /// Changes the world CS and the centre together, for a CS that cannot show the old centre.
    pub(crate) fn set_crs_at(&mut self, crs: Crs, center: LatLon) -> Result<(), CoordError> {
        let mut changed = Self { crs, ..self.clone() };
        changed.look_near(center, self.zoom)?;
        *self = changed;
        Ok(())
    }

    /// The linear part of the world-to-view transformation. It turns the world's axes to east and
    /// north, rotates by the bearing, and then scales and flips y. It has no translation, so it must
    /// be applied to offsets from the centre.
    pub(super) fn world_to_view_axes(&self) -> Transform2D<f64, World, View> {
        let (sin, cos) = sin_cos_degrees(self.bearing);
        let rotation = Transform2D::<f64, World, View>::new(cos, sin, -sin, cos, 0.0, 0.0);
        let turned = self.projection.axes().to_east_north().then(&rotation);
        turned.then_scale(1.0 / self.scale_factor, -1.0 / self.scale_factor)
    }

    /// The inverse of [`Self::world_to_view_axes`].
    pub(super) fn view_to_world_axes(&self) -> Transform2D<f64, View, World> {
        let (sin, cos) = sin_cos_degrees(self.bearing);
        let rotation = Transform2D::<f64, View, World>::new(cos, -sin, sin, cos, 0.0, 0.0);
        rotation
            .pre_scale(self.scale_factor, -self.scale_factor)
            .then(&self.projection.axes().to_xy())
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
            slide: None,
            center: LatLon::default(),
            zoom: 0.0,
            scale_factor: 1.0,
            unit_size_m: EQUATOR_M / 256.0,
            bearing: 0.0,
            dpi: 72.0,
        }
    }
}

/// The ground length of one pixel of a web map at this position and zoom.
fn web_metres_per_pixel(position: LatLon, zoom: f64) -> f64 {
    EQUATOR_M * position.within_mercator().lat().to_radians().cos() / (256.0 * zoom.exp2())
}

/// Sine and cosine that are exact at multiples of 90°. Plain `sin_cos` would leave an error of
/// about 1e-16, which would show in the coordinate readout.
fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}
