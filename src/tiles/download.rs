//! A whole file from a server, under the same options as tiles.

use reqwest::Url;
use reqwest::header::{HeaderMap, USER_AGENT};

use super::Catalog;
use crate::net::{self, Cancel, Request};

impl Catalog {
    /// It is not cached. The error never holds the URL, which may hold a key.
    pub fn download(&self, url: &str, max_bytes: usize) -> Result<Vec<u8>, String> {
        if self.options.offline {
            return Err("offline, so it cannot be downloaded".into());
        }
        let url = Url::parse(url).map_err(|error| format!("not a URL: {error}"))?;
        let agent = self.options.user_agent.as_ref().and_then(|name| name.parse().ok());
        let headers = HeaderMap::from_iter(agent.map(|name| (USER_AGENT, name)));
        let request = Request { url, headers, private_headers: HeaderMap::new(), max_bytes };
        let response = net::get(&request, &Cancel::default()).map_err(|it| it.to_string())?;
        match response.status.as_u16() {
            200 => Ok(response.body),
            _ => Err(format!("the server answers {}", response.status)),
        }
    }
}
