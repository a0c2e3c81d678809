//! The location of a file on a web server or in a bucket.

use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use percent_encoding::percent_decode_str;
use reqwest::{StatusCode, Url};

use super::bucket::{self, BucketError, Depth, Folder, Page};
use super::cache::Record;
use super::compression::{Codec, Compression, read_unpacked, unpack};
use super::download;
use super::downloader::{Downloader, Resource};
use super::error::IoError;
use super::fetch_error::FetchError;
use super::http::{self, Cancel, Host};
use super::limit::MAX_FOLDER_ENTRIES;
use super::policy::{Answer, CachePolicy};
use super::random_access::{Access, Body, Server};
use super::remote_file::{self, Start};
use super::secrets;

const MAX_TEXT_BYTES: usize = 8 << 20;
/// A page of a listing counts for at least this many entries.
const MIN_ENTRIES_PER_PAGE: usize = 100;
const ARCHIVE_IN_PATH: &str = ".zip/";

/// A URL, and the means to fetch it. There is no `Debug`, because the URL may hold a key.
#[derive(Clone)]
pub(crate) struct Remote {
    pub url: Url,
    downloader: Downloader,
    is_offline: bool,
}

impl Remote {
    /// Whether mapglass can fetch a URL with this scheme.
    pub fn can_fetch(scheme: &str) -> bool {
        matches!(scheme, "http" | "https") || bucket::is_scheme(scheme)
    }

    pub fn new(url: &str, downloader: Downloader, is_offline: bool) -> Result<Self, IoError> {
        if secrets::is_masked(url) {
            return Err(IoError::Masked);
        }
        let mut url = Url::parse(url)?;
        if !Self::can_fetch(url.scheme()) {
            return Err(IoError::UnknownScheme(url.scheme().into()));
        }
        url.set_fragment(None);
        // Someone is waiting for this one file, so each request is tried several times.
        Ok(Self { url, downloader: Downloader { retries: true, ..downloader }, is_offline })
    }

    /// Another URL that is fetched in the same way.
    pub fn at(&self, url: Url) -> Self {
        Self { url, ..self.clone() }
    }

    /// The name of the file that a URL's path ends in.
    pub fn file_name_in(url: &Url) -> Option<String> {
        let last = url.path_segments()?.next_back().filter(|last| !last.is_empty())?;
        Some(percent_decode_str(last).decode_utf8_lossy().into())
    }

    pub(super) fn file_name(&self) -> Option<String> {
        Self::file_name_in(&self.url)
    }

    /// The file's name, or else the host.
    pub(super) fn name(&self) -> String {
        self.file_name().unwrap_or_else(|| self.url.host_str().unwrap_or_default().into())
    }

    pub(super) fn split_at_archive(&self) -> Option<(Self, String)> {
        let path = self.url.path();
        let member_start = path.to_ascii_lowercase().find(ARCHIVE_IN_PATH)? + ARCHIVE_IN_PATH.len();
        let mut archive = self.url.clone();
        archive.set_path(&path[..member_start - 1]);
        let member = percent_decode_str(&path[member_start..]).decode_utf8_lossy();
        Some((self.at(archive), member.into()))
    }

    /// Fetches a small text file through the disk cache. If the download fails, an expired copy
    /// from the cache is used instead.
    pub fn cached_text(&self) -> Result<String, IoError> {
        let resource =
            Resource { url: &self.url, range: None, max_bytes: MAX_TEXT_BYTES, edition: None };
        let decode = |record: &Record| match record.status {
            200 => {
                Ok(String::from_utf8_lossy(&unpack(&record.body, Compression::Unstated)?).into())
            }
            status => Err(FetchError::UnexpectedStatus(status)),
        };
        let get = |policy| {
            self.downloader.get_unless_fresh(&resource, &policy, decode).map(Answer::into_value)
        };
        let text = get(CachePolicy::unless_offline(self.is_offline))
            .or_else(|error| get(CachePolicy::LocalOnly).ok().filter(Option::is_some).ok_or(error));
        text?.ok_or(IoError::Offline)
    }

