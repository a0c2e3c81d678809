//! [`Store`]: the documents and chunks of a folder, each of which has a path as its *key*.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::SystemTime;

use serde_json::Value;

use super::json;
use super::shards::ShardCache;
use crate::arrays::error::ArrayError;
use crate::io::{IoError, Location, Object, Server};

const MAX_DOCUMENT_BYTES: usize = 32 << 20;
/// The limit for all documents of a store together.
const MAX_METADATA_BYTES: usize = 64 << 20;
const REQUESTS_AT_ONCE: usize = 8;

pub(super) struct Store {
    pub folder: Location,
    pub shards: ShardCache,
    /// What was cached before this time may be of an earlier state of the store.
    opened_at: SystemTime,
    metadata_bytes: AtomicUsize,
}

/// The key of something in a group or an array. The root has the empty path.
pub(super) fn joined(path: &str, name: &str) -> String {
    if path.is_empty() { name.into() } else { format!("{path}/{name}") }
}

impl Store {
    pub fn new(folder: Location) -> Self {
        Self {
            folder,
            shards: ShardCache::default(),
            opened_at: SystemTime::now(),
            metadata_bytes: AtomicUsize::new(0),
        }
    }

    pub fn server(&self) -> Option<Server> {
        self.folder.server()
    }

    /// How many objects are worth reading at once.
    pub fn at_once(&self) -> usize {
        if self.server().is_some() { REQUESTS_AT_ONCE } else { 1 }
    }

    pub fn locate(&self, key: &str) -> Result<Location, ArrayError> {
        let outside = || ArrayError::damaged("its name leads out of the store");
        if key.is_empty() {
            Ok(self.folder.clone())
        } else {
            self.folder.child(key).ok_or_else(outside)
        }
    }

    pub fn document(&self, key: &str) -> Result<Option<Value>, ArrayError> {
        let too_large = |limit| ArrayError::TooLarge { what: "its metadata", limit };
        if self.metadata_bytes.load(Ordering::Relaxed) > MAX_METADATA_BYTES {
            return Err(too_large(MAX_METADATA_BYTES));
        }
        let bytes = match self.locate(key)?.read_object(MAX_DOCUMENT_BYTES, self.opened_at) {
            Err(IoError::TooLarge { .. }) => return Err(too_large(MAX_DOCUMENT_BYTES)),
            bytes => bytes?,
        };
        let Some(bytes) = bytes else { return Ok(None) };
        self.metadata_bytes.fetch_add(bytes.len(), Ordering::Relaxed);
        let invalid = || ArrayError::damaged(format!("{key} is not valid JSON"));
        json::parse(&bytes).filter(Value::is_object).ok_or_else(invalid).map(Some)
    }

    /// Whether a server may have meant no more than that a document does not exist. It may answer with a
    /// 403 or with a web page, and the disk cache does not remember a 403.
    pub fn may_mean_missing(&self, error: &ArrayError) -> bool {
        self.folder.url().is_some()
            && match error {
                ArrayError::Io(error) => error.means_missing() || matches!(error, IoError::Offline),
                other => matches!(other, ArrayError::Damaged(_)),
            }
    }

    pub fn read_chunk(&self, key: &str, max_bytes: usize) -> Result<Option<Vec<u8>>, ArrayError> {
        match self.locate(key)?.read_object(max_bytes, self.opened_at) {
            Err(IoError::TooLarge { .. }) => Err(oversized_chunk()),
            bytes => Ok(bytes?),
        }
    }

    pub fn open_chunk(&self, key: &str) -> Result<Option<Object>, ArrayError> {
        Ok(self.locate(key)?.open_object(self.opened_at)?)
    }

    /// Fails if the folder of a local array is gone. Its chunks would all seem never to have been written.
    pub fn check_is_present(&self, array_path: &str) -> Result<(), ArrayError> {
        if self.locate(array_path)?.path().is_some_and(|folder| !folder.is_dir()) {
            return Err(IoError::from(io::Error::from(io::ErrorKind::NotFound)).into());
        }
        Ok(())
    }
}

fn oversized_chunk() -> ArrayError {
    ArrayError::damaged("a chunk is larger than its array allows")
}
