//! Reads the bounding box in a link: a request to a WMS, a WFS or ArcGIS, or a web map's own box.
//!
//! The hard part is the axis order, which depends on the service, its version and the CRS.

use super::guess::unknown_system_error;
use super::site::Site;
use super::system::{LinkCrs, code_of};
use super::url::Url;
use crate::coords::Bounds;
use crate::notation::error::LinkError;
use crate::notation::normalize::numbers;
use crate::notation::{Attempt, ReadError, Reading, Readings};

/// Projected systems in wide use that the EPSG register gives with the northing first.
const NORTHING_FIRST: &str = "2180 2193 3006 3034 3035 3044 3045 3059 3301 3346 3844 4839 5179 \
    5186 31466 31467 31468 31469";

/// Reads the link's box as its centre, with the box as the extent.
pub fn read(url: &Url, site: &Site) -> Attempt {
    let named_edges = numbers(url.parameters.among(&["minlon", "minlat", "maxlon", "maxlat"]));
    if let Some(edges) = named_edges.and_then(|edges| edges.try_into().ok()) {
        return Some(Ok(read_box(&LinkCrs::Degrees, edges)?.into()));
    }
    let value = url.parameters.among(&["bbox", "extent", "ext", "bounds", "viewbox"]).next()?;
    let mut parts = value.split([',', '~', ';']);
    let edges: [f64; 4] = numbers(parts.by_ref().take(4))?.try_into().ok()?;
    // A WFS request may give the CRS as a fifth part of the box.
    let own_crs = parts.next();
    match own_crs.or(url.parameters.among(&["bboxsr", "crs", "srs", "srsname"]).next()) {
        Some(crs) => Some(read_in_crs(edges, crs, url)),
        None => read_without_crs(edges, site),
    }
}

/// Reads a list of west, south, east and north, which a known site keeps in a place of its own.
pub fn longitude_first(list: &str) -> Attempt {
    Some(Ok(read_box(&LinkCrs::Degrees, edges_in(list)?)?.into()))
}

/// Like [`longitude_first`], for a list of south, west, north and east.
pub fn latitude_first(list: &str) -> Attempt {
    Some(Ok(read_box(&LinkCrs::Degrees, swap_axes(edges_in(list)?))?.into()))
}

fn edges_in(list: &str) -> Option<[f64; 4]> {
    numbers(list.split(','))?.try_into().ok()
}

/// Reads a box in degrees, longitude first. On an unknown site, the other order is offered too.
fn read_without_crs(edges: [f64; 4], site: &Site) -> Attempt {
    if !could_be_degrees(edges) {
        return Some(Err(unknown_system_error()));
    }
    let usual = read_box(&LinkCrs::Degrees, edges);
    let may_be_swapped = !site.is_known() && edges[1].abs().max(edges[3].abs()) <= 180.0;
    let swapped = if may_be_swapped { read_box(&LinkCrs::Degrees, swap_axes(edges)) } else { None };
    let mut valid = usual.into_iter().chain(swapped);
    let doubt = "the link does not say in which order its box is; read west, south, east, north";
    Some(Ok(Readings::from(valid.next()?).with_alternatives(valid, doubt)))
}

/// Reads a box in the named CRS, in the axis order that the request implies.
fn read_in_crs(edges: [f64; 4], crs: &str, url: &Url) -> Result<Readings, ReadError> {
    let system = LinkCrs::new(crs)?;
    let east_first = read_box(&system, edges);
    let north_first = read_box(&system, swap_axes(edges));
    let readings = if !follows_epsg_order(url, crs) || matches!(system, LinkCrs::WebMercator) {
        east_first.map(Readings::from)
    } else if could_be_degrees(edges) {
        let doubt = "this request should have the latitude first, but only the other order fits";
        let other = || Some(Readings::from(east_first?).with_doubt(doubt));
        north_first.map(Readings::from).or_else(other)
    } else if NORTHING_FIRST.split_whitespace().any(|code| code == code_of(crs)) {
        north_first.map(Readings::from)
    } else {
        // Some unlisted systems have the northing first too. Usually only one order gives a
        // position inside the system's area of use.
        let in_area = |reading: &Reading| system.covers(reading.position);
        let mut valid = east_first.into_iter().chain(north_first).filter(in_area);
        let doubt = format!("read the box easting first; {crs} may have the northing first");
        valid.next().map(|best| Readings::from(best).with_alternatives(valid, &doubt))
    };
    let outside = || ReadError::new(LinkError::BoxOutside { crs: crs.into() });
    Ok(system.with_caveat(readings.ok_or_else(outside)?))
}

fn could_be_degrees(edges: [f64; 4]) -> bool {
    edges.iter().all(|edge| edge.abs() <= 360.0)
}

/// Whether the request orders its axes as the EPSG register does. WMS does so from version 1.3, WFS
/// from 1.1, and any request whose CRS is a URN. A request with no version counts as WMS 1.3 if it
/// has that version's `crs` parameter. CRS:84 always has the longitude first.
fn follows_epsg_order(url: &Url, crs: &str) -> bool {
    let is_wfs = url.parameters.get("service").is_some_and(|name| name.eq_ignore_ascii_case("wfs"));
    let is_arcgis = url.parameters.get("bboxsr").is_some();
    let by_version = !is_arcgis
        && match url.parameters.get("version") {
            Some(version) if is_wfs => version >= "1.1",
            Some(version) => version >= "1.3",
            None => url.parameters.get("crs").is_some() && url.parameters.get("request").is_some(),
        };
    (by_version || crs.starts_with("urn:")) && !matches!(code_of(crs), "84" | "CRS84")
}

fn swap_axes([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    [b, a, d, c]
}

/// The centre of a box whose edges have x first, with the box as the extent.
fn read_box(system: &LinkCrs, edges: [f64; 4]) -> Option<Reading> {
    let [west, south, east, north] = edges;
    if matches!(system, LinkCrs::Degrees) {
        let edges = [west, south.min(north), east, south.max(north)];
        return Some(Reading::center_of(Bounds::from_edges(edges)?, "link"));
    }
    let centre = system.unproject([west.midpoint(east), south.midpoint(north)])?;
    let corners = system.unproject([west, south]).zip(system.unproject([east, north]));
    let extent = corners
        .and_then(|(low, high)| Bounds::from_edges([low.lon(), low.lat(), high.lon(), high.lat()]));
    Some(Reading { extent, ..Reading::new(centre, "link") })
}
