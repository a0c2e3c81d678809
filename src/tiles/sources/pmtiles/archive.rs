//! Finding a tile in an archive, wherever its bytes are.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lru::LruCache;

use super::format::{Directory, Header, damaged, hilbert_id};
use crate::net::{FetchError, unpack};
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::sources::amended_by_tile;
use crate::tiles::sources::{MAX_JSON_BYTES, metadata};
use crate::tiles::{Declared, SourceInfo, Tile, TileId};

const MAX_LEAF_DEPTH: usize = 3;
const DIRECTORIES_KEPT: NonZero<usize> = NonZero::new(16).unwrap();

pub(in crate::tiles::sources) trait ReadRange: Send + Sync {
    /// `None` where they are out of reach.
    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError>;
}

pub(in crate::tiles::sources) struct Archive<B> {
    header: Header,
    /// The first bytes: the header, the root and often more.
    start: Vec<u8>,
    rest: B,
    /// Known once the archive has described itself.
    declared: OnceLock<Declared>,
    directories: Mutex<LruCache<u64, Arc<Directory>>>,
}

impl<B: ReadRange> Archive<B> {
    pub(super) fn from_start(
        start: Vec<u8>,
        length: Option<u64>,
        rest: B,
    ) -> Result<Self, FetchError> {
        let header = Header::parse(&start)?;
        if length.is_some_and(|length| length < header.tiles.end) {
            return Err(damaged());
        }
        Ok(Self {
            header,
            start,
            rest,
            declared: OnceLock::new(),
            directories: Mutex::new(LruCache::new(DIRECTORIES_KEPT)),
        })
    }

    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        match range.end - range.start {
            0 => decode(&[]).map(Some),
            length if length > MAX_TILE_BYTES as u64 => Err(Tile::too_big()),
            _ if range.end <= self.start.len() as u64 => {
                decode(&self.start[range.start as usize..range.end as usize]).map(Some)
            }
            _ => self.rest.read(range, policy, decode),
        }
    }

    fn directory(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
    ) -> Result<Option<Arc<Directory>>, FetchError> {
        let kept = || self.directories.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(directory) = kept().get(&range.start) {
            return Ok(Some(directory.clone()));
        }
        let parse = |bytes: &[u8]| {
            Directory::parse(&unpack(bytes, self.header.inner_packing)?).ok_or_else(damaged)
        };
        let directory = self.read(range.clone(), policy, parse)?.map(Arc::new);
        Ok(directory.inspect(|directory| drop(kept().put(range.start, directory.clone()))))
    }
}

impl<B: ReadRange> Backend for Archive<B> {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let header = &self.header;
        // Metadata that cannot be read costs only the credit and the list of layers.
        let parse = |bytes: &[u8]| {
            let json = unpack(bytes, header.inner_packing)
                .ok()
                .and_then(|json| metadata::parse_json(&json));
            Ok(json.unwrap_or_default())
        };
        let first = |range: &Range<u64>, most: u64| {
            range.start..range.end.min(range.start.saturating_add(most))
        };
        let Some(json) =
            self.read(first(&header.metadata, MAX_JSON_BYTES as u64), policy, parse)?
        else {
            return Ok(Answer::Remote);
        };
        let stated = SourceInfo {
            credit: metadata::credit(&json),
            declared: self.declared.get_or_init(|| metadata::declared(&json)).clone(),
            has_index: true,
            levels: header.levels.clone(),
            bounds: header.bounds,
            ..SourceInfo::default()
        };
        let info = self.read(first(&header.tiles, 2048), policy, |start| {
            Ok(amended_by_tile(start, stated.clone()))
        })?;
        Ok(info.map_or(Answer::Remote, Answer::Fresh))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let header = &self.header;
        let id = hilbert_id(id);
        let mut range = self.header.root.clone();
        for _ in 0..=MAX_LEAF_DEPTH {
            let Some(directory) = self.directory(range, policy)? else { return Ok(Answer::Remote) };
            match directory.find(id) {
                None => return Ok(Answer::Fresh(None)),
                Some(entry) if entry.is_leaf() => range = entry.range(header.leaves_at),
                Some(entry) => {
                    let declared = self.declared.get().cloned().unwrap_or_default();
                    let decode = |bytes: &[u8]| {
                        Tile::decode(&unpack(bytes, header.tile_packing)?, &declared)
                    };
                    let tile = self.read(entry.range(header.tiles.start), policy, decode)?;
                    return Ok(tile.map_or(Answer::Remote, Answer::Fresh));
                }
            }
        }
        Err(damaged())
    }
}