    pub(super) fn child(&self, path: &str) -> Self {
        let folder = self.url.path().trim_end_matches('/');
        let mut url = self.url.clone();
        url.set_path(&format!("{folder}/{}", bucket::encoded(path)));
        self.at(url)
    }

    pub(super) fn parent_and_name(&self) -> Option<(Self, String)> {
        let (folder, name) = self.url.path().trim_end_matches('/').rsplit_once('/')?;
        let mut url = self.url.clone();
        url.set_path(folder);
        Some((self.at(url), percent_decode_str(name).decode_utf8_lossy().into()))
    }

    pub(super) fn server(&self) -> Server {
        Server { host: Host::from_url(&self.url), is_offline: self.is_offline, edition: None }
    }

    /// Fetches a whole file through the disk cache. Returns `None` for a 404.
    pub(super) fn read_object(
        &self,
        max_bytes: usize,
        since: SystemTime,
    ) -> Result<Option<Vec<u8>>, IoError> {
        let resource = Resource { url: &self.url, range: None, max_bytes, edition: None };
        let limit = max_bytes as u64;
        let decode = |record: &Record| {
            let body = match (record.status, Codec::from_signature(&record.body)) {
                (200, Some(codec)) if record.is_encoded => {
                    Some(read_unpacked(codec.decoder(&record.body[..]), limit)?)
                }
                (200, _) => Some(record.body.clone()),
                (404, _) => None,
                (status, _) => return Err(FetchError::UnexpectedStatus(status)),
            };
            let since = since.duration_since(UNIX_EPOCH).unwrap_or_default();
            Ok((body, Duration::from_secs(record.stored_at) > since))
        };
        let get = |policy| match self.downloader.get(&resource, &policy, decode) {
            Err(FetchError::TooLarge { .. } | FetchError::UnpacksTooLarge { .. }) => {
                Err(IoError::TooLarge { limit })
            }
            answer => Ok(answer?),
        };
        let answer = match get(CachePolicy::LocalOnly)? {
            checked @ Answer::Fresh((_, true)) => checked,
            unchecked if self.is_offline => unchecked,
            _ => get(CachePolicy::AllowNetwork(Cancel::default()))?,
        };
        Ok(answer.into_value().ok_or(IoError::Offline)?.0)
    }

    /// Asks for the start of a file whose parts are compressed one by one. Returns `None` for a 404.
    pub(super) fn open_object(&self) -> Result<Option<Start>, IoError> {
        match remote_file::open_in_parts(&self.url, &self.downloader, self.is_offline) {
            Err(IoError::Status(StatusCode::NOT_FOUND)) => Ok(None),
            start => start.map(Some),
        }
    }

    /// The folders in a folder of a bucket. The listing is kept in the disk cache, for offline use.
    pub(super) fn subfolders(&self) -> Result<Option<Vec<String>>, IoError> {
        if !bucket::is_scheme(self.url.scheme()) {
            return Ok(None);
        }
        let folder = Folder::at(&self.url);
        let entries = all_entries(|next| {
            let page = self.at(folder.page_url(Depth::Top, next));
            let listing = page.read_object(MAX_TEXT_BYTES, SystemTime::now())?;
            Ok(folder.page(&listing.ok_or(IoError::Status(StatusCode::NOT_FOUND))?))
        })?;
        let names = entries.iter().filter_map(|entry| entry.strip_suffix('/'));
        Ok(Some(names.map(String::from).collect()))
    }

    /// Makes the most of a failure to open the URL that the user has given. In a bucket, the URL
    /// may be that of a folder.
    pub fn explain(&self, error: IoError) -> IoError {
        let is_missing = matches!(error, IoError::Status(StatusCode::NOT_FOUND));
        if is_missing && bucket::is_scheme(self.url.scheme()) {
            // Not everyone who may read a bucket may list it.
            self.folder_error().unwrap_or(BucketError::NoSuchObject).into()
        } else {
            error
        }
    }

