//! Makes the GetFeature request that gives a layer of a Web Feature Service (WFS) as GeoJSON, and
//! checks the coordinates of the answer.

use reqwest::Url;

use super::client::{Client, find_layer, segments};
use super::error::FeatureServiceError;
use super::joined::Joined;
use super::page::Page;
use super::start::{Protocol, Start, WfsLayer, comma_separated, plain_edges_of};
use super::wfs_capabilities::Capabilities;
use crate::coords::{Bounds, LatLon};
use crate::formats::error::ReadError;
use crate::io::query::{parameter, with_parameters, without_parameters};

const LATEST_VERSION: &str = "2.0.0";
/// The parameters that name features without naming their layer.
const ID_PARAMETERS: [&str; 3] = ["featureId", "resourceId", "storedQuery_id"];
/// The other parameters that select features. A request may have only one of either kind.
const FILTER_PARAMETERS: [&str; 3] = ["bbox", "filter", "cql_filter"];
/// The parameters that would make the answer something else than features.
const OTHER_ANSWERS: [&str; 3] = ["resultType", "acceptVersions", "sections"];
/// The name of WGS84 for which all servers agree that the latitude comes first.
const WGS84_NORTH_FIRST: &str = "urn:ogc:def:crs:EPSG::4326";
/// WGS84 with the latitude first, as the reader of GeoJSON takes it.
const SWAPPED_DEGREES: &str = "+proj=longlat +datum=WGS84 +axis=neu";
/// The codes of WGS84, ETRS89 and NAD83, which lie within two metres of each other.
const DEGREE_CODES: [&str; 4] = ["4326", "CRS84", "4258", "4269"];
/// A box is widened by this, because a server that reprojects it loses the features on its edge.
const BOX_MARGIN_DEGREES: f64 = 1e-6;
/// A layer's stated bounds may be out of date by this much.
const BOUNDS_MARGIN_DEGREES: f64 = 1.0;
/// The coordinates of this many features are checked.
const SAMPLED_FEATURES: usize = 200;

/// Whether the URL is that of a WFS. A URL that asks for a file, such as a zipped Shapefile, is left
/// to be read as that file.
pub(super) fn is_at(url: &Url) -> bool {
    let lower_case = |name| parameter(url, name).map(|value| value.to_lowercase());
    let last = segments(url).last().map(|last| last.to_lowercase()).unwrap_or_default();
    let is_wfs = match lower_case("service") {
        Some(service) => service == "wfs",
        None => {
            ["wfs", "wfsserver"].contains(&&*last)
                || lower_case("request").is_some_and(|request| request == "getfeature")
                || last == "ows" && type_name(url).is_some()
        }
    };
    let is_gml = |format: &str| format.contains("gml") || format.starts_with("text/xml");
    is_wfs
        && lower_case("outputFormat")
            .is_none_or(|format| format.contains("json") || is_gml(&format))
}

fn type_name(url: &Url) -> Option<String> {
    parameter(url, "typeNames").or_else(|| parameter(url, "typeName"))
}

/// Requests the first page. Returns `None` if the URL turns out not to be that of a WFS.
pub(super) fn start(client: &Client) -> Result<Option<Start>, ReadError> {
    let url = without_parameters(client.url(), &OTHER_ANSWERS);
    let has = |name: &&str| parameter(&url, name).is_some();
    let names_features = type_name(&url).is_some() || ID_PARAMETERS.iter().any(has);
    let asked_crs = parameter(&url, "srsName");
    // Capabilities can take megabytes, so a complete request is sent without them. They are needed
    // even then if the CRS is named in a way that makes some servers put the latitude first.
    let may_be_swapped =
        asked_crs.as_ref().is_some_and(|name| name.contains("def:crs") || name.contains("def/crs"));
    let capabilities = if names_features && asks_for_json(&url) && !may_be_swapped {
        None
    } else {
        capabilities(client)?
    };
    let index = match (&capabilities, type_name(&url)) {
        (Some(listed), _) if !names_features => Some(client.choose(&listed.layers)?),
        (Some(listed), Some(name)) => find_layer(&listed.layers, &name),
        (None, _) if !names_features && !asks_for_json(&url) => return Ok(None),
        _ => None,
    };
    let feature_type = capabilities.as_ref().zip(index).map(|(listed, index)| &listed.types[index]);
    let listed_name =
        capabilities.as_ref().zip(index).map(|(listed, index)| &listed.layers[index].name);

    let version =
        parameter(&url, "version").or(capabilities.as_ref().map(|listed| listed.version.clone()));
    let version = version.unwrap_or(LATEST_VERSION.into());
    let mut pairs = vec![("service", "WFS"), ("version", &version)];
    pairs.retain(|(name, _)| !has(name));
    if !parameter(&url, "request").is_some_and(|request| request.eq_ignore_ascii_case("GetFeature"))
    {
        pairs.push(("request", "GetFeature"));
    }
    if !names_features && let Some(name) = listed_name {
        pairs.push((if version.starts_with('1') { "typeName" } else { "typeNames" }, name));
    }
    if !asks_for_json(&url) {
        let own = feature_type.into_iter().flat_map(|feature_type| &feature_type.formats);
        let formats: Vec<_> =
            own.chain(capabilities.iter().flat_map(|listed| &listed.formats)).collect();
        pairs.push(("outputFormat", geojson_format(&formats)?));
    }
    let url = within_box(&with_parameters(&url, &pairs), client.part().bounds, &version);
    let layer = WfsLayer {
        crs: asked_crs.or(feature_type.and_then(|feature_type| feature_type.crs.clone())),
        bounds: feature_type.and_then(|feature_type| feature_type.bounds),
    };
    Ok(Some(Start {
        name: type_name(&url).unwrap_or("WFS".into()),
        is_chosen: !names_features,
        reply: client.get(url)?,
        protocol: Protocol::Wfs(layer),
    }))
}

