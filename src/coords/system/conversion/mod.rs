//! Turns a projection as EPSG, WKT and GeoTIFF describe it, which they call a conversion, into the
//! parameters that PROJ would use for it.

mod parameters;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::axes::Axes;
use super::definition::Definition;
use super::error::{Fault, quoted};
use super::formula::FormulaError;
use super::mapping::ON_SPHERE;
use super::model::{Model, normalized_name};

pub(super) use parameters::{Parameters, Quantity};

const METHODS: &str = include_str!("methods.tsv");

// The EPSG codes of two methods that need more than their row in the table.
const POLAR_VARIANT_B: &str = "9829";
const BELGIAN_CONE: &str = "9803";

/// Krovak's formula has these two angles built in, in degrees.
const KROVAK_CONE_AXIS: f64 = 30.288_139_75;
const KROVAK_PSEUDO_PARALLEL: f64 = 78.5;

/// A projection method with its parameters.
#[derive(Clone, Default)]
pub(super) struct Conversion {
    /// The method's name, or an empty string if only its code is known.
    pub method: String,
    /// The method's EPSG code.
    pub code: Option<String>,
    pub parameters: Parameters,
}

/// One row of `methods.tsv`, which describes the columns.
#[derive(Clone, Copy)]
struct Method {
    names: &'static str,
    proj: &'static str,
    parameters: &'static str,
    axes: Option<Axes>,
}

impl Method {
    /// Finds a method by its EPSG code or its normalised name.
    fn find(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<&str, Method>> = LazyLock::new(|| {
            let methods =
                METHODS.lines().filter(|line| !line.starts_with('#')).filter_map(Method::parse);
            methods
                .flat_map(|method| method.names.split(' ').map(move |name| (name, method)))
                .collect()
        });
        BY_NAME.get(name).copied()
    }

    fn parse(line: &'static str) -> Option<Self> {
        let mut columns = line.split('\t');
        Some(Self {
            names: columns.next()?,
            proj: columns.next()?,
            parameters: columns.next().unwrap_or_default(),
            axes: columns.next().and_then(Axes::from_letters),
        })
    }

    fn has_code(&self, code: &str) -> bool {
        self.names.split(' ').any(|name| name == code)
    }

    /// Moves the parameters that the method takes into a definition.
    fn definition(&self, parameters: &mut Parameters) -> Definition {
        let mut definition = Definition::parse(&format!("proj={}", self.proj));
        for word in self.parameters.split_whitespace().chain(["lon_0", "x_0", "y_0"]) {
            let (proj_key, key) = word.split_once('=').unwrap_or((word, word));
            let Some(value) = parameters.take(key) else { continue };
            // Where two parameters can fill one key, a zero in the second does not undo the first.
            if value != 0.0 || definition.get(proj_key).is_none() {
                definition.set(proj_key, without_noise(value));
            }
        }
        definition
    }
}

