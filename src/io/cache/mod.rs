//! The disk cache of downloads. Each response is one file, named by a hash of its request, in a
//! subfolder named by the first two digits of the hash. The indexes of large files have a subfolder
//! of their own, and share the limit.
//!
//! Files are given their names only once they are complete, and they carry a checksum. So neither
//! another mapglass process nor `kill -9` can leave a file that reads as half a tile. Any failure
//! in this module only means "not cached".
//!
//! A file's modification time records its last use. When the cache outgrows its limit, the least
//! recently used files are removed.

mod freshness;
mod record;
mod sweeper;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

pub(super) use self::freshness::expiry;
pub(crate) use self::record::Record;
use self::sweeper::Sweeper;
use crate::folders::{Draft, TEMPORARY_PREFIX};

/// File sizes are rounded up to a multiple of this, the usual size of a disk block.
const BLOCK_BYTES: u64 = 4096;
/// The prefixes of a file that is still being written. Earlier releases used the second.
const PARTIAL_PREFIXES: [&str; 2] = [TEMPORARY_PREFIX, "partial-"];
/// The number of hex digits in the name of a cache file.
const KEY_DIGITS: usize = 32;
/// The number of hex digits in the name of a subfolder.
const SHARD_DIGITS: usize = 2;
const INDEX_FOLDER: &str = "indexes";

/// The name of a cache entry. It is a hash, because the URL and headers may contain API keys.
pub(super) struct Key(String);

impl Key {
    pub fn from_parts<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let hash = parts
            .into_iter()
            .fold(Sha256::new(), |hash, part| hash.chain_update(part).chain_update([0]));
        Self(hash.finalize()[..KEY_DIGITS / 2].iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

/// A file found in the cache folder.
struct CacheFile {
    path: PathBuf,
    bytes: u64,
    used_at: SystemTime,
}

/// How much the cache holds.
#[derive(Debug, PartialEq)]
pub(crate) struct Usage {
    /// The number of downloads.
    pub files: usize,
    pub indexes: usize,
    pub bytes: u64,
}

#[derive(Debug)]
pub(crate) struct DiskCache {
    pub folder: PathBuf,
    /// The maximum total size in bytes.
    pub limit: u64,
    sweeper: Sweeper,
}

impl DiskCache {
    pub fn new(folder: PathBuf, limit: u64) -> Self {
        Self { sweeper: Sweeper::new(&folder), folder, limit }
    }

    fn path(&self, Key(name): &Key) -> PathBuf {
        self.folder.join(&name[..SHARD_DIGITS]).join(name)
    }

    /// Reads an entry, and marks it as recently used.
    pub(super) fn get(&self, key: &Key) -> Option<Record> {
        let path = self.path(key);
        let record = Record::from_bytes(&fs::read(&path).ok()?)?;
        let _ = File::options()
            .write(true)
            .open(path)
            .and_then(|file| file.set_modified(SystemTime::now()));
        Some(record)
    }

    /// Stores an entry.
    pub(super) fn put(&self, key: &Key, record: &Record) {
        let bytes = record.to_bytes();
        let size = (bytes.len() as u64).next_multiple_of(BLOCK_BYTES);
        if size > self.limit || write_atomically(&self.path(key), &bytes).is_err() {
            return;
        }
        self.count_added(size);
    }

    pub fn index_folder(&self) -> PathBuf {
        self.folder.join(INDEX_FOLDER)
    }

    /// Where the index belongs that `parts` identify. Its owner writes it, and calls `count_added`.
    pub fn index_path<'a>(&self, parts: impl IntoIterator<Item = &'a [u8]>) -> PathBuf {
        self.index_folder().join(Key::from_parts(parts).0)
    }

    /// Whether a file of this size would outlast the next sweep.
    pub fn has_room_for(&self, size: u64) -> bool {
        size.next_multiple_of(BLOCK_BYTES) <= self.size_after_sweep()
    }

    fn size_after_sweep(&self) -> u64 {
        self.limit / 10 * 9
    }

    /// Starts a sweep in the background if enough has been added since the last one.
    pub fn count_added(&self, size: u64) {
        if self.sweeper.count(size) >= self.sweep_threshold() {
            let for_thread = Self::new(self.folder.clone(), self.limit);
            self.sweeper.start(move || for_thread.evict());
        }
    }

    /// The number of added bytes that triggers a sweep. A sweep leaves a tenth of the limit free.
    /// This is only a quarter of that, because more is written while the next sweep runs.
    fn sweep_threshold(&self) -> u64 {
        self.limit / 40
    }

    /// Waits for this cache's background sweep, if one was started, and sweeps again if much was
    /// added meanwhile. Call this before the program exits.
    pub fn finish(&self) {
        if self.sweeper.wait() && self.sweeper.count(0) >= self.sweep_threshold() {
            self.sweeper.run(|| self.evict());
        }
    }

    pub(super) fn remove(&self, key: &Key) {
        let _ = fs::remove_file(self.path(key));
    }

    pub fn usage(&self) -> Usage {
        let stored = self.stored();
        let index_folder = self.index_folder();
        let indexes = stored.iter().filter(|file| file.path.starts_with(&index_folder)).count();
        Usage {
            files: stored.len() - indexes,
            indexes,
            bytes: stored.iter().map(|file| file.bytes).sum(),
        }
    }

    /// Empties the cache. Files that the cache did not write are left alone.
    pub fn clear(&self) -> io::Result<()> {
        let remove = |file: CacheFile| {
            fs::remove_file(file.path).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })
        };
        self.stored().into_iter().try_for_each(remove)
    }

    /// Removes the least recently used files until the cache is at most 90% full.
    fn evict(&self) {
        let mut stored = self.stored();
        let mut total: u64 = stored.iter().map(|file| file.bytes).sum();
        stored.sort_unstable_by_key(|file| std::cmp::Reverse(file.used_at));
        let target = self.size_after_sweep();
        while total > target
            && let Some(oldest) = stored.pop()
        {
            total -= oldest.bytes;
            let _ = fs::remove_file(oldest.path);
        }
    }

    /// Lists the cache's files, including partial ones that a killed process left behind.
    fn stored(&self) -> Vec<CacheFile> {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
        let is_hex = |name: &str, length| {
            name.len() == length && name.bytes().all(|b| b.is_ascii_hexdigit())
        };
        let shards = entries(&self.folder)
            .filter(|shard| is_hex(&shard.file_name().to_string_lossy(), SHARD_DIGITS));
        let folders = shards.map(|shard| shard.path()).chain([self.index_folder()]);
        let files = folders.flat_map(|folder| entries(&folder)).filter_map(|file| {
            let name = file.file_name().into_string().ok()?;
            let is_partial = PARTIAL_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
            if !is_hex(&name, KEY_DIGITS) && !is_partial {
                return None;
            }
            let metadata = file.metadata().ok()?;
            Some(CacheFile {
                path: file.path(),
                bytes: metadata.len().next_multiple_of(BLOCK_BYTES),
                used_at: metadata.modified().ok()?,
            })
        });
        files.collect()
    }
}