fn asks_for_json(url: &Url) -> bool {
    parameter(url, "outputFormat").is_some_and(|format| format.to_lowercase().contains("json"))
}

/// Returns `None` if the server has no capabilities to give.
fn capabilities(client: &Client) -> Result<Option<Capabilities>, ReadError> {
    let url = without_parameters(client.url(), &["outputFormat", "typeName", "typeNames"]);
    let url = with_parameters(&url, &[("service", "WFS"), ("request", "GetCapabilities")]);
    Ok(client.get_if_there(url)?.and_then(|reply| Capabilities::read(&reply.text)))
}

/// The service's own name for GeoJSON, or the usual name if it lists no formats.
fn geojson_format<'a>(formats: &[&'a String]) -> Result<&'a str, FeatureServiceError> {
    if formats.is_empty() {
        return Ok("application/json");
    }
    let is_plain =
        |format: &str| !["zip", "jsonp", "seq", "topo"].iter().any(|word| format.contains(word));
    let with = |word: &str| {
        formats.iter().find(|format| {
            let format = format.to_lowercase();
            format.contains(word) && is_plain(&format)
        })
    };
    let best = ["geo+json", "geojson", "json"].into_iter().find_map(with);
    best.map(|format| format.as_str()).ok_or_else(|| {
        let mut formats: Vec<_> = formats.iter().map(|format| format.to_string()).collect();
        formats.sort();
        formats.dedup();
        FeatureServiceError::NoGeoJson { formats }
    })
}

/// Adds `--bbox` to a request, if the request can take it. Version 1.0 takes a box only in the
/// layer's own CRS.
fn within_box(url: &Url, bounds: Option<Bounds>, version: &str) -> Url {
    let has_selection =
        ID_PARAMETERS.iter().chain(&FILTER_PARAMETERS).any(|name| parameter(url, name).is_some());
    match bounds {
        Some(bounds) if !has_selection && !version.starts_with("1.0") => {
            let [west, south, east, north] = plain_edges_of(bounds);
            let edges = [
                (south - BOX_MARGIN_DEGREES).max(-90.0),
                (west - BOX_MARGIN_DEGREES).max(-180.0),
                (north + BOX_MARGIN_DEGREES).min(90.0),
                (east + BOX_MARGIN_DEGREES).min(180.0),
            ];
            with_parameters(
                url,
                &[("bbox", &format!("{},{WGS84_NORTH_FIRST}", comma_separated(edges)))],
            )
        }
        _ => url.clone(),
    }
}

/// States the CRS of the features where the answer leaves it out or has it in the wrong axis order.
/// Returns a note if that is a guess.
///
/// GeoJSON has the longitude first whatever CRS it names, but some servers follow the order of the
/// CRS. Others answer in a projected CRS without naming it.
pub(super) fn settle_crs(layer: &WfsLayer, first: &Page, joined: &mut Joined) -> Option<String> {
    let positions: Vec<_> = first.first_positions().take(SAMPLED_FEATURES).collect();
    let are_degrees = positions.iter().flatten().all(|number| number.abs() <= 360.0);
    if !are_degrees {
        if let Some(name) = &layer.crs
            && !first.has_crs()
        {
            joined.set_crs(name);
        }
        return None;
    }
    let is_wgs84 =
        first.crs_name().is_none_or(|name| DEGREE_CODES.iter().any(|code| name.ends_with(code)));
    let area =
        layer.bounds.map(|bounds| bounds.widened(BOUNDS_MARGIN_DEGREES, BOUNDS_MARGIN_DEGREES));
    let fits = |lat: f64, lon: f64| {
        lat.abs() <= 90.0 && area.is_none_or(|area| area.contains(LatLon::wrapping(lat, lon)))
    };
    let misfit_count = positions.iter().filter(|&&[x, y]| !fits(y, x)).count();
    // A few strays, or a polygon that overshoots a pole, must not turn the whole layer over.
    let is_swapped = is_wgs84
        && misfit_count * 10 > positions.len()
        && positions.iter().all(|&[x, y]| fits(x, y));
    if !is_swapped {
        return None;
    }
    joined.set_crs(SWAPPED_DEGREES);
    Some("the service seems to put the latitude first, so the axes were swapped; --override-crs EPSG:4326 undoes that".into())
}
