//! Reads a layer of a feature service: a WFS, an OGC API or an ArcGIS server.
//!
//! `wfs`, `ogc_api` and `arcgis` turn the URL that a user has pasted into the request for a first
//! page of features. `paging` follows the further pages, and `joined` makes one document of them,
//! which is then read like any file of GeoJSON.

mod arcgis;
mod client;
mod error;
mod joined;
mod ogc_api;
mod page;
mod paging;
mod start;
mod wfs;
mod wfs_capabilities;

use std::io::{self, Cursor};

use reqwest::Url;

use self::client::{Client, Reply};
use self::error::FeatureServiceError;
use self::page::{Page, has_marker};
use self::paging::{Pager, share};
use self::start::{Protocol, Start};
use super::error::ReadError;
use super::format::OpenOptions;
use super::input::Input;
use super::part::PartError;
use crate::io::Remote;

/// A longer document is not taken for the description of an OGC API.
const MAX_DESCRIPTION_BYTES: usize = 8 << 20;
/// A longer answer is not searched for a link to a next page, but gets the note for a saved one.
const MAX_PAGE_BYTES: u64 = 64 << 20;
/// The same for an answer whose URL and start are those of a plain file.
const MAX_PAGE_BYTES_AS_FILE: u64 = 4 << 20;

/// All that a service has sent of a layer.
pub(super) struct Fetched {
    pub input: Input,
    pub notes: Vec<String>,
    /// Whether the layer was picked from the service's list, which uses up `--layer`.
    pub is_chosen: bool,
}

/// Whether the URL has the form of a feature service's.
pub(crate) fn is_feature_service(url: &str) -> bool {
    Url::parse(url).is_ok_and(|url| {
        url.scheme().starts_with("http")
            && (wfs::is_at(&url)
                || arcgis::resource_at(&url).is_some()
                || ogc_api::collection_of_items(&url).is_some())
    })
}

/// Reads the layer at a URL that has the form of a feature service's. Returns `None` for any other.
pub(super) fn fetch(remote: &Remote, options: &OpenOptions) -> Result<Option<Fetched>, ReadError> {
    let client = Client { remote, options };
    let url = client.url();
    let start = if let Some(resource) = arcgis::resource_at(url) {
        Some(arcgis::start(&client, resource)?)
    } else if let Some(name) = ogc_api::collection_of_items(url) {
        Some(ogc_api::items(&client, url, name)?)
    } else if wfs::is_at(url) {
        wfs::start(&client)?
    } else {
        ogc_api::start_at_description(&client)?
    };
    start.map(|start| read_pages(&client, start)).transpose()
}

/// Reads on from JSON that any other URL has answered with. It may be the first of several pages,
/// or the landing page of an OGC API.
pub(super) fn read_on(
    remote: &Remote,
    mut input: Input,
    is_named_like_file: bool,
    options: &OpenOptions,
) -> Result<Fetched, ReadError> {
    if is_too_long_for_page(&mut input, is_named_like_file && remote.url.query().is_none())? {
        return Ok(Fetched { input, notes: Vec::new(), is_chosen: false });
    }
    let client = Client { remote, options };
    let name = input.name().to_owned();
    let reply = Reply { url: remote.url.clone(), text: input.into_text()? };
    let may_be_description =
        reply.text.len() <= MAX_DESCRIPTION_BYTES && !reply.text.contains("\"features\"");
    if may_be_description && let Some(start) = ogc_api::start_from(&client, &reply.json())? {
        return read_pages(&client, start);
    }
    let has_more = |page: Page| page.is_partial() || page.next_link().is_some();
    if !has_marker(&reply.text) || !Page::parse(&reply.text).is_some_and(has_more) {
        return Ok(Fetched::new(&name, reply.text));
    }
    read_pages(&client, Start { name, is_chosen: false, reply, protocol: Protocol::Links })
}

/// Whether an answer is better read as it arrives, like a file.
fn is_too_long_for_page(input: &mut Input, is_url_of_file: bool) -> io::Result<bool> {
    let looks_like_file = is_url_of_file && !has_marker(&input.probe()?.text);
    let limit = if looks_like_file { MAX_PAGE_BYTES_AS_FILE } else { MAX_PAGE_BYTES };
    Ok(input.peek(limit + 1, |_| false)?.len() as u64 > limit)
}

/// The note for a page that was saved to a file, if it says that the service had more.
/// `feature_count` is needed if the features have been left out of the text.
pub(super) fn note_on_saved_page(text: &str, feature_count: Option<usize>) -> Option<String> {
    if !has_marker(text) {
        return None;
    }
    let page = Page::parse(text)?.with_count(feature_count);
    // The decoder of records makes its own note of the flag of ArcGIS.
    if !page.is_partial() || page.exceeds_transfer_limit() {
        return None;
    }
    let share = share(page.count(), page.total(), true);
    Some(format!(
        "this is one page from a service, with {share}; open the service's URL to read all"
    ))
}

impl Fetched {
    fn new(name: &str, text: String) -> Self {
        Self {
            input: Input::from_stream(name, Cursor::new(text)),
            notes: Vec::new(),
            is_chosen: false,
        }
    }
}

fn read_pages(client: &Client, start: Start) -> Result<Fetched, ReadError> {
    let Start { name, is_chosen, reply, protocol } = start;
    let Some(first) = Page::parse(&reply.text) else {
        // The formats can say what the answer is instead, or what is wrong with it.
        return Ok(Fetched { is_chosen, ..Fetched::new(&name, reply.text) });
    };
    let mut pager = Pager::run(client, &reply.url, &first, matches!(protocol, Protocol::Wfs(_)));
    if pager.joined.count() == 0 {
        let has_box = client.part().bounds.is_some();
        return Err(if has_box {
            PartError::NothingInBox.into()
        } else {
            FeatureServiceError::NoFeatures.into()
        });
    }
    let mut notes = Vec::new();
    match protocol {
        Protocol::Wfs(layer) if !client.options.table.crs.is_override() => {
            notes.extend(wfs::settle_crs(&layer, &first, &mut pager.joined));
        }
        Protocol::ArcGis { count_url } if pager.has_stopped_early() => {
            let count = client.get(count_url).ok().and_then(|reply| reply.json()["count"].as_u64());
            pager.total = count.map(|count| count as usize);
        }
        _ => {}
    }
    notes.extend(pager.note());
    Ok(Fetched { notes, is_chosen, ..Fetched::new(&name, pager.joined.into_text()) })
}
