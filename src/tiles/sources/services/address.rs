//! Recognises the URL of a map service, and derives from it the URLs for requests.

use reqwest::Url;

use crate::io::query::{parameter, with_parameters, with_parameters_of, without_parameters};

/// The query parameters that mapglass sets itself. A URL copied from a browser's developer tools has
/// these. Any other parameter, such as an API key or a filter, is sent with every request.
#[rustfmt::skip]
const REQUEST_PARAMETERS: &[&str] = &[
    "service", "request", "version", "layers", "layer", "styles", "style", "crs", "srs", "bbox",
    "width", "height", "format", "transparent", "exceptions", "angle",
    "tilematrixset", "tilematrix", "tilerow", "tilecol",
    "f", "size", "bboxSR", "imageSR", "mapScale", "rotation",
];
/// The parameters with which GeoServer and ArcGIS turn an image, so that it would fit no grid.
const TURNING_PARAMETERS: [&str; 2] = ["angle", "rotation"];
/// The last segments of the paths of ArcGIS services that draw maps, in lower case.
const ARCGIS_SERVICES: [&str; 3] = ["mapserver", "imageserver", "vectortileserver"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Wms,
    Wmts,
    ArcGis,
}

/// The URL of a map service as the user gave it, and the kind of service it seems to be.
#[derive(Clone)]
pub(in crate::tiles) struct ServiceAddress {
    kind: Kind,
    url: Url,
}

/// What the user's URL asks for. It asks for nothing if the capabilities came from a local file.
#[derive(Clone, Default)]
pub(super) struct UserUrl(pub Option<ServiceAddress>);

impl ServiceAddress {
    /// Returns `None` unless `text` looks like the URL of a map service. A `service` parameter
    /// decides the kind; without one it is guessed from the path.
    pub fn parse(text: &str) -> Option<Self> {
        let url = Url::parse(text).ok()?;
        let lower_case = |name| parameter(&url, name).map(|value| value.to_lowercase());
        if !url.scheme().starts_with("http") || has_placeholder(text) {
            return None;
        }
        let kind = match (lower_case("service").as_deref(), lower_case("request").as_deref()) {
            (Some("wms"), _) | (None, Some("getmap")) => Kind::Wms,
            (Some("wmts"), _) | (None, Some("gettile")) => Kind::Wmts,
            (Some(_), _) | (None, Some("getfeature")) => return None,
            (None, _) => guess_kind(&url.path().to_lowercase())?,
        };
        Some(Self { kind, url })
    }

    /// The URL of the service's capabilities, or of the JSON description of an ArcGIS map.
    pub(super) fn description_url(&self) -> Url {
        let Some(base) = self.base() else { return self.url.clone() };
        let version = parameter(&self.url, "version").unwrap_or("1.3.0".into());
        let pairs: &[_] = match self.kind {
            Kind::ArcGis => &[("f", "json")],
            Kind::Wmts => &[("SERVICE", "WMTS"), ("REQUEST", "GetCapabilities")],
            Kind::Wms => {
                &[("SERVICE", "WMS"), ("REQUEST", "GetCapabilities"), ("VERSION", &version)]
            }
        };
        with_parameters(&base, pairs)
    }

    /// The URL to which request parameters are added. It keeps the user's own parameters, such as
    /// an API key. Returns `None` if the URL is that of a static capabilities file.
    fn base(&self) -> Option<Url> {
        if self.url.path().to_lowercase().ends_with(".xml") {
            return None;
        }
        let mut url = without_parameters(&self.url, REQUEST_PARAMETERS);
        if self.kind == Kind::ArcGis
            && let Some((service, _)) = split_arcgis_path(self.url.path())
        {
            url.set_path(service);
        }
        Some(url)
    }
}

impl UserUrl {
    pub fn url(&self) -> Option<&Url> {
        self.0.as_ref().map(|address| &address.url)
    }

    pub fn parameter(&self, name: &str) -> Option<String> {
        parameter(self.url()?, name)
    }

    /// The layers that the URL names, in its query or, for ArcGIS, as in `MapServer/3`.
    pub fn layers(&self) -> Option<String> {
        let in_path = || {
            let (_, last) = split_arcgis_path(self.url()?.path())?;
            last.parse::<u32>().ok().map(|id| id.to_string())
        };
        self.parameter("layers").or_else(|| self.parameter("layer")).or_else(in_path)
    }

    /// The styles that the URL names. WMS and WMTS spell the parameter differently, and users mix
    /// the spellings up.
    pub fn styles(&self) -> Option<String> {
        self.parameter("styles").or_else(|| self.parameter("style"))
    }

    /// Whether images should be clear where they have no data, as they are unless the URL says no.
    pub fn wants_transparency(&self) -> bool {
        self.parameter("transparent").is_none_or(|value| !value.eq_ignore_ascii_case("false"))
    }

    /// The URL for requests with query parameters. This is the user's URL if that is not a static
    /// file, because many servers advertise an address that works only inside their own network.
    pub fn endpoint(&self, advertised: Option<&Url>) -> Option<Url> {
        let base = self.0.as_ref().and_then(ServiceAddress::base);
        base.or_else(|| Some(self.passed_on_to(advertised?)))
    }

    /// `url` with the user's own parameters, if it is on the user's server.
    pub fn passed_on_to(&self, url: &Url) -> Url {
        match self.url() {
            Some(given) => with_parameters_of(url, &without_parameters(given, REQUEST_PARAMETERS)),
            None => url.clone(),
        }
    }

