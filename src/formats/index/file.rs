//! `IndexFile`: the file that holds an index, as chunks that each have a checksum.
//!
//! The file gets its name in the cache only when it is complete, and it never changes after that.
//! Its last bytes say where the footer is, which lists all the other chunks.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use flate2::Crc;

use super::error::IndexError;
use crate::features::wire::{Wire, wire_struct};
use crate::folders::Draft;
use crate::io::DiskCache;

/// Where some bytes are in the file.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    offset: u64,
    length: u64,
    checksum: u32,
}

wire_struct!(Chunk { offset, length, checksum });

const WRITTEN_CHUNK_BYTES: usize = 2 * size_of::<u64>() + size_of::<u32>();

pub(super) struct IndexFile(Mutex<State>);

struct State {
    file: File,
    length: u64,
    /// Gives the file its name, if it is being written for the cache.
    draft: Option<Draft>,
    /// Where the file is in the cache, or is meant to be.
    path: Option<PathBuf>,
}

impl IndexFile {
    /// Starts a file that may become `path` in the cache. Any other is a temporary file. That is
    /// put in the cache's folder too, because the system's own may be held in memory.
    pub fn create(cache: Option<&DiskCache>, path: Option<&Path>) -> Result<Self, IndexError> {
        let folder = cache.map(DiskCache::index_folder);
        let folder = folder.filter(|folder| fs::create_dir_all(folder).is_ok());
        let draft = path.and_then(|path| Draft::private(path).ok());
        let file = match (&draft, folder) {
            (Some(draft), _) => draft.file.try_clone(),
            (None, Some(folder)) => tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile()),
            (None, None) => tempfile::tempfile(),
        };
        let file = file.map_err(|error| IndexError::Write(Arc::new(error)))?;
        Ok(Self(Mutex::new(State { file, length: 0, draft, path: path.map(Into::into) })))
    }

    /// Opens a finished file, and returns it with its footer.
    pub fn open(path: &Path) -> Option<(Self, Vec<u8>)> {
        let mut file = File::open(path).ok()?;
        let length = file.metadata().ok()?.len();
        let mut end = [0; WRITTEN_CHUNK_BYTES];
        file.seek(SeekFrom::Start(length.checked_sub(end.len() as u64)?)).ok()?;
        file.read_exact(&mut end).ok()?;
        // The time marks the file as recently used.
        _ = file.set_modified(SystemTime::now());
        let index = Self(Mutex::new(State { file, length, draft: None, path: Some(path.into()) }));
        let footer = index.read(Chunk::read(&mut &end[..]).ok()?).ok()?;
        Some((index, footer))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn append(&self, bytes: &[u8]) -> Result<Chunk, IndexError> {
        let state = &mut *self.lock();
        let offset = state.length;
        let written =
            state.file.seek(SeekFrom::Start(offset)).and_then(|_| state.file.write_all(bytes));
        written.map_err(|error| IndexError::Write(Arc::new(error)))?;
        state.length += bytes.len() as u64;
        Ok(Chunk { offset, length: bytes.len() as u64, checksum: checksum(bytes) })
    }

    pub fn read(&self, chunk: Chunk) -> Result<Vec<u8>, IndexError> {
        let outcome = self.lock().read(chunk);
        match outcome {
            Ok(bytes) if checksum(&bytes) == chunk.checksum => Ok(bytes),
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                Err(IndexError::Read(Arc::new(error)))
            }
            _ => Err(self.discard()),
        }
    }

    /// Removes a damaged file from the cache, so that the next run builds a new one.
    pub fn discard(&self) -> IndexError {
        let mut state = self.lock();
        state.draft = None;
        if let Some(path) = state.path.take() {
            _ = fs::remove_file(path);
        }
        IndexError::Damaged
    }

    /// Ends the file with its footer and puts it in the cache, if it fits there. If that fails, the
    /// file still serves this run.
    pub fn keep(&self, footer: &[u8], cache: &DiskCache) {
        let Ok(chunk) = self.append(footer) else { return };
        let mut end = Vec::new();
        chunk.write(&mut end);
        if self.append(&end).is_err() {
            return;
        }
        let mut state = self.lock();
        if cache.has_room_for(state.length)
            && let Some(draft) = state.draft.take()
            && draft.finish_without_syncing().is_ok()
        {
            let length = state.length;
            drop(state);
            cache.count_added(length);
            // The program may be about to end, and must not leave the cache far above its limit.
            cache.finish();
        }
    }
}

impl State {
    fn read(&mut self, Chunk { offset, length, .. }: Chunk) -> io::Result<Vec<u8>> {
        if offset.saturating_add(length) > self.length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length as usize)?;
        self.file.seek(SeekFrom::Start(offset))?;
        (&self.file).take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum()
}
