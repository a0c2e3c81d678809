//! The methods that proj4rs computes.
//!
//! Its formulas return something for nearly any input: a mirrored point, a periodic copy or NaN. So
//! an inverse is accepted only if projecting it gives the input again.

use std::sync::LazyLock;

use proj4rs::Proj;
use proj4rs::errors::Error;
use proj4rs::transform::transform;

use crate::coords::system::formula::FormulaError;
use crate::coords::system::formula::method::{Angles, Method, Xy, wrap_radians};
use crate::coords::system::formula::parameters::Parameters;
use crate::coords::system::formula::setup::Setup;

/// The inverse is refined until its error is less than this, which is 0.02 mm on the earth.
const INVERSE_TOLERANCE: f64 = 3e-12;
const MAX_ITERATIONS: usize = 12;

/// Robinson is defined by a table, whose pieces do not quite meet at every fifth parallel.
const ROBINSON_SEAM_M: f64 = 500.0;
const EARTH_RADIUS_M: f64 = 6.371e6;

/// With no datum on either side, proj4rs passes angles on unchanged.
static GEOGRAPHIC: LazyLock<Option<Proj>> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +a=1").ok());

pub(super) struct Library {
    projected: Proj,
    runs_over: bool,
    seam_width_m: f64,
}

impl Library {
    pub fn new(
        name: &str,
        parameters: Parameters,
        setup: &mut Setup,
    ) -> Result<Self, FormulaError> {
        let mut words = own_words(name, parameters, setup)?;
        // Some methods have a default of their own for the latitude of the origin.
        if parameters.has("lat_0") {
            words += &format!(" +lat_0={}r", setup.centre.lat);
        }
        Self::from_words(name, &words, setup)
    }

    /// `words` is the part of a PROJ string that has `lat_0` and the method's own parameters.
    pub fn from_words(name: &str, words: &str, setup: &mut Setup) -> Result<Self, FormulaError> {
        let text =
            format!("+proj={name} +a=1 +es={} +k={} +over {words}", setup.shape.e2, setup.k_0);
        let projected = Proj::from_proj_string(&text).map_err(explain)?;
        setup.centre.lat = projected.latitude_of_origin();
        let seam_width_m = if name == "robin" { ROBINSON_SEAM_M } else { 0.0 };
        Ok(Self { projected, runs_over: setup.runs_over, seam_width_m })
    }

    /// The central meridian, for a method that works it out from other parameters.
    pub fn lon_0(&self) -> f64 {
        self.projected.longitude_of_origin()
    }

    /// The equatorial radius. It is 1 unless the method has an ellipsoid of its own.
    pub fn radius(&self) -> f64 {
        self.projected.ellipse_parameters().0
    }

    fn refined_inverse(&self, point: Xy) -> Option<Angles> {
        let mut input = point;
        let mut last_error = f64::INFINITY;
        // Series are not exact inverses, so correct the input by each round's error.
        for _ in 0..MAX_ITERATIONS {
            let angles = self.unchecked_inverse(input)?;
            let error = point - self.forward(angles)?;
            if error.length() < INVERSE_TOLERANCE {
                return Some(angles);
            }
            // Stop when the error no longer halves. That is acceptable only at a seam.
            if error.length() > last_error / 2.0 {
                return (error.length() * EARTH_RADIUS_M < self.seam_width_m).then_some(angles);
            }
            input += error;
            last_error = error.length();
        }
        None
    }

    fn unchecked_inverse(&self, point: Xy) -> Option<Angles> {
        if !point.is_finite() {
            return None;
        }
        let mut xyz = (point.x * self.radius(), point.y * self.radius(), 0.0);
        transform(&self.projected, GEOGRAPHIC.as_ref()?, &mut xyz).ok()?;
        let lon = xyz.0 - self.lon_0();
        let lon = if self.runs_over { lon } else { wrap_radians(lon) };
        Angles { lat: xyz.1, lon }.on_map(self.runs_over)
    }

