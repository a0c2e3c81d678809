//! The parameters that all projections share.

use super::FormulaError;
use super::latitudes::Shape;
use super::method::{Angles, Xy, polynomial};
use super::parameters::Parameters;
use crate::coords::system::ellipsoid::Ellipsoid;

/// The radius of the sphere with the ellipsoid's area, as a series in the squared eccentricity.
/// It stops where PROJ's does.
const EQUAL_AREA_RADIUS: [f64; 4] = [1.0, -1.0 / 6.0, -17.0 / 360.0, -67.0 / 3024.0];

/// The same for the sphere with the ellipsoid's volume.
const EQUAL_VOLUME_RADIUS: [f64; 4] = [1.0, -1.0 / 6.0, -5.0 / 72.0, -55.0 / 1296.0];

/// A method may change these values while it is built. For example, a UTM zone sets the central
/// meridian and the false origin. Angles are in radians.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setup {
    pub shape: Shape,
    /// What a method's x and y are multiplied by. It is usually the equatorial radius in metres.
    pub scale: f64,
    /// The central meridian.
    pub lon_0: f64,
    /// The centre of the map. At first its latitude is `lat_0`.
    pub centre: Angles,
    /// The scale factor. Each method applies it itself, because many have none.
    pub k_0: f64,
    pub false_origin: Xy,
    /// Set by `+over`: the map goes on past 180° from the central meridian, and does not wrap.
    pub runs_over: bool,
    pub gives_degrees: bool,
}

impl Setup {
    pub fn read(parameters: Parameters, ellipsoid: Ellipsoid) -> Result<Self, FormulaError> {
        let has_size = ellipsoid.semi_major.is_finite() && ellipsoid.semi_major > 0.0;
        if !has_size || !(0.0..1.0).contains(&ellipsoid.flattening) {
            return Err(FormulaError::Other("its ellipsoid is impossible".into()));
        }
        let shape = Shape::new(ellipsoid.eccentricity_squared());
        let sphere_radius = sphere_radius(parameters, shape)?;
        let scale_key = if parameters.has("k_0") { "k_0" } else { "k" };
        Ok(Self {
            shape: if sphere_radius.is_some() { Shape::SPHERE } else { shape },
            scale: ellipsoid.semi_major * sphere_radius.unwrap_or(1.0),
            lon_0: parameters.angle("lon_0")?.unwrap_or(0.0),
            centre: Angles { lat: parameters.latitude("lat_0")?.unwrap_or(0.0), lon: 0.0 },
            k_0: parameters.positive(scale_key)?.unwrap_or(1.0),
            false_origin: Xy::new(
                parameters.number("x_0")?.unwrap_or(0.0),
                parameters.number("y_0")?.unwrap_or(0.0),
            ),
            runs_over: parameters.flag("over")?,
            gives_degrees: false,
        })
    }
}

/// The radius of the sphere that a key such as `R_A` puts in the ellipsoid's place, as a fraction
/// of the equatorial radius.
fn sphere_radius(parameters: Parameters, shape: Shape) -> Result<Option<f64>, FormulaError> {
    let polar = (1.0 - shape.e2).sqrt();
    let radius = if parameters.has("R_A") {
        polynomial(&EQUAL_AREA_RADIUS, shape.e2)
    } else if parameters.has("R_V") {
        polynomial(&EQUAL_VOLUME_RADIUS, shape.e2)
    } else if parameters.has("R_a") {
        (1.0 + polar) / 2.0
    } else if parameters.has("R_g") {
        polar.sqrt()
    } else if parameters.has("R_h") {
        2.0 * polar / (1.0 + polar)
    } else if let Some(lat) = parameters.latitude("R_lat_a")? {
        (shape.meridian_radius(lat) + shape.normal_radius(lat)) / 2.0
    } else if let Some(lat) = parameters.latitude("R_lat_g")? {
        shape.mean_radius(lat)
    } else if parameters.has("R_C") {
        // PROJ's manual says that this radius is taken at `lat_0`, but PROJ 9.5 uses the equator.
        shape.mean_radius(0.0)
    } else {
        return Ok(None);
    };
    Ok(Some(radius))
}
