//! A URL without placeholders: a TileJSON or a PMTiles archive, as its content tells.

use std::sync::{Arc, Mutex, PoisonError};

use reqwest::Url;

use super::pmtiles::{self, RemoteArchive};
use super::template::Template;
use super::{MAX_JSON_BYTES, metadata};
use crate::net::{FetchError, Host, Packing, unpack};
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::cache::Record;
use crate::tiles::downloader::{Downloader, Resource};
use crate::tiles::{SourceInfo, Tile, TileId};

enum Content {
    TileJson(Template),
    Archive(RemoteArchive),
}

#[derive(Clone)]
struct Recognised {
    content: Arc<Content>,
    is_stale: bool,
}

pub(super) struct PlainUrl {
    url: Url,
    downloader: Downloader,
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

    /// What the URL holds; `None` if only the network could tell.
    fn content(&self, policy: &CachePolicy) -> Result<Option<Recognised>, FetchError> {
        let known = self.known();
        if let Some(known) =
            known.filter(|known| !known.is_stale || matches!(policy, CachePolicy::LocalOnly))
        {
            return Ok(Some(known));
        }
        let start = (!self.url.path().ends_with(".json")).then_some(0..pmtiles::START_BYTES);
        for range in [start, None] {
            let resource =
                Resource { url: &self.url, range, max_bytes: MAX_JSON_BYTES, edition: None };
            let answer = self.downloader.get(&resource, policy, |record| self.recognise(record))?;
            let is_stale = matches!(answer, Answer::Stale(_));
            match answer.into_value() {
                None => return Ok(None),
                Some(None) => {}
                Some(Some(content)) => {
                    let known = Some(Recognised { content: Arc::new(content), is_stale });
                    self.set_known(known.clone());
                    return Ok(known);
                }
            }
        }
        Err(FetchError::Damaged("an incomplete answer".into()))
    }

    /// `None` where the start of the file is not enough, and all of it is needed.
    fn recognise(&self, record: &Record) -> Result<Option<Content>, FetchError> {
        if matches!(record.status, 404 | 410) {
            return Err(FetchError::Permanent(format!("{}, nothing at this URL", record.status)));
        }
        if pmtiles::is_archive(&record.body) {
            return Ok(Some(Content::Archive(RemoteArchive::new(
                self.url.clone(),
                self.downloader.clone(),
                record,
            )?)));
        }
        let may_be_json = record.body.trim_ascii_start().starts_with(b"{")
            || record.body.starts_with(&[0x1f, 0x8b]);
        if record.status == 416
            || may_be_json && record.full_length > Some(record.body.len() as u64)
        {
            return Ok(None);
        }
        let json =
            metadata::parse_json(&unpack(&record.body, Packing::Unstated)?).ok_or_else(|| {
                FetchError::Damaged(
                    "neither TileJSON nor PMTiles; a tile URL needs {z}, {x} and {y}, and a map service ?service=WMS or WMTS".into(),
                )
            })?;
        let template = Template::from_tilejson(&json, Some(&self.url), self.downloader.clone());
        Ok(Some(Content::TileJson(template.map_err(FetchError::Permanent)?)))
    }

    /// Asks the content; if the archive was replaced meanwhile, once more of the new one.
    fn ask<T>(
        &self,
        policy: &CachePolicy,
        question: impl Fn(&dyn Backend) -> Result<Answer<T>, FetchError>,
    ) -> Result<Answer<T>, FetchError> {
        let attempt = || {
            let Some(known) = self.content(policy)? else { return Ok(Answer::Remote) };
            let answer = match &*known.content {
                Content::TileJson(template) => question(template),
                Content::Archive(edition) => question(edition),
            };
            match answer? {
                Answer::Fresh(value) if known.is_stale => Ok(Answer::Stale(value)),
                other => Ok(other),
            }
        };
        attempt().or_else(|error| {
            if error != FetchError::Replaced {
                return Err(error);
            }
            self.set_known(None);
            attempt()
        })
    }
}

impl Backend for PlainUrl {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        self.ask(policy, |content| content.describe(policy))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        self.ask(policy, |content| content.tile(id, policy))
    }

    fn host(&self) -> Option<Host> {
        // A TileJSON's tiles may be on another server than itself.
        let fresh = self.known().filter(|known| !known.is_stale);
        match fresh.as_ref().map(|known| &*known.content) {
            Some(Content::TileJson(template)) => template.host(),
            Some(Content::Archive(_)) | None => Some(Host::of(&self.url)),
        }
    }
}
