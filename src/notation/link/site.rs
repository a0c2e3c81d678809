//! What is known of one map site, and reading a link by it.

use super::form::{Fields, Scale, first_sound};
use super::system;
use super::url::Url;
use crate::coords::{LatLon, METRES_PER_DEGREE, wrap_degrees};
use crate::notation::{Attempt, ReadError, Reading, Readings, china};

/// Google gives the ground height of the browser's window; this is a usual one, in pixels.
const WINDOW_HEIGHT: f64 = 800.0;

pub struct Site {
    pub name: &'static str,
    /// Domains, perhaps with a path or with `.*` for any country's, and schemes such as `waze:`.
    hosts: &'static [&'static str],
    /// The forms of a marked spot or of a route's destination.
    pins: &'static [&'static str],
    /// The forms of the map's centre.
    views: &'static [&'static str],
    /// Finds a pin that no form can describe.
    decoder: fn(&Url) -> Attempt,
    datum: Datum,
    grid: Grid,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Datum {
    Wgs84,
    Gcj02,
    Bd09,
    /// In China the street map is on GCJ-02, and the imagery is not.
    Gcj02OnStreetMap,
}

/// The system of a site's `{east}` and `{north}`.
#[derive(Clone, Copy, PartialEq)]
pub enum Grid {
    WebMercator,
    Epsg(u32),
    /// LV95 or LV03, which the size of the numbers tells apart.
    Swiss,
    Baidu,
    Kakao,
}

impl Site {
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

    pub fn has(&self, url: &Url) -> bool {
        self.hosts.iter().any(|host| url.is_on(host))
    }

    pub fn is_known(&self) -> bool {
        !self.hosts.is_empty()
    }

    /// The order in which it writes its view, which its other numbers are likely to share.
    pub fn is_longitude_first(&self) -> bool {
        let order = |form: &&str| Some(form.find("{lon}")? < form.find("{lat}")?);
        self.views.iter().find_map(order).unwrap_or(false)
    }

    pub fn pin(&self, url: &Url) -> Attempt {
        let by_form = |form: &&str| self.read(&Fields::of(form, url)?, url);
        (self.decoder)(url).or_else(|| first_sound(self.pins.iter().filter_map(by_form)))
    }

    pub fn view(&self, url: &Url) -> Attempt {
        first_sound(self.views.iter().filter_map(|form| {
            let mut fields = Fields::of(form, url)?;
            // A map that was dragged round the world goes on counting.
            fields.lon =
                fields.lon.map(|lon| if lon.abs() < 1e3 { wrap_degrees(lon) } else { lon });
            self.read(&fields, url)
        }))
    }

    /// The zoom of a web map that the site's own `level` stands for.
    pub fn web_zoom(&self, level: f64) -> Option<f64> {
        const SWISS: [f64; 14] =
            [7.3, 7.7, 8.7, 10.1, 11.1, 12.4, 13.4, 14.4, 15.4, 15.7, 16.7, 17.7, 18.7, 20.0];
        match self.grid {
            Grid::Swiss => SWISS.get(level.round() as usize).copied(),
            Grid::Epsg(_) | Grid::Kakao => None,
            Grid::WebMercator | Grid::Baidu => Some(level),
        }
    }

    fn read(&self, fields: &Fields, url: &Url) -> Attempt {
        let result = match (fields.east, fields.north) {
            (Some(east), Some(north)) => self.unproject(east, north, url),
            // Swiss latitudes are all above Swiss longitudes, and the site takes either order.
            _ if self.grid == Grid::Swiss => {
                let is_swapped =
                    |read: Readings| read.best.position.lat() < read.best.position.lon();
                fields.degrees(fields.degrees(false)?.is_ok_and(is_swapped))?
            }
            _ => fields.degrees(false)?,
        };
        Some(result.map(|readings| scaled(readings, fields.scale)))
    }

    fn unproject(&self, east: f64, north: f64, url: &Url) -> Result<Readings, ReadError> {
        // ArcGIS puts the code of another system after the two numbers.
        let stated = url.parameters.among(&["marker", "center"]).find_map(|value| {
            value.split([',', ';']).nth(2)?.parse().ok().filter(|&code: &u32| code > 2000)
        });
        let (crs, units_in_metre) = match self.grid {
            Grid::WebMercator => (format!("EPSG:{}", stated.unwrap_or(3857)), 1.0),
            Grid::Epsg(code) => (format!("EPSG:{code}"), 1.0),
            Grid::Swiss if east > 2e6 => ("EPSG:2056".to_owned(), 1.0),
            Grid::Swiss => ("EPSG:21781".to_owned(), 1.0),
            Grid::Kakao => ("EPSG:5181".to_owned(), 2.5),
            Grid::Baidu => return Ok(Reading::new(system::from_baidu(east, north), "link").into()),
        };
        system::Named::new(&crs)?.read([east / units_in_metre, north / units_in_metre])
    }

    /// The readings in WGS 84, from the datum that the link names or else the site's own.
    pub fn in_wgs84(&self, mut readings: Readings, url: &Url, is_pin: bool) -> Readings {
        let datum = stated_datum(url).unwrap_or(self.datum);
        let written = readings.best.clone();
        let at = written.position;
        let (name, unshifted) = match datum {
            Datum::Wgs84 => return readings,
            Datum::Bd09 => ("BD-09", china::undo_bd09(at)),
            Datum::Gcj02 | Datum::Gcj02OnStreetMap => ("GCJ-02", china::undo_gcj02(at)),
        };
        let read_as = format!("{}, from {name}", written.read_as);
        let unshifted = Reading { position: unshifted, read_as, ..written.clone() };
        if datum == Datum::Gcj02OnStreetMap {
            if !china::is_in_mainland(at) || shows_imagery(url) && !is_pin {
                return readings;
            }
            // Numbers that somebody typed are likelier to come from a GPS receiver.
            if is_pin && !url.whole.contains("!3d") && url.parameters.get("coordinate").is_none() {
                let doubt =
                    "read as WGS 84; if it was picked on the street map of China, it is GCJ-02";
                return readings.or([unshifted], doubt);
            }
            readings.best = unshifted;
            let doubt = "the street map of China is on GCJ-02, so its shift was undone";
            return readings.or([written], doubt);
        }
        if china::is_in_mainland(at) {
            readings.best = unshifted;
        } else if china::is_beside_mainland(at) {
            let doubt = format!("the site may use {name} here too; its shift was not undone");
            return readings.or([unshifted], &doubt);
        }
        readings
    }
}

/// The readings at the zoom that came with their numbers.
pub fn scaled(readings: Readings, scale: Option<Scale>) -> Readings {
    let zoom = scale.map(|scale| zoom_at(readings.best.position, scale));
    readings.at_zoom(zoom)
}

fn zoom_at(position: LatLon, scale: Scale) -> f64 {
    match scale {
        Scale::Zoom(zoom) => zoom,
        Scale::Metres(metres) => {
            let parallel = 360.0 * METRES_PER_DEGREE * position.lat().to_radians().cos();
            (parallel * WINDOW_HEIGHT / (256.0 * metres)).log2()
        }
    }
}

fn stated_datum(url: &Url) -> Option<Datum> {
    if url.scheme.contains("amap") && url.parameters.get("dev") == Some("1") {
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

fn shows_imagery(url: &Url) -> bool {
    url.is_on("google.*")
        && (url.path.contains("!1e3")
            || matches!(url.parameters.get("t"), Some("k" | "h"))
            || url.parameters.among(&["basemap", "maptype"]).any(|kind| kind == "satellite"))
}
