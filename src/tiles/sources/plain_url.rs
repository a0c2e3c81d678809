//! A backend for a URL without placeholders. Its first download shows whether the URL holds a
//! TileJSON document or a PMTiles archive, and calls are then passed to the backend for that.

use std::sync::{Arc, Mutex, PoisonError};

use reqwest::Url;

use super::pmtiles::{self, RemoteArchive};
use super::template::Template;
use super::{MAX_JSON_BYTES, metadata};
use crate::io::{
    Answer, CachePolicy, Compression, Downloader, FetchError, Host, Record, Resource, unpack,
};
use crate::tiles::backend::{Backend, Listed, Listing};
use crate::tiles::{SourceInfo, Tile, TileId};

#[derive(Debug, thiserror::Error)]
enum UrlError {
    #[error("the server sent only part of the file")]
    OnlyPart,
    #[error("{0}, nothing at this URL")]
    NothingThere(u16),
    #[error(
        "neither TileJSON nor PMTiles; a tile URL needs {{z}}, {{x}} and {{y}}, and a map service \
         ?service=WMS or WMTS"
    )]
    NotTiles,
}

/// What the URL turned out to hold.
enum Content {
    TileJson(Template),
    Archive(RemoteArchive),
}

#[derive(Clone)]
struct Recognised {
    content: Arc<Content>,
    /// Whether `content` was read from an expired cache entry.
    is_stale: bool,
}

pub(super) struct PlainUrl {
    url: Url,
    downloader: Downloader,
    /// `None` until the URL has been read.
    known: Mutex<Option<Recognised>>,
}

impl PlainUrl {
    pub fn new(url: Url, downloader: Downloader) -> Self {
        Self { url, downloader, known: Mutex::default() }
    }

    fn known(&self) -> Option<Recognised> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn set_known(&self, known: Option<Recognised>) {
        *self.known.lock().unwrap_or_else(PoisonError::into_inner) = known;
    }

    /// Finds out what the URL holds, or returns what was found before. Returns `None` if that needs
    /// a download and `policy` forbids the network.
    fn content(&self, policy: &CachePolicy) -> Result<Option<Recognised>, FetchError> {
        if let Some(known) = self.known()
            && (!known.is_stale || matches!(policy, CachePolicy::LocalOnly))
        {
            return Ok(Some(known));
        }
        // An archive may be huge, so request only its start. If that turns out to be part of a
        // TileJSON document, request the whole file. The name says which to try first.
        let mut ranges = [Some(0..pmtiles::START_BYTES), None];
        if self.url.path().ends_with(".json") {
            ranges.reverse();
        }
        for (attempt, range) in ranges.into_iter().enumerate() {
            let is_first_guess = attempt == 0 && range.is_none();
            let resource =
                Resource { url: &self.url, range, max_bytes: MAX_JSON_BYTES, edition: None };
            let answer = match self
                .downloader
                .get(&resource, policy, |record| self.recognise(record))
            {
                Err(FetchError::RangesIgnored | FetchError::TooLarge { .. }) if is_first_guess => {
                    continue;
                }
                answer => answer?,
            };
            let is_stale = matches!(answer, Answer::Stale(_));
            let Some(recognised) = answer.into_value() else { return Ok(None) };
            if let Some(content) = recognised {
                let known = Some(Recognised { content: Arc::new(content), is_stale });
                self.set_known(known.clone());
                return Ok(known);
            }
        }
        Err(FetchError::damaged(UrlError::OnlyPart))
    }

    /// Parses a response. Returns `None` if the response is only the start of the file and the
    /// whole file is needed.
    fn recognise(&self, record: &Record) -> Result<Option<Content>, FetchError> {
        if matches!(record.status, 404 | 410) {
            return Err(FetchError::permanent(UrlError::NothingThere(record.status)));
        }
        if pmtiles::is_pmtiles(&record.body) {
            let archive = RemoteArchive::new(self.url.clone(), self.downloader.clone(), record)?;
            return Ok(Some(Content::Archive(archive)));
        }
        let is_gzip = record.body.starts_with(&[0x1f, 0x8b]);
        let may_be_json = is_gzip || record.body.trim_ascii_start().starts_with(b"{");
        let is_partial = record.full_length.is_some_and(|length| length > record.body.len() as u64);
        // 416 is "Range Not Satisfiable".
        if record.status == 416 || (may_be_json && is_partial) {
            return Ok(None);
        }
        let Some(json) = metadata::parse_json(&unpack(&record.body, Compression::Unstated)?) else {
            return Err(FetchError::damaged(UrlError::NotTiles));
        };
        let template = Template::from_tilejson(&json, Some(&self.url), self.downloader.clone());
        Ok(Some(Content::TileJson(template?)))
    }

    /// Runs `call` on the backend for the URL's content. If the archive was replaced on the server
    /// in the meantime, this opens the new one and tries once more.
    fn delegate<T>(
        &self,
        policy: &CachePolicy,
        call: impl Fn(&dyn Backend) -> Result<Answer<T>, FetchError>,
    ) -> Result<Answer<T>, FetchError> {
        let attempt = || {
            let Some(known) = self.content(policy)? else { return Ok(Answer::Remote) };
            let answer = match &*known.content {
                Content::TileJson(template) => call(template),
                Content::Archive(archive) => call(archive),
            };
            match answer? {
                Answer::Fresh(value) if known.is_stale => Ok(Answer::Stale(value)),
                other => Ok(other),
            }
        };
        match attempt() {
            Err(FetchError::Replaced) => {
                self.set_known(None);
                attempt()
            }
            result => result,
        }
    }
}

impl Backend for PlainUrl {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        self.delegate(policy, |content| content.describe(policy))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.delegate(policy, |content| content.tile(id, policy))
    }

    fn list(&self, listing: Listing, policy: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        self.delegate(policy, |content| content.list(listing, policy))
    }

    fn host(&self) -> Option<Host> {
        // A TileJSON document may point to tiles on another server.
        let fresh = self.known().filter(|known| !known.is_stale);
        match fresh.as_ref().map(|known| &*known.content) {
            Some(Content::TileJson(template)) => template.host(),
            Some(Content::Archive(_)) | None => Some(Host::from_url(&self.url)),
        }
    }
}
