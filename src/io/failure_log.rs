//! Remembers why a read failed, where the code that reads cannot pass the cause on.
//!
//! SQLite reduces every failure to "disk I/O error", and most formats take a failed read for the
//! end of a damaged file. The log lets the caller report what really happened.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

use super::error::IoError;
use super::random_access::{RandomAccess, Server, SharedBytes};

/// Holds the first failure of all the readers that it watches. Clones share the failure.
#[derive(Clone, Default)]
pub(crate) struct FailureLog(Arc<Mutex<Option<IoError>>>);

struct Watched<T> {
    inner: T,
    log: FailureLog,
}

impl FailureLog {
    pub fn record(&self, error: IoError) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
    }

    /// Returns the failure, if there has been one, and forgets it.
    pub fn take(&self) -> Option<IoError> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn watch_stream<R: Read>(&self, inner: R) -> impl Read + use<R> {
        Watched { inner, log: self.clone() }
    }

    pub fn watch_bytes(&self, inner: SharedBytes) -> SharedBytes {
        Arc::new(Watched { inner, log: self.clone() })
    }

    /// Damaged compressed data and reads past the end are faults of the content, which a format
    /// may well recover from, so those are not recorded.
    fn record_unless_damage(&self, error: &IoError) {
        let is_damage = matches!(error, IoError::System(error) if error.raw_os_error().is_none());
        if !is_damage {
            self.record(error.clone());
        }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Whatever is read after a failure would be in vain.
        if let Some(failure) = &*self.log.0.lock().unwrap_or_else(PoisonError::into_inner) {
            return Err(failure.clone().into());
        }
        self.inner.read(buffer).map_err(|error| {
            if error.kind() == io::ErrorKind::Interrupted {
                return error;
            }
            let error = IoError::from(error);
            self.log.record_unless_damage(&error);
            error.into()
        })
    }
}

impl RandomAccess for Watched<SharedBytes> {
    fn length(&self) -> u64 {
        self.inner.length()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        self.inner.read_at(offset, buffer).inspect_err(|error| self.log.record_unless_damage(error))
    }

    fn server(&self) -> Option<Server> {
        self.inner.server()
    }

    fn for_lookups(&self, max_bytes_ahead: u64) -> Option<SharedBytes> {
        Some(self.log.watch_bytes(self.inner.for_lookups(max_bytes_ahead)?))
    }
}
