//! Methods that are another method with some of its parameters worked out.

use std::f64::consts::{FRAC_PI_2, PI};

use super::library::{Library, needs_ellipsoid, own_words};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::method::{Angles, Method, Xy, wrap_radians};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

const UTM_ZONES: u8 = 60;
const UTM_ZONE_WIDTH: f64 = 6.0;
const UTM_SCALE: f64 = 0.9996;
const UTM_FALSE_EASTING: f64 = 500_000.0;
const UTM_SOUTH_FALSE_NORTHING: f64 = 10_000_000.0;

const UPS_SCALE: f64 = 0.994;
const UPS_FALSE_ORIGIN: Xy = Xy::new(2_000_000.0, 2_000_000.0);

/// PROJ takes an angle that is within this many degrees of 90 for the Swiss projection's.
const RIGHT_ANGLE_TOLERANCE: f64 = 1e-4;

/// Universal Transverse Mercator.
pub(super) fn utm(parameters: Parameters, setup: &mut Setup) -> Result<Library, FormulaError> {
    if setup.shape.is_sphere() {
        return Err(needs_ellipsoid());
    }
    let zone = utm_zone(parameters, setup).ok_or(FormulaError::parameter("zone"))?;
    setup.lon_0 = ((zone - 0.5) * UTM_ZONE_WIDTH - 180.0).to_radians();
    setup.k_0 = UTM_SCALE;
    let northing = if parameters.flag("south")? { UTM_SOUTH_FALSE_NORTHING } else { 0.0 };
    setup.false_origin = Xy::new(UTM_FALSE_EASTING, northing);
    Library::from_words("tmerc", &own_words("tmerc", parameters, setup)?, setup)
}

/// The zone that is stated, or else the one that holds `lon_0`.
fn utm_zone(parameters: Parameters, setup: &Setup) -> Option<f64> {
    if let Some(text) = parameters.text("zone") {
        return text.parse().ok().filter(|zone| (1..=UTM_ZONES).contains(zone)).map(f64::from);
    }
    let zones_to_west = (wrap_radians(setup.lon_0) + PI) * f64::from(UTM_ZONES / 2) / PI;
    parameters.has("lon_0").then(|| (zones_to_west.floor() + 1.0).min(UTM_ZONES.into()))
}

/// Universal Polar Stereographic.
pub(super) fn ups(parameters: Parameters, setup: &mut Setup) -> Result<Library, FormulaError> {
    if setup.shape.is_sphere() {
        return Err(needs_ellipsoid());
    }
    setup.lon_0 = 0.0;
    setup.k_0 = UPS_SCALE;
    setup.false_origin = UPS_FALSE_ORIGIN;
    let pole = if parameters.flag("south")? { "+lat_0=-90" } else { "+lat_0=90" };
    Library::from_words("stere", pole, setup)
}

/// Polar Stereographic variant C (EPSG method 9830). Its false origin is not at the pole, but where
/// the standard parallel crosses the central meridian.
pub(super) fn polar_variant_c(
    parameters: Parameters,
    setup: &mut Setup,
) -> Result<Library, FormulaError> {
    let bad_parallel = || FormulaError::parameter("lat_ts");
    let lat = parameters.latitude("lat_ts")?.filter(|&lat| lat != 0.0).ok_or_else(bad_parallel)?;
    let words = format!("+lat_0={}r +lat_ts={lat}r", FRAC_PI_2.copysign(lat));
    let method = Library::from_words("stere", &words, setup)?;
    let from_pole = method.forward(Angles { lat, lon: 0.0 }).ok_or_else(bad_parallel)?;
    setup.false_origin -= from_pole * setup.scale;
    Ok(method)
}

/// Hotine's oblique Mercator, given by a centre and an azimuth or by two points.
pub(super) fn oblique_mercator(
    parameters: Parameters,
    setup: &mut Setup,
) -> Result<Library, FormulaError> {
    let azimuth = parameters.angle("alpha")?;
    let grid_angle = parameters.angle("gamma")?.or(azimuth);
    let centre_lon = parameters.angle("lonc")?.unwrap_or(0.0);
    let is_right_angle = |angle: f64| (angle.to_degrees() - 90.0).abs() < RIGHT_ANGLE_TOLERANCE;
    // The grids of Switzerland and Hungary are described in this way. PROJ and GDAL count their
    // coordinates from the centre, even if the description asks for the natural origin.
    if azimuth.is_some_and(is_right_angle)
        && grid_angle.is_some_and(is_right_angle)
        && !parameters.flag("no_rot")?
    {
        setup.lon_0 = centre_lon;
        return Library::new("somerc", parameters, setup);
    }
    let method = Library::new("omerc", parameters, setup)?;
    setup.lon_0 = method.lon_0();
    if grid_angle.is_some() {
        setup.centre.lon = centre_lon - setup.lon_0;
    }
    Ok(method)
}
