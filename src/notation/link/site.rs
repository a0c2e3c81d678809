//! Describes one map site (its hosts, link templates, datum and grid), and reads links with that
//! description. The descriptions themselves are in `sites`.

use super::system;
use super::template::{Captures, Scale, first_ok};
use super::url::Url;
use crate::coords::{LatLon, METRES_PER_DEGREE, wrap_degrees};
use crate::notation::{Attempt, ReadError, Reading, Readings, china};

/// A typical height of a browser window, in pixels. Google may give the scale as the ground
/// distance that the window spans, so a height is needed to turn that into a zoom.
const WINDOW_HEIGHT: f64 = 800.0;
/// The side of a web map's tile, in pixels.
const TILE_SIZE: f64 = 256.0;
/// A view's longitude up to this size is wrapped. A larger number is not in degrees.
const MAX_WRAPPED_LONGITUDE: f64 = 1000.0;
/// EPSG codes of coordinate systems lie above this number, and zoom levels far below it.
const EPSG_CODES_ABOVE: u32 = 2000;

/// How one map site writes its links.
pub struct Site {
    pub name: &'static str,
    /// The site's domains and URI schemes, in any form that `Url::is_on` accepts.
    hosts: &'static [&'static str],
    /// Templates for a marked spot or a route's destination.
    pins: &'static [&'static str],
    /// Templates for the map's centre.
    views: &'static [&'static str],
    /// Finds a pin or a box that no template can describe.
    decoder: fn(&Url) -> Attempt,
    datum: Datum,
    grid: Grid,
}

/// The datum of a site's coordinates in mainland China. Elsewhere, all of these are WGS 84.
#[derive(Clone, Copy, PartialEq)]
pub enum Datum {
    Wgs84,
    Gcj02,
    Bd09,
    /// In China the street map is on GCJ-02, and the imagery is not.
    Gcj02OnStreetMap,
}

/// The coordinate system of a site's `{east}` and `{north}`.
#[derive(Clone, Copy, PartialEq)]
pub enum Grid {
    WebMercator,
    Epsg(u32),
    /// LV95 or LV03, depending on the size of the numbers.
    Swiss,
    Baidu,
    Kakao,
}

impl Site {
    /// Stands in for any site that is not in the table.
    pub const UNKNOWN: Self = Self::new("map", &[]);

    pub const fn new(name: &'static str, hosts: &'static [&'static str]) -> Self {
        let datum = Datum::Wgs84;
        let grid = Grid::WebMercator;
        Self { name, hosts, pins: &[], views: &[], decoder: |_| None, datum, grid }
    }

    pub const fn pins(self, pins: &'static [&'static str]) -> Self {
        Self { pins, ..self }
    }

    pub const fn views(self, views: &'static [&'static str]) -> Self {
        Self { views, ..self }
    }

    pub const fn decoder(self, decoder: fn(&Url) -> Attempt) -> Self {
        Self { decoder, ..self }
    }

    pub const fn datum(self, datum: Datum) -> Self {
        Self { datum, ..self }
    }

    pub const fn grid(self, grid: Grid) -> Self {
        Self { grid, ..self }
    }

    pub fn matches(&self, url: &Url) -> bool {
        self.hosts.iter().any(|host| url.is_on(host))
    }

    pub fn is_known(&self) -> bool {
        !self.hosts.is_empty()
    }

    /// Whether the site writes its view with the longitude first. Its other numbers probably have
    /// the same order.
    pub fn is_longitude_first(&self) -> bool {
        let order = |template: &&str| Some(template.find("{lon}")? < template.find("{lat}")?);
        self.views.iter().find_map(order).unwrap_or(false)
    }

    pub fn pin(&self, url: &Url) -> Attempt {
        let by_template = |template: &&str| self.read(&Captures::from_url(template, url)?, url);
        (self.decoder)(url).or_else(|| first_ok(self.pins.iter().filter_map(by_template)))
    }

    pub fn view(&self, url: &Url) -> Attempt {
        first_ok(self.views.iter().filter_map(|template| {
            let mut captures = Captures::from_url(template, url)?;
            // The longitude goes past 180 when a map is dragged around the world.
            captures.lon = captures
                .lon
                .map(|lon| if lon.abs() < MAX_WRAPPED_LONGITUDE { wrap_degrees(lon) } else { lon });
            self.read(&captures, url)
        }))
    }

    /// Converts the site's own zoom `level` to the usual zoom of web maps, if their relation is
    /// known.
    pub fn web_zoom(&self, level: f64) -> Option<f64> {
        // The web zoom for each of swisstopo's levels.
        const SWISS: [f64; 14] =
            [7.3, 7.7, 8.7, 10.1, 11.1, 12.4, 13.4, 14.4, 15.4, 15.7, 16.7, 17.7, 18.7, 20.0];
        match self.grid {
            Grid::Swiss => SWISS.get(level.round() as usize).copied(),
            Grid::Epsg(_) | Grid::Kakao => None,
            Grid::WebMercator | Grid::Baidu => Some(level),
        }
    }

    fn read(&self, captures: &Captures, url: &Url) -> Attempt {
        let result = match (captures.east, captures.north) {
            (Some(east), Some(north)) => self.unproject(east, north, url),
            _ if self.grid == Grid::Swiss => swiss_degrees(captures)?,
            _ => captures.degrees()?,
        };
        Some(result.map(|readings| with_scale(readings, captures.scale)))
    }

    /// Converts a point on the site's grid to a position.
    fn unproject(&self, east: f64, north: f64, url: &Url) -> Result<Readings, ReadError> {
        // ArcGIS puts the code of another system after the two numbers.
        let stated = url.parameters.among(&["marker", "center"]).find_map(|value| {
            value
                .split([',', ';'])
                .nth(2)?
                .parse()
                .ok()
                .filter(|&code: &u32| code > EPSG_CODES_ABOVE)
        });
        let (crs, units_per_metre) = match self.grid {
            Grid::WebMercator => (format!("EPSG:{}", stated.unwrap_or(3857)), 1.0),
            Grid::Epsg(code) => (format!("EPSG:{code}"), 1.0),
            // LV95's eastings are above 2,000 km, and LV03's are below 1,000 km.
            Grid::Swiss if east > 2e6 => ("EPSG:2056".to_owned(), 1.0),
            Grid::Swiss => ("EPSG:21781".to_owned(), 1.0),
            Grid::Kakao => ("EPSG:5181".to_owned(), 2.5),
            Grid::Baidu => return Ok(Reading::new(system::from_baidu(east, north), "link").into()),
        };
        system::LinkCrs::new(&crs)?.read([east / units_per_metre, north / units_per_metre])
    }

    /// Converts the readings to WGS 84 from the datum that the link names, or else from the site's
    /// datum. Where it is unclear whether China's shift applies, the other position is an
    /// alternative.
    pub fn convert_to_wgs84(&self, mut readings: Readings, url: &Url, is_pin: bool) -> Readings {
        let datum = stated_datum(url).unwrap_or(self.datum);
        let position = readings.best.position;
        let (name, on_wgs84) = match datum {
            Datum::Wgs84 => return readings,
            Datum::Bd09 => ("BD-09", china::undo_bd09(position)),
            Datum::Gcj02 | Datum::Gcj02OnStreetMap => ("GCJ-02", china::undo_gcj02(position)),
        };
        let read_as = format!("{}, from {name}", readings.best.read_as);
        let converted = Reading { position: on_wgs84, read_as, ..readings.best.clone() };
        if datum == Datum::Gcj02OnStreetMap {
            return choose_on_street_map(readings, converted, url, is_pin);
        }
        if china::is_in_mainland(position) {
            readings.best = converted;
        } else if china::is_beside_mainland(position) {
            let doubt =
                format!("the site may use {name} here too; the position was not converted from it");
            return readings.with_alternatives([converted], &doubt);
        }
        readings
    }
}

