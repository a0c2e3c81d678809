//! [`StoredChunks`]: finds the chunks of one array by their keys, and decodes them.

use std::sync::Arc;

use super::data_type::DataType;
use super::layout::Layout;
use super::shards::{Piece, ShardId};
use super::store::{Store, joined};
use crate::arrays::chunked::Chunks;
use crate::arrays::error::ArrayError;

/// How the index of a chunk is written in its key.
#[derive(Clone, Copy)]
pub(super) struct KeyEncoding {
    /// Whether keys start with a `c`, as in `c/0/1`.
    pub has_prefix: bool,
    pub separator: &'static str,
}

pub(super) struct StoredChunks {
    pub store: Arc<Store>,
    /// The key of the array's folder.
    pub folder: String,
    pub encoding: KeyEncoding,
    pub layout: Layout,
    pub data_type: DataType,
}

impl StoredChunks {
    pub fn key(&self, index: &[usize]) -> String {
        let prefix = self.encoding.has_prefix.then(|| "c".to_owned());
        let parts: Vec<_> = prefix.into_iter().chain(index.iter().map(usize::to_string)).collect();
        let name = if parts.is_empty() { "0".into() } else { parts.join(self.encoding.separator) };
        joined(&self.folder, &name)
    }

    fn decode_alone(&self, index: &[usize]) -> Result<Option<Vec<u8>>, ArrayError> {
        let pipeline = &self.layout.pipeline;
        let stored = self.store.read_chunk(&self.key(index), pipeline.max_stored_bytes)?;
        stored.map(|stored| pipeline.decode(stored)).transpose()
    }

    fn decode_from_shard(&self, index: &[usize]) -> Result<Option<Vec<u8>>, ArrayError> {
        let mut index = index.to_vec();
        let mut entries = Vec::new();
        for sharding in self.layout.shardings.iter().rev() {
            let (outer, entry) = sharding.split(&index);
            index = outer;
            entries.push(entry);
        }
        let key = self.key(&index);
        let metadata = self.store.locate(&key)?.path().and_then(|path| path.metadata().ok());
        let stamp = metadata.and_then(|own| Some((own.len(), own.modified().ok()?)));
        let mut id = ShardId { key, stamp, entries: Vec::new() };
        let mut piece = None;
        for (sharding, &entry) in self.layout.shardings.iter().zip(entries.iter().rev()) {
            let shard = self.store.shards.get_or_open(&id, || {
                let bytes = match piece {
                    Some(inner) => Some(inner),
                    None => self.store.open_chunk(&id.key)?.map(Piece::from),
                };
                bytes.map(|bytes| sharding.open(bytes)).transpose()
            })?;
            let Some(shard) = shard else { return Ok(None) };
            let Some(inner) = shard.entry(entry)? else { return Ok(None) };
            piece = Some(inner);
            id.entries.push(entry);
        }
        piece.map(|piece| piece.decode(&self.layout.pipeline)).transpose()
    }
}

impl Chunks for StoredChunks {
    fn decode(&self, index: &[usize]) -> Result<Option<Vec<u8>>, ArrayError> {
        let is_sharded = !self.layout.shardings.is_empty();
        let stored =
            if is_sharded { self.decode_from_shard(index) } else { self.decode_alone(index) };
        match stored? {
            Some(stored) => self.data_type.convert(stored).map(Some),
            None => self.store.check_is_present(&self.folder).map(|()| None),
        }
    }

    fn at_once(&self) -> usize {
        self.store.at_once()
    }
}
