//! Reads positions from links to web maps and map tiles. A link is only parsed, and never opened.
//!
//! `sites` lists the known sites, with templates (see `template`) for where each keeps its numbers,
//! and `guess` handles other sites. A link may hold several positions. In order of preference they
//! are a pin (a marked spot or a route's destination), the view (the map's centre), a bounding box
//! and a tile. The last resort is any two numbers that could be a position.

mod boxes;
mod ge0;
mod geohack;
mod geohash;
mod google;
mod guess;
mod site;
mod sites;
mod system;
mod template;
mod tiles;
mod url;

pub(super) use template::angles;
pub(super) use url::Parameters;

use super::normalize::{is_digits, number};
use super::{Attempt, ReadError, Readings, grids};
use crate::notation::error::LinkError;
use site::Site;
use sites::SITES;
use url::Url;

/// Parameters that hold the zoom.
const ZOOM_KEYS: [&str; 5] = ["z", "zoom", "lvl", "level", "whatshere[zoom]"];
/// Parameters that hold search text, such as a place name.
const NAME_KEYS: [&str; 11] = [
    "destination",
    "daddr",
    "q",
    "query",
    "address",
    "where1",
    "text",
    "keyword",
    "keywords",
    "swisssearch",
    "find",
];
/// Parameters that show that the link is a route.
const ROUTE_KEYS: [&str; 6] = ["destination", "daddr", "rtext", "rtp", "route", "rc"];
/// Link shorteners, whose links hold no coordinates.
const SHORTENERS: &str = "goo.gl g.co g.page share.google bit.ly t.co tinyurl.com binged.it \
    maps.apple naver.me kko.to kko.kakao.com surl.amap.com j.map.baidu.com go.2gis.com her.is \
    s.geo.admin.ch mapy.cz/s/ mapy.com/s/ yandex.*/maps/-/";

/// What a link or a URI points at.
pub(super) enum Target {
    Position(Readings),
    /// What was typed into the site's search box, which may be a name or a code.
    Search {
        text: String,
        zoom: Option<f64>,
    },
}

/// Reads the first link in the text that holds a position. If none does, returns the first link's
/// search text or an error. Returns `None` if the text has no link.
pub(super) fn read(text: &str) -> Option<Result<Target, ReadError>> {
    let as_written = read_as_written(text);
    if !text.contains('%') {
        return as_written;
    }
    let unescaped = read_as_written(&url::with_structure_unescaped(text));
    if certainty(unescaped.as_ref()) > certainty(as_written.as_ref()) {
        unescaped
    } else {
        as_written
    }
}

/// Whether a URL holds a place, or is on a site whose links are meant to. Any other URL may be that
/// of data, which is fetched.
#[cfg(feature = "cli")]
pub(crate) fn is_link_to_a_place(text: &str) -> bool {
    let is_on_map_site = |url: Url| {
        let other_hosts = SHORTENERS.split_whitespace().chain(["what3words.com", "w3w.co"]);
        other_hosts.into_iter().any(|host| url.is_on(host))
            || SITES.iter().any(|site| site.matches(&url))
    };
    text.starts_with("http")
        && (matches!(read(text), Some(Ok(_))) || Url::all_in(text).any(is_on_map_site))
}

/// Ranks a known position above a guessed one, and both above any other result.
fn certainty(result: Option<&Result<Target, ReadError>>) -> u8 {
    match result {
        Some(Ok(Target::Position(readings))) if readings.doubt.is_none() => 2,
        Some(Ok(Target::Position(_))) => 1,
        _ => 0,
    }
}

fn read_as_written(text: &str) -> Option<Result<Target, ReadError>> {
    let urls: Vec<_> = Url::all_in(text).collect();
    match template::first_ok(urls.iter().filter_map(position)) {
        Some(result) => Some(result.map(Target::Position)),
        None => urls.first().map(without_position),
    }
}

/// The text without its links, so that the other parsers do not see the numbers in them.
pub(super) fn removed_from(text: &str) -> String {
    let mut kept = String::new();
    let mut from = 0;
    for url in Url::all_in(text) {
        let start = url.whole.as_ptr().addr() - text.as_ptr().addr();
        kept.push_str(&text[from..start]);
        from = start + url.whole.len();
    }
    kept + &text[from..]
}