    /// Lists the URL as a folder of a bucket, and returns why it cannot be opened.
    fn folder_error(&self) -> Result<BucketError, FetchError> {
        Ok(self.page_of(&Folder::at(&self.url), Depth::Top, None)?.error())
    }

    /// The objects in a folder of a bucket, and in the subfolders that `is_entered` accepts by their
    /// names. Each comes with its path from the folder. A web server cannot be listed.
    pub(super) fn objects_below(
        &self,
        is_entered: fn(&str) -> bool,
    ) -> Result<Vec<(String, Self)>, IoError> {
        if !bucket::is_scheme(self.url.scheme()) {
            return Ok(Vec::new());
        }
        let folder = Folder::at(&self.url);
        let mut paths = self.entries_of(&folder, Depth::Top)?;
        // One listing of everything takes fewer requests than one for each subfolder.
        if paths.iter().any(|path| path.strip_suffix('/').is_some_and(is_entered)) {
            paths = self.entries_of(&folder, Depth::All)?;
        }
        paths.retain(|path| !path.ends_with('/') && path.rsplit('/').skip(1).all(is_entered));
        let with_location = |path: String| {
            let remote = self.at(folder.url_of(&path));
            (path, remote)
        };
        Ok(paths.into_iter().map(with_location).collect())
    }

    fn entries_of(&self, folder: &Folder, depth: Depth) -> Result<Vec<String>, IoError> {
        all_entries(|next| Ok(self.page_of(folder, depth, next)?))
    }

    fn page_of(
        &self,
        folder: &Folder,
        depth: Depth,
        next: Option<&str>,
    ) -> Result<Page, FetchError> {
        let request = self.downloader.request(&folder.page_url(depth, next));
        let listing = http::get(&request, MAX_TEXT_BYTES, &Cancel::default())?;
        Ok(folder.page(&unpack(&listing.body, Compression::Unstated)?))
    }

    /// Opens the file by range if `access` asks for that and the server agrees.
    pub(super) fn open(&self, access: Access) -> Result<Body, IoError> {
        // Only what is viewed is ever in the cache.
        if self.is_offline && access != Access::View {
            return Err(IoError::Offline);
        }
        // A bucket would answer with a listing, or with an empty object that marks the folder.
        if bucket::is_scheme(self.url.scheme()) && self.file_name().is_none() && !self.is_offline {
            return Err(self.folder_error()?.into());
        }
        if access != Access::Stream {
            match remote_file::open(&self.url, &self.downloader, access, self.is_offline)? {
                Start::Ranged(file) => return Ok(Body::Ranged(file)),
                Start::Whole(bytes) => return Ok(Body::Ranged(Arc::new(bytes))),
                Start::NoRanges if self.is_offline => return Err(IoError::Offline),
                Start::NoRanges => {}
            }
        }
        download::start(self.downloader.request(&self.url)).map(Body::Stream)
    }
}

/// Joins the pages of a listing. `page_after` takes what the page before has named as the next.
fn all_entries(
    page_after: impl Fn(Option<&str>) -> Result<Page, IoError>,
) -> Result<Vec<String>, IoError> {
    let mut page = page_after(None)?;
    let mut names = std::mem::take(&mut page.names);
    // A server that sends empty pages for ever must reach the limit too.
    let mut count = names.len();
    while let Some(next) = &page.next {
        if count > MAX_FOLDER_ENTRIES {
            return Err(IoError::TooManyFiles { limit: MAX_FOLDER_ENTRIES });
        }
        page = page_after(Some(next))?;
        count += page.names.len().max(MIN_ENTRIES_PER_PAGE);
        names.append(&mut page.names);
    }
    Ok(names)
}
