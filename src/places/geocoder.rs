//! A client for the Photon geocoder, which finds the streets, addresses and small places that the
//! built-in gazetteer lacks. It caches answers and limits its rate of requests.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use reqwest::Url;
use reqwest::header::{ACCEPT_LANGUAGE, HeaderMap, HeaderValue};
use serde_json::Value;

use super::{Kind, Location, gazetteer};
use crate::coords::{Bounds, LatLon};
use crate::io::{Cancel, Compression, FetchError, Refusal, Request, http, unpack};
use crate::text::{clean, shortened};

const PUBLIC_SERVER: &str = "https://photon.komoot.io";
const MAX_RESULTS: usize = 6;
const MAX_ANSWER_BYTES: usize = 1 << 20;
/// The time between requests. The public server asks for fair use but gives no figure.
const PAUSE: Duration = Duration::from_secs(1);
/// The time to wait after the server refuses a request without saying for how long.
const PAUSE_WHEN_REFUSED: Duration = Duration::from_secs(30);
// The zooms for results that have no extent.
const TOWN_ZOOM: f64 = 13.0;
const ADDRESS_ZOOM: f64 = 17.0;
// The server's texts are shortened to these lengths.
const MAX_NAME_LENGTH: usize = 160;
const MAX_KIND_LENGTH: usize = 40;

#[derive(Debug, thiserror::Error)]
#[error("an answer that is not GeoJSON")]
struct NotGeoJson;

/// The cache and the rate limit, which all clones of a `Geocoder` share.
#[derive(Default)]
struct History {
    answers: HashMap<String, Vec<Location>>,
    next_request_at: Option<Instant>,
}

#[derive(Clone)]
pub(crate) struct Geocoder {
    endpoint: Url,
    /// The value of the Accept-Language header.
    language: Option<HeaderValue>,
    timeout: Option<Duration>,
    /// This stays locked for a whole request, so that only one request runs at a time.
    history: Arc<Mutex<History>>,
}

/// The geocoder's setting is not an HTTP or HTTPS URL.
#[derive(Debug, thiserror::Error)]
#[error("expected the URL of a Photon server, or none")]
pub(crate) struct NotServerUrl;

impl Geocoder {
    pub const CREDIT: &str = "found by Photon, © OpenStreetMap contributors";

    /// Makes a client for the server whose URL is in `setting`, or for the public server if there
    /// is no setting. Returns `Ok(None)` for "none", "off" or an empty setting, which turn the
    /// geocoder off.
    pub fn new(setting: Option<&str>) -> Result<Option<Self>, NotServerUrl> {
        if matches!(setting, Some("none" | "off" | "")) {
            return Ok(None);
        }
        let url = Url::parse(setting.unwrap_or(PUBLIC_SERVER))
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"));
        let mut endpoint = url.ok_or(NotServerUrl)?;
        let path = endpoint.path().trim_end_matches('/');
        endpoint.set_path(&format!("{}/api", path.strip_suffix("/api").unwrap_or(path)));
        Ok(Some(Self { endpoint, language: None, timeout: None, history: Arc::default() }))
    }

    /// Asks for names in the language with this tag, such as "pt-BR". A text that is not a language
    /// tag gives local names.
    pub fn with_language(self, tag: &str) -> Self {
        let base = tag.split('-').next().unwrap_or_default();
        let is_tag = tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let list = if base == tag { tag.to_owned() } else { format!("{tag}, {base};q=0.9") };
        let is_language = is_tag && (2..=3).contains(&base.len());
        let language = if is_language { list.parse().ok() } else { None };
        Self { language, ..self }
    }

    /// Sets how long the server may send nothing. `None` is the usual wait.
    pub fn with_timeout(self, timeout: Option<Duration>) -> Self {
        Self { timeout, ..self }
    }

    pub fn host(&self) -> &str {
        self.endpoint.host_str().unwrap_or_default()
    }