/// Writes a file as a draft, so that readers see all of it or nothing.
fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut draft = Draft::private(path)?;
    draft.file.write_all(bytes)?;
    draft.file.set_modified(SystemTime::now())?;
    draft.finish_without_syncing()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(number: u32) -> Key {
        Key::from_parts([&number.to_le_bytes()[..]])
    }

    fn record(fill: u8) -> Record {
        Record { status: 200, body: vec![fill; 8000], ..Record::default() }
    }

    #[test]
    fn the_least_recently_used_entry_is_evicted_first() {
        let folder = tempfile::tempdir().unwrap();
        let cache = DiskCache::new(folder.path().into(), 100_000);
        for number in 0..40 {
            cache.put(&key(number), &record(1));
            cache.finish();
            assert!(cache.get(&key(0)).is_some() && cache.usage().bytes <= 100_000);
        }
        assert!(cache.get(&key(1)).is_none() && cache.get(&key(39)).is_some());
    }

    #[test]
    fn the_folder_is_measured_only_once_many_runs_have_added_enough() {
        let folder = tempfile::tempdir().unwrap();
        let run = |number, limit| {
            let cache = DiskCache::new(folder.path().into(), limit);
            cache.put(&key(number), &record(1));
            cache.finish();
            cache.usage().files
        };
        for number in 0..150 {
            assert_eq!(run(number, 1 << 30), number as usize + 1);
        }
        assert_eq!(run(150, 1 << 20), (1 << 20) * 9 / 10 / 8192);
    }

    #[test]
    fn concurrent_writers_never_leave_a_mixed_entry() {
        let folder = tempfile::tempdir().unwrap();
        std::thread::scope(|scope| {
            for fill in 0..4 {
                let cache = DiskCache::new(folder.path().into(), 1 << 20);
                scope.spawn(move || {
                    for _ in 0..100 {
                        cache.put(&key(0), &record(fill));
                        let body = cache.get(&key(0)).unwrap().body;
                        assert_eq!(body, [body[0]; 8000]);
                    }
                });
            }
        });
    }

    #[test]
    fn clearing_takes_leftovers_of_a_killed_writer_and_spares_foreign_files() {
        let folder = tempfile::tempdir().unwrap();
        let cache = DiskCache::new(folder.path().into(), 1 << 20);
        cache.put(&key(0), &record(1));
        let leftover = cache.path(&key(0)).with_file_name("partial-x");
        let foreign = cache.path(&key(0)).with_file_name("notes.txt");
        fs::write(&leftover, "x").unwrap();
        fs::write(&foreign, "x").unwrap();
        cache.clear().unwrap();
        assert!(cache.get(&key(0)).is_none() && !leftover.exists() && foreign.exists());
    }
}
