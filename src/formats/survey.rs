//! Samples the lines of a large text, so that a decision about all of it need not rest on its start.

use std::io;

use super::encoding::{read_lossy, to_utf8};
use crate::io::{Reader, SharedBytes};

const PIECES: u64 = 256;
const PIECE_BYTES: u64 = 4 << 10;

/// Returns whole lines from evenly spaced places in the text, or all of a small text.
pub(super) fn sample_lines(bytes: &SharedBytes) -> io::Result<String> {
    let length = bytes.length();
    if length <= PIECES * PIECE_BYTES {
        return read_lossy(to_utf8(Reader::new(bytes.clone()))?);
    }
    let mut lines = String::new();
    for piece in 1..=PIECES {
        let piece = bytes.read_up_to((length - PIECE_BYTES) * piece / PIECES, PIECE_BYTES)?;
        // Drop the partial lines at both ends of the piece.
        if let Some((_, rest)) = String::from_utf8_lossy(&piece).split_once('\n')
            && let Some((whole_lines, _)) = rest.rsplit_once('\n')
        {
            lines.extend([whole_lines, "\n"]);
        }
    }
    Ok(lines)
}