    /// Looks up `query`, blocking until the server answers. Only the query and the language are
    /// sent, and never the position of the map.
    pub fn search(&self, query: &str) -> Result<Vec<Location>, FetchError> {
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = history.answers.get(query) {
            return Ok(known.clone());
        }
        let wait = history
            .next_request_at
            .map_or(Duration::ZERO, |at| at.saturating_duration_since(Instant::now()));
        if wait > PAUSE {
            return Err(FetchError::Refused(Refusal::StillBusy(wait), Some(wait)));
        }
        std::thread::sleep(wait);
        let answer = self.request(query);
        let pause = match &answer {
            Err(FetchError::Refused(_, stated)) => stated.unwrap_or(PAUSE_WHEN_REFUSED),
            _ => PAUSE,
        };
        history.next_request_at = Some(Instant::now() + pause);
        if let Ok(found) = &answer {
            history.answers.insert(query.into(), found.clone());
        }
        answer
    }

    fn request(&self, query: &str) -> Result<Vec<Location>, FetchError> {
        let mut url = self.endpoint.clone();
        url.query_pairs_mut()
            .append_pair("q", query)
            .append_pair("limit", &MAX_RESULTS.to_string());
        let mut headers = HeaderMap::new();
        if let Some(language) = &self.language {
            headers.insert(ACCEPT_LANGUAGE, language.clone());
        }
        let request = Request { headers, timeout: self.timeout, ..Request::new(url) };
        let response = http::get(&request, MAX_ANSWER_BYTES, &Cancel::default())?;
        if !response.status.is_success() {
            return Err(FetchError::UnexpectedStatus(response.status.as_u16()));
        }
        let json: Value = serde_json::from_slice(&unpack(&response.body, Compression::Unstated)?)
            .unwrap_or_default();
        let features =
            json["features"].as_array().ok_or_else(|| FetchError::damaged(NotGeoJson))?;
        Ok(features.iter().filter_map(location).take(MAX_RESULTS).collect())
    }
}

/// Converts one GeoJSON feature of Photon's answer.
fn location(feature: &Value) -> Option<Location> {
    let point = &feature["geometry"]["coordinates"];
    let properties = &feature["properties"];
    let position = LatLon::new(point[1].as_f64()?, point[0].as_f64()?).ok()?;
    let text = |key: &str| clean(properties[key].as_str().unwrap_or_default());
    let street = format!("{} {}", text("street"), text("housenumber")).trim().to_owned();
    let mut parts = vec![text("name"), street, text("city"), text("state"), text("country")];
    parts.retain(|part| !part.is_empty());
    parts.dedup();
    // Photon's order is west, north, east, south.
    let edges = [0, 3, 2, 1].map(|index| properties["extent"][index].as_f64().unwrap_or(f64::NAN));
    let extent = Bounds::from_edges(edges);
    let kind = text("osm_value").replace('_', " ");
    // A tag such as `building=yes` has a value that says nothing.
    let read_as = if kind.is_empty() || kind == "yes" { "address" } else { &kind };
    let is_settlement = text("osm_key") == "place" && kind != "house";
    Some(Location {
        name: (!parts.is_empty()).then(|| shortened(&parts.join(", "), MAX_NAME_LENGTH)),
        zoom: extent.is_none().then_some(if is_settlement { TOWN_ZOOM } else { ADDRESS_ZOOM }),
        extent,
        country: gazetteer::country_with_code(&text("countrycode").to_uppercase()),
        ..Location::new(position, kind_of(&text("osm_value")), shortened(read_as, MAX_KIND_LENGTH))
    })
}

/// The kind of place for the value of an OpenStreetMap tag.
fn kind_of(value: &str) -> Kind {
    match value {
        "city" | "town" | "village" | "hamlet" => Kind::Town,
        "country" => Kind::Country,
        "state" | "province" => Kind::State,
        "county" => Kind::County,
        "island" | "islet" | "archipelago" => Kind::Island,
        "peak" | "volcano" => Kind::Peak,
        "aerodrome" => Kind::Airport,
        "sea" | "ocean" | "bay" | "strait" => Kind::Sea,
        "lake" => Kind::Lake,
        _ => Kind::Address,
    }
}