    /// Resolves a URL template that the service states, and adds the user's own parameters to it,
    /// apart from those in `filled`.
    pub fn template(&self, stated: &str, filled: &[&str]) -> Option<String> {
        let url = Url::options().base_url(self.url()).parse(stated).ok()?;
        let own_names: Vec<_> = url.query_pairs().map(|(name, _)| name.to_lowercase()).collect();
        let is_own = |name: &&str| own_names.contains(&name.to_lowercase());
        let unwanted: Vec<_> = filled.iter().copied().filter(|name| !is_own(name)).collect();
        let url = without_parameters(&self.passed_on_to(&url), &unwanted);
        Some(with_plain_placeholders(url.as_str()))
    }

    /// Says so if the URL asks for something that cannot be shown.
    pub fn note(&self) -> Option<String> {
        let is_turned =
            |name: &&str| self.parameter(name).is_some_and(|angle| angle.parse() != Ok(0.0));
        let name = TURNING_PARAMETERS.into_iter().find(is_turned)?;
        Some(format!("the URL's {name} is ignored; --bearing turns the map"))
    }
}

/// Whether `text` starts with the name of a placeholder and then `closing`. The JSON in an ArcGIS
/// parameter has braces too, but no such name.
fn starts_with_placeholder(text: &str, closing: &str) -> bool {
    let is_in_name = |letter: char| letter.is_alphanumeric() || "-_!".contains(letter);
    text.split_once(closing)
        .is_some_and(|(name, _)| !name.is_empty() && name.chars().all(is_in_name))
}

fn has_placeholder(text: &str) -> bool {
    text.split('{').skip(1).any(|rest| starts_with_placeholder(rest, "}"))
}

/// Restores the braces of placeholders, which are escaped in a parsed URL.
fn with_plain_placeholders(url: &str) -> String {
    let mut pieces = url.split("%7B");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        if starts_with_placeholder(piece, "%7D") {
            plain.extend(["{", &piece.replacen("%7D", "}", 1)]);
        } else {
            plain.extend(["%7B", piece]);
        }
    }
    plain
}

/// Splits the path of an ArcGIS map into the path of the service and what follows it: nothing, the
/// number of a layer, or the operation that draws an image.
fn split_arcgis_path(path: &str) -> Option<(&str, &str)> {
    let is_service = |path: &str| {
        let last = path.rsplit('/').next().unwrap_or_default();
        ARCGIS_SERVICES.contains(&&*last.to_lowercase())
    };
    let path = path.trim_end_matches('/');
    if is_service(path) {
        // `cgi-bin/mapserver` is the open-source MapServer, which serves WMS.
        let is_cgi = path.to_lowercase().contains("cgi-bin") || path.contains("/cgi/");
        return if is_cgi { None } else { Some((path, "")) };
    }
    let (service, last) = path.rsplit_once('/')?;
    let is_operation = ["export", "exportimage"].contains(&&*last.to_lowercase());
    (is_service(service) && (is_operation || last.parse::<u32>().is_ok()))
        .then_some((service, last))
}

/// Guesses the kind of service from a URL's path, which must be in lower case.
fn guess_kind(path: &str) -> Option<Kind> {
    let last = path.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    let service_extensions = [".xml", ".cgi", ".fcgi", ".exe", ".php"];
    if last.contains('.') && !service_extensions.iter().any(|extension| last.ends_with(extension)) {
        return None;
    }
    let is_wmts = last.contains("wmts") || (last.ends_with(".xml") && path.contains("wmts"));
    let is_wms = ["ows", "service"].contains(&last)
        || last.starts_with("mapserv")
        || last.contains("wms")
        || last.contains("capabilities");
    if split_arcgis_path(path).is_some() {
        Some(Kind::ArcGis)
    } else if is_wmts {
        Some(Kind::Wmts)
    } else if is_wms {
        Some(Kind::Wms)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn services_are_known_by_their_addresses_and_other_sources_are_left_alone() {
        for (path, kind) in [
            ("geoserver/topp/wms?", Some(Kind::Wms)),
            ("cgi-bin/mapserv?map=a.map", Some(Kind::Wms)),
            ("x?Service=wmts&request=GetCapabilities", Some(Kind::Wmts)),
            ("wmts/1.0.0/WMTSCapabilities.xml", Some(Kind::Wmts)),
            ("rest/services/a/MapServer/", Some(Kind::ArcGis)),
            ("rest/services/a/MapServer/3", Some(Kind::ArcGis)),
            ("rest/services/a/MapServer/export?bbox=1,2,3,4", Some(Kind::ArcGis)),
            ("rest/services/a/ImageServer?renderingRule={\"a\":1}", Some(Kind::ArcGis)),
            ("rest/services/a/VectorTileServer", Some(Kind::ArcGis)),
            ("rest/services/a/MapServer/3/query", None),
            ("rest/services/a/MapServer/tile/{z}/{y}/{x}", None),
            ("wms?bbox={bbox-epsg-3857}", None),
            ("services/a/MapServer/WMSServer", Some(Kind::Wms)),
            ("wms/planet.json", None),
            ("wms-mirror.pmtiles", None),
            ("planet", None),
            ("ows?service=WFS", None),
            ("ows?request=GetFeature&typeName=a", None),
        ] {
            assert_eq!(
                ServiceAddress::parse(&format!("https://a.test/{path}"))
                    .map(|address| address.kind),
                kind,
                "{path}"
            );
        }
    }
}
