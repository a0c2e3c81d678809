//! Gives the TIFF reader access to a file's bytes, wherever they are.

use tiff_reader::TiffError;
use tiff_reader::source::TiffSource;

use crate::io::SharedBytes;

pub(super) struct TiffInput(pub SharedBytes);

impl TiffSource for TiffInput {
    fn len(&self) -> u64 {
        self.0.length()
    }

    /// An `IoError` is wrapped in the error, so that it can be recovered after passing through the
    /// TIFF reader.
    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        // A damaged header may claim any length, so that is checked before anything is allocated.
        if offset.saturating_add(length as u64) > self.len() {
            return Err(TiffError::Truncated {
                offset,
                needed: length as u64,
                available: self.len().saturating_sub(offset),
            });
        }
        let bytes = self.0.read_up_to(offset, length as u64);
        bytes.map_err(|error| TiffError::Io(error.into(), "the file".into()))
    }
}