    /// Moves a point very slightly toward the origin: by more than a rounding error, and by a part
    /// of any seam's width.
    fn nudged_inward(&self, point: Xy) -> Xy {
        const ROUNDING_ERROR: f64 = 5e-13;
        const CIRCUMFERENCE_M: f64 = 4e7;
        point * (1.0 - ROUNDING_ERROR - self.seam_width_m / CIRCUMFERENCE_M)
    }
}

impl Method for Library {
    fn forward(&self, angles: Angles) -> Option<Xy> {
        let mut xyz = (angles.lon + self.lon_0(), angles.lat, 0.0);
        transform(GEOGRAPHIC.as_ref()?, &self.projected, &mut xyz).ok()?;
        Some(Xy::new(xyz.0, xyz.1) / self.radius())
    }

    fn inverse(&self, point: Xy) -> Option<Angles> {
        // Some inverse formulas reject points exactly on the map's outline, so try just inside it
        // too.
        self.refined_inverse(point).or_else(|| self.refined_inverse(self.nudged_inward(point)))
    }

    fn seam_width_m(&self) -> f64 {
        self.seam_width_m
    }
}

/// The keys that a method reads, apart from those that all methods share.
fn own_keys(name: &str) -> &'static [&'static str] {
    match name {
        "aea" | "eqdc" | "lcc" => &["lat_1", "lat_2"],
        "aeqd" => &["guam"],
        "cass" => &["hyperbolic"],
        "cea" | "eqc" | "merc" | "stere" => &["lat_ts"],
        "geos" => &["h", "sweep"],
        "leac" => &["lat_1", "south"],
        "nsper" => &["h"],
        "omerc" => &[
            "alpha", "gamma", "lonc", "lat_1", "lat_2", "lon_1", "lon_2", "no_off", "no_rot",
            "no_uoff",
        ],
        "ortho" => &["alpha"],
        "tmerc" => &["algo", "approx"],
        "tpers" => &["azi", "h", "tilt"],
        _ => &[],
    }
}

/// Writes a method's own parameters as plain numbers. None of the user's text is passed on, because
/// proj4rs panics on an angle such as 2°20'.
pub(super) fn own_words(
    name: &str,
    parameters: Parameters,
    setup: &Setup,
) -> Result<String, FormulaError> {
    let mut words = String::new();
    for &key in own_keys(name) {
        let radians = |angle: f64| format!("{key}={angle}r");
        let word = match (key, parameters.text(key)) {
            ("h", _) => {
                let height = parameters.positive(key)?.ok_or(FormulaError::parameter(key))?;
                Some(format!("h={}", height / setup.scale))
            }
            // PROJ's `auto` takes the quicker series only where the two agree to 0.1 mm.
            (_, None) | ("algo", Some("auto" | "poder_engsager")) => None,
            ("algo", Some(value @ "evenden_snyder")) | ("sweep", Some(value @ ("x" | "y"))) => {
                Some(format!("{key}={value}"))
            }
            ("algo" | "sweep", _) => return Err(FormulaError::parameter(key)),
            ("approx" | "guam" | "no_rot" | "south", _) => {
                parameters.flag(key)?.then(|| key.into())
            }
            // PROJ does not look at the values of these flags.
            ("hyperbolic" | "no_off" | "no_uoff", _) => Some(key.into()),
            ("lat_1" | "lat_2" | "lat_ts", _) => parameters.latitude(key)?.map(radians),
            _ => parameters.angle(key)?.map(radians),
        };
        if let Some(word) = word {
            words += " +";
            words += &word;
        }
    }
    Ok(words)
}

/// Turns an error from proj4rs into one that says what to change.
fn explain(error: Error) -> FormulaError {
    let cause = match error {
        Error::ProjErrConicLatEqual => "+lat_1 and +lat_2 make no cone",
        Error::EllipsoidRequired => return needs_ellipsoid(),
        Error::InvalidParameterValue(cause) | Error::InputStringError(cause) => cause,
        _ => "its values make no map",
    };
    FormulaError::Other(cause.trim_end_matches('.').replacen("Invalid", "invalid", 1))
}

pub(super) fn needs_ellipsoid() -> FormulaError {
    FormulaError::Other("its projection method needs an ellipsoid, not a sphere".into())
}
