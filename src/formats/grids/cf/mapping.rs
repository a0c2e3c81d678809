//! Turns a grid mapping, as in Appendix F of the CF conventions, into a definition of a CRS.

use serde_json::Value;

use crate::arrays::Attributes;
use crate::formats::grids::error::GridError;
use crate::text::clean;

const LON_0: (&str, &str) = ("lon_0", "longitude_of_projection_origin");
const MERIDIAN: (&str, &str) = ("lon_0", "longitude_of_central_meridian");
const LAT_0: (&str, &str) = ("lat_0", "latitude_of_projection_origin");
const HEIGHT: (&str, &str) = ("h", "perspective_point_height");

/// CF's name for a projection, PROJ's name, and the parameters that it must have, by PROJ's name and CF's.
type Projection = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const PROJECTIONS: [Projection; 15] = [
    ("albers_conical_equal_area", "aea", &[MERIDIAN, LAT_0]),
    ("azimuthal_equidistant", "aeqd", &[LON_0, LAT_0]),
    ("geostationary", "geos", &[LON_0, HEIGHT]),
    ("lambert_azimuthal_equal_area", "laea", &[LON_0, LAT_0]),
    ("lambert_conformal_conic", "lcc", &[MERIDIAN, LAT_0]),
    ("lambert_cylindrical_equal_area", "cea", &[MERIDIAN]),
    ("mercator", "merc", &[LON_0]),
    ("oblique_mercator", "omerc", &[("lonc", LON_0.1), LAT_0, ("alpha", "azimuth_of_central_line")]),
    ("orthographic", "ortho", &[LON_0, LAT_0]),
    ("polar_stereographic", "stere", &[("lon_0", "straight_vertical_longitude_from_pole"), LAT_0]),
    ("rotated_latitude_longitude", "ob_tran +o_proj=longlat", &[("o_lat_p", "grid_north_pole_latitude")]),
    ("sinusoidal", "sinu", &[LON_0]),
    ("stereographic", "stere", &[LON_0, LAT_0]),
    ("transverse_mercator", "tmerc", &[MERIDIAN, LAT_0]),
    ("vertical_perspective", "nsper", &[LON_0, LAT_0, HEIGHT]),
];

/// Files mix up these names for the central longitude.
const CENTRAL_LONGITUDES: [&str; 3] =
    [LON_0.1, MERIDIAN.1, "straight_vertical_longitude_from_pole"];

pub(super) fn is_rotated(attributes: &Attributes) -> bool {
    attributes.text("grid_mapping_name") == Some("rotated_latitude_longitude")
}

/// The definitions of the CRS, of which the first usable one counts. There are none for plain latitude
/// and longitude. `metres_per_unit` is that of the coordinates, in which CF gives the false origin.
pub(super) fn definitions(
    attributes: &Attributes,
    metres_per_unit: f64,
) -> Result<Vec<String>, GridError> {
    let texts = |names: &[&str]| -> Vec<String> {
        names.iter().filter_map(|name| attributes.text(name)).map(String::from).collect()
    };
    let mut forms = texts(&["crs_wkt", "spatial_ref"]);
    forms.extend(own_definitions(attributes));
    let others = texts(&["proj4", "proj4_params", "proj4text", "proj4_string", "epsg_code"]);
    match attributes
        .text("grid_mapping_name")
        .map(|name| proj_string(name, attributes, metres_per_unit))
    {
        Some(Ok(own)) => forms.extend(own),
        Some(Err(cause)) if forms.is_empty() && others.is_empty() => return Err(cause),
        _ => {}
    }
    forms.extend(others);
    Ok(forms)
}

/// The CRS as GDAL and GeoZarr state it among the attributes of a Zarr array.
pub(super) fn own_definitions(attributes: &Attributes) -> impl Iterator<Item = String> {
    let by_gdal = attributes.text("_CRS").and_then(|text| serde_json::from_str::<Value>(text).ok());
    let wkt = by_gdal.and_then(|crs| Some(crs.get("wkt")?.as_str()?.to_owned()));
    let texts = ["proj:wkt2", "proj:code"].map(|name| attributes.text(name).map(String::from));
    let code = attributes.number("proj:epsg").map(|code| format!("EPSG:{code}"));
    [wkt, code].into_iter().chain(texts).flatten()
}

