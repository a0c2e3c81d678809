//! A local file that holds no descriptor of its own, so that a dataset may have thousands.

use std::fs::File;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lru::LruCache;

use super::error::IoError;
use super::random_access::{LocalFile, RandomAccess, SharedBytes};

const KEPT_OPEN: NonZero<usize> = NonZero::new(16).unwrap();

static OPEN_FILES: LazyLock<Mutex<LruCache<u64, Arc<LocalFile>>>> =
    LazyLock::new(|| Mutex::new(LruCache::new(KEPT_OPEN)));

struct SharedFile {
    id: u64,
    path: PathBuf,
    length: u64,
}

/// The file is opened again whenever it is read after many others have been.
pub(crate) fn open_among_many(path: PathBuf) -> Result<SharedBytes, IoError> {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let length = path.metadata()?.len();
    Ok(Arc::new(SharedFile { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), path, length }))
}

impl RandomAccess for SharedFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        let open_files = || OPEN_FILES.lock().unwrap_or_else(PoisonError::into_inner);
        let known = open_files().get(&self.id).cloned();
        if let Some(file) = known {
            return file.read_at(offset, buffer);
        }
        let file =
            Arc::new(LocalFile { file: Mutex::new(File::open(&self.path)?), length: self.length });
        open_files().put(self.id, file.clone());
        file.read_at(offset, buffer)
    }
}
