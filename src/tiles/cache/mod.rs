//! Downloads kept on disk, one file each.
//!
//! Files appear by rename and carry a checksum, so neither another instance nor
//! `kill -9` can leave one that reads as half a tile. Every failure here means
//! "not cached" and nothing worse.

mod freshness;
mod record;
mod sweeper;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

pub(super) use self::freshness::expiry;
pub(super) use self::record::Record;
use self::sweeper::Sweeper;

/// A file takes at least this much of a disk.
const BLOCK: u64 = 4096;
const PARTIAL_PREFIX: &str = "partial-";

/// A hash, since what names a download may hold a key.
pub(super) struct Key(String);

impl Key {
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let hash = parts
            .into_iter()
            .fold(Sha256::new(), |hash, part| hash.chain_update(part).chain_update([0]));
        Self(hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

struct Stored {
    path: PathBuf,
    bytes: u64,
    used_at: SystemTime,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Usage {
    pub files: usize,
    pub bytes: u64,
}

#[derive(Debug)]
pub(crate) struct DiskCache {
    pub folder: PathBuf,
    pub limit: u64,
    sweeper: Sweeper,
}

impl DiskCache {
    pub fn new(folder: PathBuf, limit: u64) -> Self {
        Self { sweeper: Sweeper::new(&folder), folder, limit }
    }

    fn path(&self, Key(name): &Key) -> PathBuf {
        self.folder.join(&name[..2]).join(name)
    }

    pub(super) fn get(&self, key: &Key) -> Option<Record> {
        let path = self.path(key);
        let record = Record::from_bytes(&fs::read(&path).ok()?)?;
        let _ = File::options()
            .write(true)
            .open(path)
            .and_then(|file| file.set_modified(SystemTime::now()));
        Some(record)
    }

    pub(super) fn put(&self, key: &Key, record: &Record) {
        let bytes = record.to_bytes();
        let size = (bytes.len() as u64).next_multiple_of(BLOCK);
        if size > self.limit || write_whole(&self.path(key), &bytes).is_err() {
            return;
        }
        // A small share of the room that a sweep makes, since others write while it runs.
        if self.sweeper.count(size) >= self.limit / 40 {
            let twin = Self::new(self.folder.clone(), self.limit);
            self.sweeper.start(move || twin.evict());
        }
    }

    /// Waits until the cache is within its limit, for a program that is about to end.
    pub fn finish(&self) {
        if self.sweeper.wait() && self.sweeper.count(0) >= self.limit / 40 {
            self.sweeper.run(|| self.evict());
        }
    }

    pub(super) fn remove(&self, key: &Key) {
        let _ = fs::remove_file(self.path(key));
    }

    pub fn usage(&self) -> Usage {
        let stored = self.stored();
        Usage { files: stored.len(), bytes: stored.iter().map(|file| file.bytes).sum() }
    }

    /// Removes only files that a cache would have written.
    pub fn clear(&self) -> io::Result<()> {
        let remove = |file: Stored| {
            fs::remove_file(file.path).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })
        };
        self.stored().into_iter().try_for_each(remove)
    }

    /// Removes the longest unused files.
    fn evict(&self) {
        let mut stored = self.stored();
        let mut total: u64 = stored.iter().map(|file| file.bytes).sum();
        stored.sort_unstable_by_key(|file| std::cmp::Reverse(file.used_at));
        while let Some(oldest) = stored.pop_if(|_| total > self.limit / 10 * 9) {
            total -= oldest.bytes;
            let _ = fs::remove_file(oldest.path);
        }
    }

    fn stored(&self) -> Vec<Stored> {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
        let is_hex = |name: &str, length| {
            name.len() == length && name.bytes().all(|b| b.is_ascii_hexdigit())
        };
        let shards =
            entries(&self.folder).filter(|shard| is_hex(&shard.file_name().to_string_lossy(), 2));
        let files = shards.flat_map(|shard| entries(&shard.path())).filter_map(|file| {
            let name = file.file_name().into_string().ok()?;
            let metadata = file
                .metadata()
                .ok()
                .filter(|_| is_hex(&name, 32) || name.starts_with(PARTIAL_PREFIX))?;
            Some(Stored {
                path: file.path(),
                bytes: metadata.len().next_multiple_of(BLOCK),
                used_at: metadata.modified().ok()?,
            })
        });
        files.collect()
    }
}

fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut partial = tempfile::Builder::new().prefix(PARTIAL_PREFIX).tempfile_in(folder)?;
    partial.write_all(bytes)?;
    partial.as_file().set_modified(SystemTime::now())?;
    partial.persist(path).map(drop).map_err(|error| error.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(number: u32) -> Key {
        Key::of([&number.to_le_bytes()[..]])
    }

    fn record(fill: u8) -> Record {
        Record { status: 200, body: vec![fill; 8000], ..Record::default() }
    }

    #[test]
    fn the_longest_unused_entry_goes_first() {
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
    fn instances_that_race_never_read_a_mixture() {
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
        let [leftover, foreign] =
            ["partial-x", "notes.txt"].map(|name| cache.path(&key(0)).with_file_name(name));
        [&leftover, &foreign].into_iter().for_each(|path| fs::write(path, "x").unwrap());
        cache.clear().unwrap();
        assert!(cache.get(&key(0)).is_none() && !leftover.exists() && foreign.exists());
    }
}
