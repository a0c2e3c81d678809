//! Lists a folder of a bucket. A bucket has no real folders: the names of some objects merely start
//! alike, up to a slash.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::Url;

use super::address::{encoded, object_name};
use super::error::{BucketError, safe_detail};
use super::service::Service;

/// So many entries are named in a message.
const EXAMPLES: usize = 5;
/// No service sends more entries than this in one answer.
const PAGE_ENTRIES: usize = 1000;

/// A URL, taken as that of a folder.
pub(in crate::io) struct Folder {
    url: Url,
    /// What the names of the objects in the folder start with.
    prefix: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::io) enum Depth {
    /// The folder's own objects, and its subfolders.
    Top,
    /// The objects of the folder and of all folders below it.
    All,
}

/// One answer to a request for a listing.
#[derive(Default)]
pub(in crate::io) struct Page {
    /// The names without the folder's prefix. That of a subfolder ends in a slash.
    pub names: Vec<String>,
    /// What to send for the next page, if there is one.
    pub next: Option<String>,
}

impl Folder {
    pub fn at(url: &Url) -> Self {
        let name = object_name(url);
        let is_complete = name.is_empty() || name.ends_with('/');
        Self { url: url.clone(), prefix: if is_complete { name } else { name + "/" } }
    }

    /// The bucket URL that answers with a page of the folder's entries. `next` comes from the page
    /// before.
    pub fn page_url(&self, depth: Depth, next: Option<&str>) -> Url {
        let escaped = |text| utf8_percent_encode(text, NON_ALPHANUMERIC);
        let (request, next_parameter) = match Service::of_scheme(self.url.scheme()) {
            Some(Service::Azure) => ("restype=container&comp=list&maxresults", "marker"),
            _ => ("list-type=2&max-keys", "continuation-token"),
        };
        let mut parameters = vec![format!("{request}={PAGE_ENTRIES}")];
        if depth == Depth::Top {
            parameters.push("delimiter=%2F".into());
        }
        parameters.push(format!("prefix={}", escaped(&self.prefix)));
        parameters.extend(next.map(|next| format!("{next_parameter}={}", escaped(next))));
        // The URL's own query is a signature.
        parameters.extend(self.url.query().map(String::from));
        let mut url = self.url.clone();
        url.set_path("/");
        url.set_query(Some(&parameters.join("&")));
        url
    }

    /// The URL of an object that a page has named.
    pub fn url_of(&self, name: &str) -> Url {
        let mut url = self.url.clone();
        url.set_path(&encoded(&format!("/{}{name}", self.prefix)));
        url
    }

    /// Reads the answer from [`Self::page_url`].
    pub fn page(&self, listing: &[u8]) -> Page {
        let listing = String::from_utf8_lossy(listing);
        let Ok(document) = roxmltree::Document::parse(listing.trim_start_matches('\u{feff}'))
        else {
            return Page::default();
        };
        let is_one_of = |tags: &'static [&str]| {
            move |node: &roxmltree::Node| tags.contains(&node.tag_name().name())
        };
        let is_entry = is_one_of(&["Contents", "CommonPrefixes", "Blob", "BlobPrefix"]);
        let is_name = is_one_of(&["Key", "Prefix", "Name"]);
        let names = document
            .descendants()
            .filter(is_entry)
            .filter_map(|entry| entry.children().find(is_name)?.text()?.strip_prefix(&self.prefix));
        let next = document.descendants().find(is_one_of(&["NextContinuationToken", "NextMarker"]));
        Page {
            // One entry may be an empty object that stands for the folder itself.
            names: names.filter(|name| !name.is_empty()).map(String::from).collect(),
            next: next.and_then(|next| next.text()).map(String::from),
        }
    }
}

impl Page {
    /// Why a URL cannot be opened as a file, if this is the first page of its entries.
    pub fn error(&self) -> BucketError {
        let examples: Vec<_> =
            self.names.iter().take(EXAMPLES).map(|name| safe_detail(name)).collect();
        if examples.is_empty() {
            BucketError::NoSuchObject
        } else {
            BucketError::Folder { examples }
        }
    }
}