fn proj_string(
    name: &str,
    attributes: &Attributes,
    metres_per_unit: f64,
) -> Result<Option<String>, GridError> {
    let number = |name: &str| attributes.number(name);
    let prime_meridian = number("longitude_of_prime_meridian").filter(|&degrees| degrees != 0.0);
    let has_own_datum = prime_meridian.is_some() || attributes.get("towgs84").is_some();
    let (method, required) = match PROJECTIONS.iter().find(|(own, ..)| *own == name) {
        Some(&(_, method, required)) => (method, required),
        // A model's latitudes on its sphere are meant as those of the real earth.
        None if name == "latitude_longitude" && !has_own_datum => return Ok(None),
        None if name == "latitude_longitude" => ("longlat", &[][..]),
        None => return Err(GridError::UnknownMapping(clean(name))),
    };
    let mut text = format!("+proj={method}");
    let mut add =
        |key: &str, value: Option<f64>| text.extend(value.map(|value| format!(" +{key}={value}")));
    let parallels = attributes.numbers("standard_parallel");
    for &(key, own_name) in required {
        let alias = match key {
            "lon_0" => CENTRAL_LONGITUDES.into_iter().find_map(number),
            "lat_0" if method == "stere" => parallels.first().map(|lat| 90.0_f64.copysign(*lat)),
            _ => None,
        };
        add(key, Some(number(own_name).or(alias).ok_or(GridError::IncompleteMapping(own_name))?));
    }
    let scale =
        number("scale_factor_at_projection_origin").or(number("scale_factor_at_central_meridian"));
    match method {
        "aea" | "lcc" => {
            add(
                "lat_1",
                Some(*parallels.first().ok_or(GridError::IncompleteMapping("standard_parallel"))?),
            );
            add("lat_2", parallels.last().copied());
            add("k_0", scale);
        }
        "cea" | "merc" | "stere" if !parallels.is_empty() => {
            add("lat_ts", parallels.first().copied());
        }
        "omerc" => {
            add("k_0", scale);
            add("gamma", Some(0.0));
        }
        _ if is_rotated(attributes) => {
            let lon = number("grid_north_pole_longitude")
                .ok_or(GridError::IncompleteMapping("grid_north_pole_longitude"))?;
            add("lon_0", Some((lon + 360.0).rem_euclid(360.0) - 180.0));
            add("o_lon_p", Some(number("north_pole_grid_longitude").unwrap_or(0.0)));
        }
        _ => add("k_0", scale),
    }
    for (key, own_name) in [("x_0", "false_easting"), ("y_0", "false_northing")] {
        add(
            key,
            number(own_name).filter(|&offset| offset != 0.0).map(|offset| offset * metres_per_unit),
        );
    }
    add("pm", prime_meridian);
    if method == "geos" {
        let is_axis =
            |name, axis| attributes.text(name).is_some_and(|own| own.eq_ignore_ascii_case(axis));
        let sweeps_x = is_axis("sweep_angle_axis", "x") || is_axis("fixed_angle_axis", "y");
        text += if sweeps_x { " +sweep=x" } else { " +sweep=y" };
    }
    Ok(Some(text + &earth_of(attributes)))
}

fn earth_of(attributes: &Attributes) -> String {
    /// A few programs give the radius in kilometres.
    const MAX_KILOMETRES: f64 = 10_000.0;
    let length = |name| {
        attributes.number(name).map(|own| if own < MAX_KILOMETRES { own * 1e3 } else { own })
    };
    let flattening = attributes.number("inverse_flattening").filter(|&inverse| inverse != 0.0);
    let mut text = match (length("semi_major_axis"), flattening, length("semi_minor_axis")) {
        _ if is_rotated(attributes) => " +ellps=WGS84".into(),
        (Some(major), Some(inverse), _) => format!(" +a={major} +rf={inverse}"),
        (Some(major), None, Some(minor)) => format!(" +a={major} +b={minor}"),
        (major, ..) => length("earth_radius")
            .or(major)
            .map_or(" +ellps=WGS84".into(), |radius| format!(" +R={radius}")),
    };
    let shift: Vec<_> = attributes.numbers("towgs84").iter().map(f64::to_string).collect();
    if !shift.is_empty() {
        text += &format!(" +towgs84={}", shift.join(","));
    }
    text
}

pub(super) fn states_earth(attributes: &Attributes) -> bool {
    let names = ["crs_wkt", "spatial_ref", "semi_major_axis", "earth_radius"];
    attributes.get("grid_mapping_name").is_none()
        || names.iter().any(|name| attributes.get(name).is_some())
}

/// The metres in a unit of length.
pub(super) fn metres_in(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase().replace("meter", "metre").replace("feet", "foot");
    let (factor, name) = unit
        .split_once(' ')
        .and_then(|(factor, name)| Some((factor.parse().ok()?, name)))
        .unwrap_or((1.0, &unit));
    let metres = match name.trim().trim_end_matches('s').replace([' ', '-'], "_").as_str() {
        "m" | "metre" => 1.0,
        "km" | "kilometre" => 1e3,
        "cm" | "centimetre" => 0.01,
        "ft" | "foot" | "international_foot" => 0.3048,
        "us_survey_foot" | "us_ft" => 1200.0 / 3937.0,
        _ => return None,
    };
    Some(factor * metres)
}