impl Conversion {
    /// Sets the model's projection, and its axes if the method decides those.
    pub fn apply_to(mut self, model: &mut Model) -> Result<(), Fault> {
        self.parameters.settle_origin();
        // Old Esri files repeat the size of the ellipsoid among the parameters.
        self.parameters.expect("semi_major", model.datum.ellipsoid.semi_major);
        self.parameters.expect("semi_minor", model.datum.ellipsoid.semi_minor());
        if let Some(proj) =
            self.method.strip_prefix("PROJ").filter(|rest| rest.starts_with([' ', '_']))
        {
            // PROJ writes a method that has no standard name with its own name and keys.
            model.projection = Definition::parse(&format!("proj={}", &proj[1..]));
            for (key, value) in self.parameters.take_all(|_| true) {
                model.projection.set(&key, value);
            }
            return Ok(());
        }
        let name = normalized_name(&self.method);
        let without_sphere = name.strip_suffix("auxiliarysphere");
        let method = self
            .code
            .as_deref()
            .and_then(Method::find)
            .or_else(|| Method::find(without_sphere.unwrap_or(&name)))
            .ok_or_else(|| self.unknown_method())?;
        let parameters = &mut self.parameters;
        let mut projection = method.definition(parameters);
        let mut method_axes = method.axes;
        match projection.get("proj").unwrap_or_default() {
            "tmerc" => adjust_transverse_mercator(&mut projection, &mut method_axes),
            // A latitude of true scale would overrule the scale factor, even at the equator.
            "merc" if number(&projection, "lat_ts") == Some(0.0) => _ = projection.remove("lat_ts"),
            "lcc" => complete_cone(&mut projection),
            "stere" if method.has_code(POLAR_VARIANT_B) => choose_pole(&mut projection),
            "omerc" => adjust_oblique_mercator(&mut projection),
            "krovak" | "mod_krovak" => adjust_krovak(parameters, &mut method_axes),
            "ob_tran" => rotate_pole(parameters, &mut projection),
            "geos" if parameters.take("option") == Some(1.0) => projection.set("sweep", "x"),
            "goode" => interrupt_goode(parameters, &mut projection),
            _ => {}
        }
        if without_sphere.is_some() {
            choose_auxiliary_sphere(parameters, &mut projection);
        }
        if let Some(axes) = method_axes {
            turn_axes(model, &mut projection, axes);
        }
        model.projection = projection.simplified();
        model.ignored.extend(self.parameters.into_unused_names());
        if method.has_code(BELGIAN_CONE) {
            model.quirk = Some("like PROJ, mapglass leaves out its rotation; prefer EPSG:31370");
        }
        Ok(())
    }

    fn unknown_method(&self) -> FormulaError {
        let name = match (self.method.as_str(), self.code.as_deref()) {
            ("", Some("9824")) => "a grid of many zones; choose the system of one zone".into(),
            ("", Some(code)) => format!("which has the code {code}"),
            (name, _) => quoted(&name.replace('_', " ")),
        };
        FormulaError::UnknownMethod(name)
    }
}

/// Rounds to 15 digits, as PROJ does. That removes the traces of converting units, so that 52 grads
/// are 46.8 degrees and not 46.800000000000004. Adding 0 turns -0 into 0.
fn without_noise(value: f64) -> f64 {
    format!("{value:.14e}").parse().unwrap_or(value) + 0.0
}

fn number(projection: &Definition, key: &str) -> Option<f64> {
    projection.number(key).ok().flatten()
}

/// Esri writes the South African grids with a scale of -1, which turns both axes round.
fn adjust_transverse_mercator(projection: &mut Definition, method_axes: &mut Option<Axes>) {
    if let Some(scale) = number(projection, "k_0").filter(|&scale| scale < 0.0) {
        projection.set("k_0", -scale);
        *method_axes = Axes::from_letters("ws");
    }
}

/// A cone with one standard parallel may state only that, or only its origin.
fn complete_cone(projection: &mut Definition) {
    let parallel = number(projection, "lat_1").or(number(projection, "lat_0")).unwrap_or(0.0);
    let origin = if projection.get("lat_2").is_some() { 0.0 } else { parallel };
    projection.set_default("lat_1", &parallel.to_string());
    projection.set_default("lat_0", &origin.to_string());
}

/// The sign of the latitude of true scale says which pole is meant.
fn choose_pole(projection: &mut Definition) {
    let true_scale = number(projection, "lat_ts").unwrap_or(90.0);
    projection.set("lat_0", 90f64.copysign(true_scale));
    // WKT 1 has one name for both variants. At the pole itself, the scale factor applies.
    if (true_scale.abs() - 90.0).abs() < 1e-9 {
        projection.remove("lat_ts");
    }
}

