//! Copies a stream, so that a format which jumps about can read it.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use super::error::IoError;
use super::limit::Limited;
use super::random_access::{LocalFile, SharedBytes};

/// A longer stream is copied to a temporary file, in pieces of this size.
const MAX_BYTES_IN_MEMORY: u64 = 16 << 20;

/// Reads the stream to its end. The temporary file has no name, so it cannot be left behind.
pub(crate) fn spool(stream: impl Read) -> Result<SharedBytes, IoError> {
    let mut stream = Limited::new(stream);
    let mut piece = Vec::new();
    stream.by_ref().take(MAX_BYTES_IN_MEMORY).read_to_end(&mut piece)?;
    if (piece.len() as u64) < MAX_BYTES_IN_MEMORY {
        return Ok(Arc::new(piece));
    }
    // A container may have no folder that can be written to.
    let Ok(mut file) = tempfile::tempfile() else {
        stream.read_to_end(&mut piece)?;
        return Ok(Arc::new(piece));
    };
    let mut length = 0;
    while !piece.is_empty() {
        file.write_all(&piece).map_err(|error| IoError::NoRoomForCopy(Arc::new(error)))?;
        length += piece.len() as u64;
        piece.clear();
        stream.by_ref().take(MAX_BYTES_IN_MEMORY).read_to_end(&mut piece)?;
    }
    Ok(Arc::new(LocalFile { file: Mutex::new(file), length }))
}

#[test]
fn a_stream_that_is_too_long_for_memory_is_copied_whole() {
    let stream = std::io::repeat(7).take(2 * MAX_BYTES_IN_MEMORY).chain(&b"end"[..]);
    let copy = spool(stream).unwrap();
    assert_eq!(copy.read_up_to(2 * MAX_BYTES_IN_MEMORY - 1, 99).unwrap(), b"\x07end");
}
