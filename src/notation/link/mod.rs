//! Links to web maps and tiles. They are read by their shape, on any host, and never opened.

mod place;
mod url;

pub(super) use url::Parameters;

use super::{Attempt, ReadError, Reading, Readings, grids};
use url::Url;

const NAME_KEYS: [&str; 7] = ["q", "query", "address", "where1", "text", "destination", "daddr"];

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
    match urls.iter().find_map(position) {
        Some(result) => Some(result.map(Target::Position)),
        None => urls.first().map(without_position),
    }
}

/// The text with its links left out, since their numbers are not for the other readers.
pub(super) fn removed_from(text: &str) -> String {
    let (mut kept, mut from) = (String::new(), 0);
    for url in Url::all_in(text) {
        let start = url.whole.as_ptr().addr() - text.as_ptr().addr();
        kept.push_str(&text[from..start]);
        from = start + url.whole.len();
    }
    kept + &text[from..]
}

fn position(url: &Url) -> Attempt {
    if let Some(coded) = Readings::best_of_grids(grids::read(url.whole)) {
        return Some(coded);
    }
    let (view, extent) = (url.view(), url.extent());
    let zoom = view.as_ref().and_then(|view| view.as_ref().ok()?.best.zoom).or(url.zoom());
    let boxed = || extent.map(|extent| Ok(Reading::middle_of(extent, "link").into()));
    Some(url.pin().or(view).or_else(boxed)?.map(|mut readings| {
        // Only a tile comes with an extent of its own.
        let read_as = if readings.best.extent.is_some() { "tile link" } else { site(url) };
        readings.best.extent = readings.best.extent.or(extent);
        readings.named(read_as).at_zoom(zoom)
    }))
}

fn site(url: &Url) -> &'static str {
    let sites = [
        ("openstreetmap", "OpenStreetMap link"),
        ("osm", "OpenStreetMap link"),
        ("google", "Google Maps link"),
        ("apple", "Apple Maps link"),
        ("bing", "Bing Maps link"),
    ];
    sites.into_iter().find(|(site, _)| url.is_on(site)).map_or("map link", |(_, name)| name)
}

fn without_position(url: &Url) -> Result<Target, ReadError> {
    let after = |words: &[&str]| {
        url.segments.windows(2).find(|two| words.contains(&&*two[0])).map(|two| &*two[1])
    };
    // The query of any other site is no place, and not ours to pass on.
    let is_map = ["openstreetmap", "osm", "waze"].iter().any(|site| url.is_on(site))
        || url.host.contains("map")
        || url.segments.first().is_some_and(|first| first.starts_with("map"));
    let in_path = || after(&["place", "search"]).filter(|name| !name.starts_with("data="));
    if let Some(query) = url.parameters.among(&NAME_KEYS).next().or_else(in_path).filter(|_| is_map)
    {
        return Ok(Target::Search { text: query.to_owned(), zoom: url.zoom() });
    }
    let shortened = ["goo.gl", "g.co", "bit.ly", "t.co", "tinyurl.com", "binged.it", "maps.apple"];
    let cause = if shortened.contains(&url.host.trim_start_matches("maps.app.")) {
        "a shortened link holds no coordinates; open it in a browser and copy the full address"
    } else if after(&["node", "way", "relation", "changeset", "note"]).is_some() {
        "the link holds only an object id; open it and copy the address once it has #map= in it"
    } else {
        "the link holds no coordinates; open it and copy the position from the map"
    };
    Err(ReadError::new(cause))
}
