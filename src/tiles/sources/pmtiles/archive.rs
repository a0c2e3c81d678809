//! Looks up tiles in a PMTiles archive. The same code serves local files and servers, through the
//! [`ReadRange`] trait.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lru::LruCache;

use super::format::{Directory, Header, damaged, hilbert_id, hilbert_ids_within, tile_with_id};
use crate::io::{Answer, CachePolicy, FetchError, Host, unpack};
use crate::tiles::backend::{Backend, Listed, Listing};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::sources::with_tile_format;
use crate::tiles::sources::{MAX_JSON_BYTES, metadata};
use crate::tiles::{DeclaredLayers, SourceInfo, Tile, TileId};

/// Leaf directories may nest this deep. The limit stops a damaged archive from looping for ever.
const MAX_LEAF_DEPTH: usize = 3;
const MAX_CACHED_DIRECTORIES: NonZero<usize> = NonZero::new(16).unwrap();
/// This much of the first tile is read to learn the format and the tile size.
const SAMPLE_TILE_BYTES: u64 = 2048;

/// Random access to the bytes of an archive.
pub(in crate::tiles::sources) trait ReadRange: Send + Sync {
    /// Reads and decodes a range. Returns `None` if it is not cached and `policy` forbids the
    /// network.
    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError>;

    /// The server that the bytes come from, unless whoever wraps the archive knows it.
    fn host(&self) -> Option<Host> {
        None
    }
}

pub(in crate::tiles::sources) struct Archive<B> {
    header: Header,
    /// The first bytes of the archive: the header, the root directory and often more.
    start: Vec<u8>,
    /// Reads everything past `start`.
    rest: B,
    /// The archive's vector layers. They are set by `describe`, which reads the metadata.
    declared: OnceLock<DeclaredLayers>,
    /// Recently used directories, by their offset in the archive.
    directories: Mutex<LruCache<u64, Arc<Directory>>>,
}

impl<B: ReadRange> Archive<B> {
    /// Opens an archive from its first bytes. If its `length` is known, a truncated one is refused.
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
            directories: Mutex::new(LruCache::new(MAX_CACHED_DIRECTORIES)),
        })
    }

    /// Reads a range from `start` if it lies there, and otherwise from the file or the server.
    fn read<T>(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
        decode: impl Fn(&[u8]) -> Result<T, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        let length = range.end - range.start;
        if length == 0 {
            decode(&[]).map(Some)
        } else if length > MAX_TILE_BYTES as u64 {
            Err(Tile::too_big())
        } else if range.end <= self.start.len() as u64 {
            decode(&self.start[range.start as usize..range.end as usize]).map(Some)
        } else {
            self.rest.read(range, policy, decode)
        }
    }

    fn directory(
        &self,
        range: Range<u64>,
        policy: &CachePolicy,
    ) -> Result<Option<Arc<Directory>>, FetchError> {
        let cache = || self.directories.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(directory) = cache().get(&range.start) {
            return Ok(Some(directory.clone()));
        }
        let parse = |bytes: &[u8]| {
            Directory::parse(&unpack(bytes, self.header.internal_packing)?).ok_or_else(damaged)
        };
        let Some(directory) = self.read(range.clone(), policy, parse)? else { return Ok(None) };
        let directory = Arc::new(directory);
        cache().put(range.start, directory.clone());
        Ok(Some(directory))
    }
}

impl<B: ReadRange> Backend for Archive<B> {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        let header = &self.header;
        // Damaged metadata is not an error: only the credit and the list of layers are lost.
        let parse = |bytes: &[u8]| {
            let json = unpack(bytes, header.internal_packing)
                .ok()
                .and_then(|json| metadata::parse_json(&json));
            Ok(json.unwrap_or_default())
        };
        let truncated = |range: &Range<u64>, max_bytes: u64| {
            range.start..range.end.min(range.start.saturating_add(max_bytes))
        };
        let Some(json) =
            self.read(truncated(&header.metadata, MAX_JSON_BYTES as u64), policy, parse)?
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
        let info = self.read(truncated(&header.tiles, SAMPLE_TILE_BYTES), policy, |start| {
            Ok(with_tile_format(start, stated.clone()))
        })?;
        Ok(info.map_or(Answer::Remote, Answer::Fresh))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let header = &self.header;
        let id = hilbert_id(id);
        // Descend from the root directory through leaf directories to the tile's entry.
        let mut range = self.header.root.clone();
        for _ in 0..=MAX_LEAF_DEPTH {
            let Some(directory) = self.directory(range, policy)? else { return Ok(Answer::Remote) };
            match directory.find(id) {
                None => return Ok(Answer::Fresh(None)),
                Some(entry) if entry.is_leaf() => range = entry.range(header.leaves_offset),
                Some(entry) => {
                    let declared = self.declared.get().cloned().unwrap_or_default();
                    let decode = |bytes: &[u8]| {
                        let tile = Tile::decode(&unpack(bytes, header.tile_packing)?, &declared)?;
                        Ok(Some(tile.stored_in(bytes.len())))
                    };
                    let tile = self.read(entry.range(header.tiles.start), policy, decode)?;
                    return Ok(tile.map_or(Answer::Remote, Answer::Fresh));
                }
            }
        }
        Err(damaged())
    }

    fn list(&self, listing: Listing, policy: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        let ids = hilbert_ids_within(listing.within, listing.z);
        let mut found = Vec::new();
        let mut pending = vec![self.header.root.clone()];
        // Each leaf but those at the two ends has a tile to list, unless the archive is damaged.
        let mut directories_left = listing.limit + 2 * (MAX_LEAF_DEPTH + 1);
        while found.len() < listing.limit
            && let Some(range) = pending.pop()
        {
            directories_left = directories_left.checked_sub(1).ok_or_else(damaged)?;
            let Some(directory) = self.directory(range, policy)? else { return Ok(Answer::Remote) };
            for entry in directory.entries_among(&ids).iter().take(listing.limit + 1) {
                if entry.is_leaf() {
                    pending.push(entry.range(self.header.leaves_offset));
                } else {
                    let run = entry.ids_among(&ids).take(listing.limit - found.len());
                    found.extend(run.map(|id| tile_with_id(id, listing.z)));
                }
            }
        }
        Ok(Answer::Fresh(Some(found)))
    }

    fn host(&self) -> Option<Host> {
        self.rest.host()
    }
}