/// Like PROJ, this uses the Swiss formula when the central line runs due east.
fn adjust_oblique_mercator(projection: &mut Definition) {
    let Some(azimuth) = number(projection, "alpha") else { return };
    let grid_angle = number(projection, "gamma").unwrap_or(azimuth);
    projection.set("gamma", grid_angle);
    if (azimuth - 90.0).abs() < 1e-4 && (grid_angle - 90.0).abs() < 1e-4 {
        let lon = number(projection, "lonc").unwrap_or(0.0);
        for key in ["alpha", "gamma", "lonc", "no_uoff"] {
            projection.remove(key);
        }
        projection.set("proj", "somerc");
        projection.set("lon_0", lon);
    }
}

fn adjust_krovak(parameters: &mut Parameters, method_axes: &mut Option<Axes>) {
    parameters.expect("alpha", KROVAK_CONE_AXIS);
    parameters.expect("pseudo_parallel", KROVAK_PSEUDO_PARALLEL);
    // Esri gets east and north by mirroring x and then turning the plane by a right angle.
    if parameters.get("x_scale") == Some(-1.0) && parameters.get("gamma") == Some(90.0) {
        parameters.take("x_scale");
        parameters.take("gamma");
        *method_axes = Some(Axes::EAST_NORTH);
    }
    // The modified method's correction is part of its formula. Its parameters are an evaluation
    // point, and coefficients that are named C1 to C10.
    parameters.take_all(|key| key.starts_with("Ordinate") || key.starts_with('C'));
}

/// GRIB gives the rotated south pole, and netCDF the rotated north pole.
fn rotate_pole(parameters: &mut Parameters, projection: &mut Definition) {
    let mut take = |key| parameters.take(key);
    let (pole_lat, pole_lon, meridian) = if let Some(lat) = take("south_pole_lat") {
        (-lat, take("axis_rotation").map(|angle| -angle), take("south_pole_lon"))
    } else {
        let meridian = take("north_pole_lon").unwrap_or(0.0) + 180.0;
        (take("north_pole_lat").unwrap_or(90.0), take("grid_lon"), Some(meridian))
    };
    projection.set("o_lat_p", pole_lat);
    projection.set("o_lon_p", pole_lon.unwrap_or(0.0));
    projection.set("lon_0", meridian.unwrap_or(0.0));
}

/// Esri's option 1 keeps the land whole, and option 2 the oceans.
fn interrupt_goode(parameters: &mut Parameters, projection: &mut Definition) {
    match parameters.take("option") {
        Some(1.0) => projection.set("proj", "igh"),
        Some(2.0) => projection.set("proj", "igh_o"),
        _ => {}
    }
}

/// Esri's sphere of type 0 has the semi-major axis as its radius, and that of type 2 has the
/// ellipsoid's area. The other types are approximated by type 2, and stay listed as unused.
fn choose_auxiliary_sphere(parameters: &mut Parameters, projection: &mut Definition) {
    if parameters.get("sphere_type").unwrap_or(0.0) != 0.0 {
        projection.set("R_A", "");
        parameters.expect("sphere_type", 2.0);
    } else if projection.get("proj") == Some("merc") && projection.get("lat_ts").is_none() {
        projection.set("proj", "webmerc");
    } else {
        projection.set(ON_SPHERE, "");
    }
}

/// Applies the axes of a method that counts west or south. East and north in the source are only a
/// default, so they do not overrule the method.
fn turn_axes(model: &mut Model, projection: &mut Definition, method_axes: Axes) {
    if model.gis_axes() == Axes::EAST_NORTH {
        model.axes = Some(method_axes);
    }
    // The false origin is stated along the method's axes, but a formula adds it to the east and the
    // north. Krovak's formula already allows for that.
    if projection.get("proj").is_some_and(|name| name.ends_with("krovak")) {
        return;
    }
    for (key, letter) in [("x_0", 'w'), ("y_0", 's')] {
        if let Some(value) = number(projection, key)
            && method_axes.letters().contains(letter)
        {
            projection.set(key, -value);
        }
    }
}