/// The position in a link: a grid code, the position in a link that it wraps, or its own.
fn position(url: &Url) -> Attempt {
    if let Some(as_grid) = Readings::from_grid_results(grids::read(url.whole)) {
        return Some(as_grid);
    }
    // A consent page or a mail filter passes the real link on in a parameter.
    let mut values =
        url.parameters.among(&["continue", "url", "u", "q", "link", "redirect", "target"]);
    if let Some(inner) = values.find(|value| value.starts_with("http")) {
        // Decoding the parameter turned each `+` into a space.
        let inner = inner.replace(' ', "+");
        if let Some(result) = Url::all_in(&inner).next().and_then(|url| own_position(&url)) {
            return Some(result);
        }
    }
    own_position(url)
}

/// The best position in the link itself, with its zoom and extent, converted to WGS 84.
fn own_position(url: &Url) -> Attempt {
    let site = SITES.iter().find(|site| site.matches(url)).unwrap_or(&Site::UNKNOWN);
    let name = format!("{} link", site.name);
    let named = |attempt: Attempt| Some(attempt?.map(|readings| readings.with_notation(&name)));
    let lon_first = site.is_longitude_first();

    let stated_view = named(site.view(url).or_else(|| guess::named_view(url)));
    let mut pin = named(site.pin(url).or_else(|| guess::named_pin(url)))
        .or_else(|| guess::pin(url, lon_first));
    // Numbers in a search parameter count as a pin only if the link states no view.
    if pin.is_none() && stated_view.is_none() {
        pin = guess::searched_position(url, lon_first);
    }
    let view = stated_view.or_else(|| guess::view(url, lon_first));
    let as_box = named(boxes::read(url, site));
    let extent = as_box.as_ref().and_then(|as_box| as_box.as_ref().ok()?.best.extent);
    let zoom = view.as_ref().and_then(|view| view.as_ref().ok()?.best.zoom);
    let zoom = zoom.or_else(|| site.web_zoom(zoom_of(url)?));

    let is_pin = pin.is_some();
    let tile = || Some(tiles::read(url)?.map(|readings| readings.with_notation("tile link")));
    // If a route's destination is a name, any loose numbers in the link are its start.
    let is_route = url.parameters.among(&ROUTE_KEYS).next().or(google::last_stop(url)).is_some();
    let loose = || {
        let leads_to_name = is_route && search_text(url).is_some();
        if leads_to_name { None } else { guess::anywhere(url, lon_first) }
    };
    let found =
        pin.or(view).or(as_box).or_else(|| geohash::named(url)).or_else(tile).or_else(loose)?;
    Some(found.map(|mut readings| {
        readings.best.extent = readings.best.extent.or(extent);
        if is_route && !is_pin {
            readings = readings.with_doubt(
                "found no numbers for the route's destination; this is another spot in the link",
            );
        }
        let zoom = readings.best.zoom.or(zoom);
        site.convert_to_wgs84(readings, url, is_pin).at_zoom(zoom)
    }))
}

fn zoom_of(url: &Url) -> Option<f64> {
    url.parameters.among(&ZOOM_KEYS).find_map(number)
}

/// The search text in a link to a map. Other sites' queries are ignored, because this text may be
/// sent to a geocoder.
fn search_text<'a>(url: &'a Url) -> Option<&'a str> {
    let is_map = ["osm.org", "waze.com", "2gis.*", "here.com"].iter().any(|site| url.is_on(site))
        || url.host.contains("map")
        || url.scheme.contains("map")
        || url.segments.first().is_some_and(|first| first.starts_with("map"));
    if !is_map {
        return None;
    }
    let in_path = || {
        url.after(&["place", "search"])
            .filter(|name| !name.starts_with("data=") && !is_digits(name))
    };
    let last_stop = || {
        let stop = url.parameters.among(&["rtext", "rtp"]).next()?.rsplit('~').next()?;
        Some(stop.trim_start_matches("adr.")).filter(|stop| !stop.is_empty())
    };
    let words = url.parameters.among(&NAME_KEYS).next().or(google::last_stop(url));
    words.or_else(last_stop).or_else(in_path)
}

/// For a link without a position, returns its search text or else an error that says what to do.
fn without_position(url: &Url) -> Result<Target, ReadError> {
    if let Some(text) = search_text(url) {
        return Ok(Target::Search { text: text.to_owned(), zoom: zoom_of(url) });
    }
    let is_object = url.after(&["node", "way", "relation", "changeset", "note"]).is_some();
    let cause = if SHORTENERS.split_whitespace().any(|host| url.is_on(host)) {
        LinkError::Shortened
    } else if is_object && (url.is_on("openstreetmap.*") || url.is_on("osm.org")) {
        LinkError::OnlyObjectId
    } else if url.is_on("what3words.com") || url.is_on("w3w.co") {
        LinkError::What3Words
    } else {
        LinkError::NoPosition
    };
    Err(ReadError::new(cause))
}
