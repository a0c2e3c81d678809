//! Which kind of service a URL is of, and the URLs that follow from it.

use reqwest::Url;

/// Of one request, as in a URL that was copied from a browser's tools.
const OF_A_REQUEST: &str = "service request version layers layer styles style crs srs bbox width height format \
    transparent tilematrixset tilematrix tilerow tilecol exceptions f";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Wms,
    Wmts,
    ArcGis,
}

#[derive(Clone)]
pub(in crate::tiles) struct Address {
    pub(super) kind: Kind,
    url: Url,
}

impl Address {
    pub fn of(text: &str) -> Option<Self> {
        let url = Url::parse(text)
            .ok()
            .filter(|url| url.scheme().starts_with("http") && !text.contains('{'))?;
        let path = url.path().to_lowercase();
        let mut parts = path.trim_end_matches('/').rsplit('/');
        let last = parts.next().unwrap_or_default();
        let before = parts.next().unwrap_or_default();
        let is_arcgis = |part| ["mapserver", "imageserver"].contains(&part);
        let is_named_wms = ["ows", "service"].contains(&last)
            || last.starts_with("mapserv")
            || last.contains("wms");
        let kind = match parameter(&url, "service").map(|name| name.to_lowercase()).as_deref() {
            Some("wms") => Kind::Wms,
            Some("wmts") => Kind::Wmts,
            Some(_) => return None,
            None if last.contains('.')
                && ![".xml", ".cgi", ".fcgi", ".exe", ".php"]
                    .iter()
                    .any(|extension| last.ends_with(extension)) =>
            {
                return None;
            }
            None if is_arcgis(last) && !path.contains("cgi")
                || is_arcgis(before) && last.parse::<u32>().is_ok() =>
            {
                Kind::ArcGis
            }
            None if last.contains("wmts") || last.ends_with(".xml") && path.contains("wmts") => {
                Kind::Wmts
            }
            None if is_named_wms || last.contains("capabilities") => Kind::Wms,
            None => return None,
        };
        Some(Self { kind, url })
    }

    /// The one that the URL itself names.
    pub(super) fn layer(&self) -> Option<String> {
        let numbered = || {
            self.url
                .path_segments()?
                .rfind(|part| !part.is_empty())
                .filter(|last| last.parse::<u32>().is_ok())
        };
        let of_query = parameter(&self.url, "layers").or(parameter(&self.url, "layer"));
        of_query.or_else(|| numbered().filter(|_| self.kind == Kind::ArcGis).map(String::from))
    }

    pub(super) fn of_description(&self) -> Url {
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

    /// Where requests go, with such parameters as a key. `None` for a description that is a plain file.
    pub(super) fn base(&self) -> Option<Url> {
        let mut url =
            Some(self.url.clone()).filter(|url| !url.path().to_lowercase().ends_with(".xml"))?;
        let is_kept =
            |name: &str| !OF_A_REQUEST.split_whitespace().any(|own| own.eq_ignore_ascii_case(name));
        url.query_pairs_mut()
            .clear()
            .extend_pairs(self.url.query_pairs().filter(|(name, _)| is_kept(name)));
        if self.kind == Kind::ArcGis {
            let path = self.url.path().trim_end_matches(|c: char| c == '/' || c.is_ascii_digit());
            url.set_path(path);
        }
        url.set_fragment(None);
        Some(url)
    }
}

fn parameter(url: &Url, name: &str) -> Option<String> {
    url.query_pairs().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.into())
}

/// As a pattern: `placeholders` are added as they are.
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
                Address::of(&format!("https://a.test/{path}")).map(|it| it.kind),
                kind,
                "{path}"
            );
        }
    }
}
