//! Links to web maps and tiles. They are read by the table of sites, and never opened.

mod boxes;
mod form;
mod ge0;
mod google;
mod guess;
mod site;
mod sites;
mod system;
mod tiles;
mod url;

pub(super) use form::angles;
pub(super) use url::Parameters;

use super::tidy::{is_digits, number};
use super::{Attempt, ReadError, Readings, grids};
use site::Site;
use sites::SITES;
use url::Url;

const ZOOM_KEYS: [&str; 5] = ["z", "zoom", "lvl", "level", "whatshere[zoom]"];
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
const ROUTE_KEYS: [&str; 6] = ["destination", "daddr", "rtext", "rtp", "route", "rc"];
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

/// The first link that holds a position, or else what the first link does hold.
pub(super) fn read(text: &str) -> Option<Result<Target, ReadError>> {
    let urls: Vec<_> = Url::all_in(text).collect();
    match form::first_sound(urls.iter().filter_map(position)) {
        Some(result) => Some(result.map(Target::Position)),
        None => urls.first().map(without_position),
    }
}

/// The text with its links left out, since their numbers are not for the other readers.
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

fn position(url: &Url) -> Attempt {
    if let Some(coded) = Readings::best_of_grids(grids::read(&code_in(url))) {
        return Some(coded);
    }
    // A consent page or a mail filter passes the real link on in a parameter.
    let mut inner = url.parameters.among(&["continue", "url", "u", "q", "link"]);
    let inner = inner.find(|value| value.starts_with("http")).map(|link| link.replace(' ', "+"));
    let passed_on = || own_position(&Url::all_in(inner.as_ref()?).next()?);
    passed_on().or_else(|| own_position(url))
}

/// The link, or the geohash that Waze puts into one, for the readers of grid codes.
fn code_in(url: &Url) -> String {
    match url.path.strip_prefix("/ul/h").filter(|_| url.is_on("waze.com")) {
        Some(geohash) => format!("geohash:{geohash}"),
        None => url.whole.to_owned(),
    }
}

fn own_position(url: &Url) -> Attempt {
    let site = SITES.iter().find(|site| site.has(url)).unwrap_or(&Site::UNKNOWN);
    let name = format!("{} link", site.name);
    let named = |attempt: Attempt| Some(attempt?.map(|readings| readings.named(&name)));
    let lon_first = site.is_longitude_first();

    let stated_view = named(site.view(url).or_else(|| guess::named_view(url)));
    let pin = named(site.pin(url).or_else(|| guess::named_pin(url)));
    let pin = pin.or_else(|| guess::pin(url, lon_first));
    // Beside a view that is beyond doubt, a stray pair of numbers is no pin.
    let pin = pin.or_else(|| guess::asked_for(url, lon_first).filter(|_| stated_view.is_none()));
    let view = stated_view.or_else(|| guess::view(url, lon_first));
    let boxed = named(boxes::read(url, site));
    let extent = boxed.as_ref().and_then(|boxed| boxed.as_ref().ok()?.best.extent);
    let zoom = view.as_ref().and_then(|view| view.as_ref().ok()?.best.zoom);
    let zoom = zoom.or_else(|| site.web_zoom(zoom_of(url)?));

    let is_pin = pin.is_some();
    let tile = || Some(tiles::read(url)?.map(|readings| readings.named("tile link")));
    // The other numbers of a route are its start, which is not where it leads.
    let is_route = url.parameters.among(&ROUTE_KEYS).next().or(google::last_stop(url)).is_some();
    let loose = || guess::anywhere(url, lon_first).filter(|_| !is_route || search(url).is_none());
    let found = pin.or(view).or(boxed).or_else(tile).or_else(loose)?;
    Some(found.map(|mut readings| {
        readings.best.extent = readings.best.extent.or(extent);
        if is_route && !is_pin {
            readings = readings.doubting(
                "found no numbers for the route's destination; this is another spot in the link",
            );
        }
        let zoom = readings.best.zoom.or(zoom);
        site.in_wgs84(readings, url, is_pin).at_zoom(zoom)
    }))
}

fn zoom_of(url: &Url) -> Option<f64> {
    url.parameters.among(&ZOOM_KEYS).find_map(number)
}

/// The words that a map was asked for. The query of any other site is not ours to pass on.
fn search<'a>(url: &'a Url) -> Option<&'a str> {
    let is_map = ["osm.org", "waze.com", "2gis.*", "here.com"].iter().any(|site| url.is_on(site))
        || url.host.contains("map")
        || url.scheme.contains("map")
        || url.segments.first().is_some_and(|first| first.starts_with("map"));
    let in_path = || {
        url.after(&["place", "search"])
            .filter(|name| !name.starts_with("data=") && !is_digits(name))
    };
    let last_stop = || {
        let stop = url.parameters.among(&["rtext", "rtp"]).next()?.rsplit('~').next()?;
        Some(stop.trim_start_matches("adr.")).filter(|stop| !stop.is_empty())
    };
    let words = url.parameters.among(&NAME_KEYS).next().or(google::last_stop(url));
    words.or_else(last_stop).or_else(in_path).filter(|_| is_map)
}

fn without_position(url: &Url) -> Result<Target, ReadError> {
    if let Some(text) = search(url) {
        return Ok(Target::Search { text: text.to_owned(), zoom: zoom_of(url) });
    }
    let is_object = url.after(&["node", "way", "relation", "changeset", "note"]).is_some();
    let cause = if SHORTENERS.split_whitespace().any(|host| url.is_on(host)) {
        "a shortened link holds no coordinates; open it in a browser and copy the full address"
    } else if is_object && (url.is_on("openstreetmap.*") || url.is_on("osm.org")) {
        "the link holds only an object id; open it and copy the address once it has #map= in it"
    } else if url.is_on("what3words.com") || url.is_on("w3w.co") {
        "only what3words can turn its words into a position; open the link and copy the coordinates"
    } else {
        "found no position that can be read in this link; open it and copy the position from the map"
    };
    Err(ReadError::new(cause))
}
