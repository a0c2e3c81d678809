//! The places in a link where map sites keep a position.

use super::url::Url;
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};
use crate::notation::degrees::{self, Order};
use crate::notation::tidy::{number, numbers, tidy};
use crate::notation::{Attempt, Readings, tile};

const PIN_KEYS: [&str; 12] = [
    "coordinate",
    "marker",
    "markers",
    "pin",
    "pt",
    "point",
    "q",
    "query",
    "destination",
    "daddr",
    "to",
    "params",
];
const VIEW_KEYS: [&str; 11] = [
    "ll",
    "center",
    "centre",
    "cp",
    "c",
    "viewpoint",
    "cbll",
    "sll",
    "latlng",
    "location",
    "coords",
];
const ZOOM_KEYS: [&str; 4] = ["z", "zoom", "lvl", "level"];

/// Google gives the ground height of the browser's window; this is a usual one, in pixels.
const WINDOW_HEIGHT: f64 = 800.0;

impl Url<'_> {
    /// The marked spot, which matters more than where the map happened to be.
    pub fn pin(&self) -> Attempt {
        let in_path = || {
            self.segments.iter().rev().filter(|s| !s.starts_with('@')).find_map(|s| self.pair(s))
        };
        (self.google_pin())
            .or_else(|| self.keyed(&["mlat"], &["mlon"]))
            .or_else(|| self.parameters.among(&PIN_KEYS).find_map(|value| self.pair(value)))
            .or_else(|| self.bing_pin())
            .or_else(in_path)
    }

    /// The centre of the map, with its zoom where the two are written together.
    pub fn view(&self) -> Attempt {
        let fragment = self.fragment.split('&').next();
        let mut packed = self.parameters.among(&["map", "m"]).chain(fragment);
        let mut at_signs =
            self.segments.iter().chain([&self.fragment]).filter_map(|s| s.strip_prefix('@'));
        (at_signs.find_map(comma_view))
            .or_else(|| packed.find_map(|value| slash_view(value).or_else(|| comma_view(value))))
            .or_else(|| self.parameters.among(&VIEW_KEYS).find_map(|value| self.pair(value)))
            .or_else(|| self.keyed(&["lat", "latitude"], &["lon", "lng", "long", "longitude"]))
            .or_else(|| self.tile())
            .or_else(|| self.keyed(&["y"], &["x"]))
    }

    pub fn zoom(&self) -> Option<f64> {
        self.parameters.among(&ZOOM_KEYS).find_map(number)
    }

    pub fn extent(&self) -> Option<Bounds> {
        let edges = match self.parameters.get("bbox") {
            Some(bbox) => numbers(bbox.split(',')),
            None => numbers(self.parameters.among(&["minlon", "minlat", "maxlon", "maxlat"])),
        };
        Bounds::from_edges(edges?.try_into().ok()?)
    }

    fn pair(&self, value: &str) -> Attempt {
        let longitude_first = ["yandex", "2gis", "arcgis"].iter().any(|site| self.is_on(site));
        let order = if longitude_first { Order::LongitudeFirst } else { Order::LatitudeFirst };
        let value = tidy(value).ok()?;
        // The pair may have a prefix (`loc:`), a label in brackets, or GeoHack's `_type:city`.
        let value = value.trim_start_matches("loc:").trim_start_matches("ll.");
        let value = value.rsplit('|').next()?.split('(').next()?;
        let value = match value.find(':').and_then(|at| value[..at].rfind('_')) {
            Some(end) => &value[..end],
            None => value,
        };
        // Dates and ids have none of these.
        let likely =
            value.contains([',', '.', '°', '~']) || value.contains("_N_") || value.contains("_S_");
        degrees::read(value.trim(), order).filter(|result| likely && result.is_ok())
    }

    fn keyed(&self, lat_keys: &[&str], lon_keys: &[&str]) -> Attempt {
        let value = |keys| self.parameters.among(keys).find_map(number);
        Some(Order::LatitudeFirst.read([value(lat_keys)?, value(lon_keys)?], "link"))
    }

    /// `!3d…!4d…` in the data; earlier ones are places visited on the way.
    fn google_pin(&self) -> Attempt {
        let fields: Vec<_> = self.whole.split(['!', '?', '&', '/']).collect();
        fields.windows(2).rev().find_map(|two| {
            let value = |field: &str, tag| number(field.strip_prefix(tag)?);
            let lat_first = || value(two[0], "3d").zip(value(two[1], "4d"));
            let embedded = || value(two[1], "3d").zip(value(two[0], "2d"));
            Some(Order::LatitudeFirst.read(lat_first().or_else(embedded)?.into(), "link"))
        })
    }

    fn bing_pin(&self) -> Attempt {
        let mut fields = self.parameters.get("sp")?.strip_prefix("point.")?.split('_').map(number);
        Some(Order::LatitudeFirst.read([fields.next()??, fields.next()??], "link"))
    }

    fn tile(&self) -> Attempt {
        let by_keys = |keys: [&str; 3]| {
            let [z, x, y] = keys.map(|key| self.parameters.get(key));
            tile::address([z?.rsplit(':').next()?, x?, y?])
        };
        let by_path = || {
            let [.., z, a, b] = &self.segments[..] else { return None };
            let is_arcgis = |s: &String| {
                ["mapserver", "imageserver", "vectortileserver"].contains(&&*s.to_lowercase())
            };
            // ArcGIS puts the row before the column.
            match self.segments.iter().any(is_arcgis) {
                true => tile::address([z, b.split('.').next()?, a]),
                false if b.contains('.') || self.whole.contains("tile") => {
                    tile::address([z, a, b]).or_else(|| tile::view([z, a, b]))
                }
                false => Some(
                    tile::address([z, a, b])?
                        .map(|tile| tile.doubting("read the end of the link as a tile's z/x/y")),
                ),
            }
        };
        (by_keys(["z", "x", "y"]))
            .or_else(|| by_keys(["tilematrix", "tilecol", "tilerow"]))
            .or_else(by_path)
    }
}

/// `15/48.858/2.340`, perhaps with a bearing and a pitch after it.
fn slash_view(text: &str) -> Attempt {
    let mut parts = text.trim_start_matches('/').split('/');
    tile::view([parts.next()?, parts.next()?, parts.next()?])
}

/// `48.858,2.340,15z`, where the third part may also be metres or a bare zoom.
fn comma_view(text: &str) -> Attempt {
    let mut parts = text.split(',');
    let pair = [number(parts.next()?)?, number(parts.next()?)?];
    let scale = parts.next().unwrap_or_default();
    let zoom = |at: LatLon| match scale.strip_suffix('m') {
        Some(metres) => {
            let parallel = 360.0 * METRES_PER_DEGREE * at.lat().to_radians().cos();
            Some((parallel * WINDOW_HEIGHT / (256.0 * number(metres)?)).log2())
        }
        None => number(scale.trim_end_matches('z')),
    };
    Some(Order::LatitudeFirst.read(pair, "link").map(|readings: Readings| {
        let zoom = zoom(readings.best.position);
        readings.at_zoom(zoom)
    }))
}
