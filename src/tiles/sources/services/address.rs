//! Recognises the URL of a map service, and derives from it the URLs for requests.

use reqwest::Url;

/// The query parameters that belong to a single request. A URL copied from a browser's developer
/// tools has these, and they are removed. Others, such as API keys, are kept.
const REQUEST_PARAMETERS: &str = "service request version layers layer styles style crs srs \
    bbox width height format transparent tilematrixset tilematrix tilerow tilecol exceptions f";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Wms,
    Wmts,
    ArcGis,
}

/// The URL of a map service as the user gave it, and the kind of service it seems to be.
#[derive(Clone)]
pub(in crate::tiles) struct ServiceAddress {
    pub(super) kind: Kind,
    url: Url,
}

impl ServiceAddress {
    /// Returns `None` unless `text` looks like the URL of a map service. A `service` parameter
    /// decides the kind; without one it is guessed from the path.
    pub fn parse(text: &str) -> Option<Self> {
        let url = Url::parse(text).ok()?;
        if !url.scheme().starts_with("http") || text.contains('{') {
            return None;
        }
        let kind = match parameter(&url, "service").map(|name| name.to_lowercase()).as_deref() {
            Some("wms") => Kind::Wms,
            Some("wmts") => Kind::Wmts,
            Some(_) => return None,
            None => guess_kind(&url.path().to_lowercase())?,
        };
        Some(Self { kind, url })
    }

    /// The layer that the URL names, in its query or, for ArcGIS, as in `MapServer/3`.
    pub(super) fn layer(&self) -> Option<String> {
        if let Some(layer) = parameter(&self.url, "layers").or(parameter(&self.url, "layer")) {
            return Some(layer);
        }
        if self.kind != Kind::ArcGis {
            return None;
        }
        let last = self.url.path_segments()?.rfind(|part| !part.is_empty())?;
        if last.parse::<u32>().is_ok() { Some(last.into()) } else { None }
    }

    /// The URL of the service's capabilities, or of the JSON description of an ArcGIS map.
    pub(super) fn description_url(&self) -> Url {
        let Some(mut url) = self.base() else { return self.url.clone() };
        let version = parameter(&self.url, "version").unwrap_or("1.3.0".into());
        let pairs: &[_] = match self.kind {
            Kind::ArcGis => &[("f", "json")],
            Kind::Wmts => &[("SERVICE", "WMTS"), ("REQUEST", "GetCapabilities")],
            Kind::Wms => {
                &[("SERVICE", "WMS"), ("REQUEST", "GetCapabilities"), ("VERSION", &version)]
            }
        };
        url.query_pairs_mut().extend_pairs(pairs);
        url
    }

    /// The URL to which request parameters are added. It keeps the user's own parameters, such as
    /// an API key. Returns `None` if the URL is that of a static capabilities file.
    pub(super) fn base(&self) -> Option<Url> {
        if self.url.path().to_lowercase().ends_with(".xml") {
            return None;
        }
        let mut url = self.url.clone();
        let is_kept = |name: &str| {
            !REQUEST_PARAMETERS.split_whitespace().any(|other| other.eq_ignore_ascii_case(name))
        };
        url.query_pairs_mut()
            .clear()
            .extend_pairs(self.url.query_pairs().filter(|(name, _)| is_kept(name)));
        if self.kind == Kind::ArcGis {
            // Remove a layer number from the end.
            let path = self.url.path().trim_end_matches(|c: char| c == '/' || c.is_ascii_digit());
            url.set_path(path);
        }
        url.set_fragment(None);
        Some(url)
    }
}

/// Guesses the kind of service from a URL's path, which must be in lower case.
fn guess_kind(path: &str) -> Option<Kind> {
    let mut segments = path.trim_end_matches('/').rsplit('/');
    let last = segments.next().unwrap_or_default();
    let second_last = segments.next().unwrap_or_default();

    let service_extensions = [".xml", ".cgi", ".fcgi", ".exe", ".php"];
    if last.contains('.') && !service_extensions.iter().any(|extension| last.ends_with(extension)) {
        return None;
    }
    let is_arcgis = |segment| ["mapserver", "imageserver"].contains(&segment);
    // `cgi-bin/mapserver` is the open-source MapServer, which serves WMS.
    let is_arcgis_map = is_arcgis(last) && !path.contains("cgi");
    let is_arcgis_layer = is_arcgis(second_last) && last.parse::<u32>().is_ok();
    let is_wmts = last.contains("wmts") || (last.ends_with(".xml") && path.contains("wmts"));
    let is_wms = ["ows", "service"].contains(&last)
        || last.starts_with("mapserv")
        || last.contains("wms")
        || last.contains("capabilities");
    if is_arcgis_map || is_arcgis_layer {
        Some(Kind::ArcGis)
    } else if is_wmts {
        Some(Kind::Wmts)
    } else if is_wms {
        Some(Kind::Wms)
    } else {
        None
    }
}

/// The value of a query parameter. OGC parameter names ignore case.
fn parameter(url: &Url, name: &str) -> Option<String> {
    url.query_pairs()
        .find(|(other, _)| other.eq_ignore_ascii_case(name))
        .map(|(_, value)| value.into())
}

/// Builds a URL template. `pairs` are percent-encoded, and `placeholders` is appended unchanged so
/// that its braces survive.
pub(super) fn with_query(base: &Url, pairs: &[(&str, &str)], placeholders: &str) -> String {
    let mut url = base.clone();
    url.query_pairs_mut().extend_pairs(pairs);
    format!("{url}{placeholders}")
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
            ("services/a/MapServer/WMSServer", Some(Kind::Wms)),
            ("wms/planet.json", None),
            ("wms-mirror.pmtiles", None),
            ("planet", None),
            ("ows?service=WFS", None),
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
