//! Lists a folder of a bucket. A bucket has no real folders: the names of some objects merely start
//! alike, up to a slash.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::Url;

use super::address::object_name;
use super::error::{BucketError, safe_detail};
use super::service::Service;

/// So many entries are named in a message.
const EXAMPLES: usize = 5;

/// A URL, taken as that of a folder.
pub(in crate::io) struct Folder {
    url: Url,
    /// What the names of the objects in the folder start with.
    prefix: String,
}

impl Folder {
    pub fn at(url: &Url) -> Self {
        let name = object_name(url);
        let is_complete = name.is_empty() || name.ends_with('/');
        Self { url: url.clone(), prefix: if is_complete { name } else { name + "/" } }
    }

    /// The bucket URL that answers with the folder's first entries.
    pub fn listing_url(&self) -> Url {
        // One entry may be an empty object that stands for the folder itself.
        let count = EXAMPLES + 1;
        let request = match Service::of_scheme(self.url.scheme()) {
            Some(Service::Azure) => format!("restype=container&comp=list&maxresults={count}"),
            _ => format!("list-type=2&max-keys={count}"),
        };
        let prefix = utf8_percent_encode(&self.prefix, NON_ALPHANUMERIC);
        let signature = self.url.query().map(|query| format!("&{query}")).unwrap_or_default();
        let mut url = self.url.clone();
        url.set_path("/");
        url.set_query(Some(&format!("{request}&delimiter=%2F&prefix={prefix}{signature}")));
        url
    }

    /// Why the URL cannot be opened as a file, given the answer from [`Self::listing_url`].
    pub fn error(&self, listing: &[u8]) -> BucketError {
        let examples = self.entries(&String::from_utf8_lossy(listing));
        if examples.is_empty() {
            BucketError::NoSuchObject
        } else {
            BucketError::Folder { examples }
        }
    }

    /// The names of objects and subfolders, without the prefix.
    fn entries(&self, listing: &str) -> Vec<String> {
        let Ok(document) = roxmltree::Document::parse(listing.trim_start_matches('\u{feff}'))
        else {
            return Vec::new();
        };
        let is_entry = |node: &roxmltree::Node| {
            ["Contents", "CommonPrefixes", "Blob", "BlobPrefix"].contains(&node.tag_name().name())
        };
        let is_name =
            |node: &roxmltree::Node| ["Key", "Prefix", "Name"].contains(&node.tag_name().name());
        let entries = document.descendants().filter(is_entry);
        let names = entries
            .filter_map(|entry| entry.children().find(is_name)?.text()?.strip_prefix(&self.prefix));
        names.filter(|name| !name.is_empty()).take(EXAMPLES).map(safe_detail).collect()
    }
}