/// Reads degrees in either order, as the Swiss site does. In Switzerland the latitude is the larger
/// number.
fn swiss_degrees(captures: &Captures) -> Attempt {
    match captures.degrees()? {
        Ok(readings) if readings.best.position.lat() < readings.best.position.lon() => {
            captures.swapped_degrees()
        }
        as_written => Some(as_written),
    }
}

/// Chooses between the position as written and its `converted` form, for a site whose street map of
/// China is on GCJ-02 although its imagery is not.
fn choose_on_street_map(
    mut readings: Readings,
    converted: Reading,
    url: &Url,
    is_pin: bool,
) -> Readings {
    let is_view_of_imagery = !is_pin && shows_imagery(url);
    if !china::is_in_mainland(readings.best.position) || is_view_of_imagery {
        return readings;
    }
    // A spot that was picked on the map is in Google's `!3d` field or Apple's `coordinate`.
    // Coordinates that were typed probably come from a GPS receiver.
    let was_picked = url.whole.contains("!3d") || url.parameters.get("coordinate").is_some();
    if is_pin && !was_picked {
        let doubt = "read as WGS 84; if it was picked on the street map of China, it is GCJ-02";
        return readings.with_alternatives([converted], doubt);
    }
    let written = std::mem::replace(&mut readings.best, converted);
    let doubt = "the street map of China is on GCJ-02, so the position was converted to WGS 84";
    readings.with_alternatives([written], doubt)
}

/// Sets the readings' zoom from the scale that came with their numbers.
pub fn with_scale(readings: Readings, scale: Option<Scale>) -> Readings {
    let zoom = scale.map(|scale| zoom_at(readings.best.position, scale));
    readings.at_zoom(zoom)
}

fn zoom_at(position: LatLon, scale: Scale) -> f64 {
    match scale {
        Scale::Zoom(zoom) => zoom,
        Scale::Metres(metres) => {
            let parallel = 360.0 * METRES_PER_DEGREE * position.lat().to_radians().cos();
            (parallel * WINDOW_HEIGHT / (TILE_SIZE * metres)).log2()
        }
    }
}

/// The datum that one of the link's parameters names.
fn stated_datum(url: &Url) -> Option<Datum> {
    // In a link to Amap, `dev=1` says that the coordinates are not shifted yet.
    let is_amap = url.scheme.contains("amap") || url.is_on("amap.com");
    if is_amap && url.parameters.get("dev") == Some("1") {
        return Some(Datum::Wgs84);
    }
    let keys = ["coord_type", "coordtype", "coordinate", "coordsys", "datum"];
    url.parameters.among(&keys).find_map(|value| match &*value.to_lowercase().replace('-', "") {
        "wgs84" | "wgs84ll" | "gps" => Some(Datum::Wgs84),
        "1" if url.is_on("qq.com") || url.is_on("qqmap:") => Some(Datum::Wgs84),
        "gcj02" | "gcj02ll" | "gaode" => Some(Datum::Gcj02),
        "bd09" | "bd09ll" => Some(Datum::Bd09),
        _ => None,
    })
}

/// Whether this is a link to Google's satellite view.
fn shows_imagery(url: &Url) -> bool {
    url.is_on("google.*")
        && (url.path.contains("!1e3")
            || matches!(url.parameters.get("t"), Some("k" | "h"))
            || url.parameters.among(&["basemap", "maptype"]).any(|kind| kind == "satellite"))
}
