//! A source as a MapLibre style describes it.

use std::path::Path;

use reqwest::Url;
use serde_json::Value;

use super::sources::credit;
use super::{Catalog, Definition, Source};

impl Catalog {
    /// `origin` is the style's own path or URL.
    pub fn open_of_style(&self, json: &Value, origin: &str) -> Result<Source, String> {
        let stated = json["url"]
            .as_str()
            .or(json["tiles"][0].as_str())
            .ok_or("a source of the style has no URL")?;
        let address = ["pmtiles://", "mbtiles://"]
            .iter()
            .find_map(|scheme| stated.strip_prefix(scheme))
            .unwrap_or(stated);
        let is_on_web = |text: &str| text.starts_with("https://") || text.starts_with("http://");
        let url = match Url::parse(origin).ok().filter(|_| is_on_web(origin)) {
            _ if is_on_web(address) => address.into(),
            // So that a server's style cannot name a file on this machine.
            _ if address.contains(":/") => {
                return Err("a source of the style is not on http or https".into());
            }
            Some(base) => base
                .join(address)
                .map(String::from)
                .ok()
                .filter(|url| is_on_web(url))
                .ok_or("a source of the style has no proper URL")?,
            None => Path::new(origin).with_file_name(address).to_string_lossy().into_owned(),
        };
        let level = |key: &str| json[key].as_u64().and_then(|level| level.try_into().ok());
        let definition = Definition {
            url: if json["scheme"] == "tms" { url.replace("{y}", "{-y}") } else { url },
            credit: Some(credit(json)).filter(|credit| !credit.is_empty()),
            min_zoom: level("minzoom"),
            max_zoom: level("maxzoom"),
            ..Definition::default()
        };
        Source::defined(None, &definition, &self.options).map_err(|error| error.to_string())
    }
}
