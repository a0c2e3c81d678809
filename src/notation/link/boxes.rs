//! The bounding box of a link: a request to a WMS, a WFS or ArcGIS, or a web map's own.

use super::guess::unknown_system;
use super::site::Site;
use super::system::{Named, code_of};
use super::url::Url;
use crate::coords::Bounds;
use crate::notation::tidy::numbers;
use crate::notation::{Attempt, ReadError, Reading, Readings};

/// Projected systems in wide use that the EPSG register gives with the northing first.
const NORTHING_FIRST: &str = "2180 2193 3006 3034 3035 3044 3045 3059 3301 3346 3844 4839 5179 \
    5186 31466 31467 31468 31469";

pub fn read(url: &Url, site: &Site) -> Attempt {
    let named_edges = numbers(url.parameters.among(&["minlon", "minlat", "maxlon", "maxlat"]));
    if let Some(edges) = named_edges.and_then(|edges| edges.try_into().ok()) {
        return Some(Ok(middle(&Named::Degrees, edges)?.into()));
    }
    let value = url.parameters.among(&["bbox", "extent", "bounds", "viewbox"]).next()?;
    let mut parts = value.split([',', '~', ';']);
    let edges: [f64; 4] = numbers(parts.by_ref().take(4))?.try_into().ok()?;
    let own_crs = parts.next();
    let crs = own_crs.or(url.parameters.among(&["bboxsr", "crs", "srs", "srsname"]).next());
    let is_degrees = edges.iter().all(|edge| edge.abs() <= 360.0);
    let Some(crs) = crs else {
        if !is_degrees {
            return Some(Err(unknown_system()));
        }
        let usual = middle(&Named::Degrees, edges);
        let other = middle(&Named::Degrees, swap(edges));
        let other =
            other.filter(|_| !site.is_known() && edges[1].abs().max(edges[3].abs()) <= 180.0);
        let mut sound = usual.into_iter().chain(other);
        let doubt =
            "the link does not say in which order its box is; read west, south, east, north";
        return Some(Ok(Readings::from(sound.next()?).or(sound, doubt)));
    };
    Some(Named::new(crs).and_then(|system| {
        let east_first = middle(&system, edges);
        let north_first = middle(&system, swap(edges));
        let readings = if !follows_epsg_order(url, crs) || matches!(system, Named::WebMercator) {
            east_first.map(Readings::from)
        } else if is_degrees {
            let doubt =
                "this request should have the latitude first, but only the other order fits";
            let other = || Some(Readings::from(east_first?).doubting(doubt));
            north_first.map(Readings::from).or_else(other)
        } else if NORTHING_FIRST.split_whitespace().any(|code| code == code_of(crs)) {
            north_first.map(Readings::from)
        } else {
            // Others have the northing first too; their area of use mostly tells.
            let in_area = |reading: &Reading| system.covers(reading.position);
            let mut sound = east_first.into_iter().chain(north_first).filter(in_area);
            let doubt = format!("read the box easting first; {crs} may have the northing first");
            sound.next().map(|best| Readings::from(best).or(sound, &doubt))
        };
        let outside = || ReadError::new(format!("the link's box does not fit {crs}; check both"));
        Ok(system.with_caveat(readings.ok_or_else(outside)?))
    }))
}

/// WMS from 1.3 and WFS from 1.1 order the axes as the EPSG register does. All else has x first.
fn follows_epsg_order(url: &Url, crs: &str) -> bool {
    let is_wfs = url.parameters.get("service").is_some_and(|name| name.eq_ignore_ascii_case("wfs"));
    let by_version = match url.parameters.get("version") {
        _ if url.parameters.get("bboxsr").is_some() => false,
        Some(version) if is_wfs => version >= "1.1",
        Some(version) => version >= "1.3",
        None => url.parameters.get("crs").is_some() && url.parameters.get("request").is_some(),
    };
    (by_version || crs.starts_with("urn:")) && !matches!(code_of(crs), "84" | "CRS84")
}

fn swap([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    [b, a, d, c]
}

fn middle(system: &Named, edges: [f64; 4]) -> Option<Reading> {
    let [west, south, east, north] = edges;
    if matches!(system, Named::Degrees) {
        let edges = [west, south.min(north), east, south.max(north)];
        return Some(Reading::middle_of(Bounds::from_edges(edges)?, "link"));
    }
    let centre = system.unproject([west.midpoint(east), south.midpoint(north)])?;
    let corners = system.unproject([west, south]).zip(system.unproject([east, north]));
    let extent = corners
        .and_then(|(low, high)| Bounds::from_edges([low.lon(), low.lat(), high.lon(), high.lat()]));
    Some(Reading { extent, ..Reading::new(centre, "link") })
}
