//! [`Probe`] is the preview of an input, from which its format is recognised.

use std::io;
use std::path::{Path, PathBuf};

use memchr::memmem;

use super::encoding::{read_lossy, to_utf8};

/// How much of an input is previewed. This is enough to see past leading blank lines and comments.
pub(super) const PROBE_BYTES: u64 = 64 << 10;

/// The signature of an entry in a zip archive.
const ZIP_ENTRY: &[u8] = b"PK\x03\x04";

/// The name and the start of an input, from which a format decides whether it can read the input.
pub(super) struct Probe {
    /// The path of a file or folder on disk. `None` for an input that cannot be reopened, such as a
    /// pipe.
    pub path: Option<PathBuf>,
    /// The extension of the input's name, in lower case.
    pub extension: String,
    /// Whether the input is a picture with a world file or a georeferencing `.aux.xml` beside it.
    /// The registry fills this in.
    pub is_georeferenced_picture: bool,
    /// The first bytes.
    pub bytes: Vec<u8>,
    /// The first bytes decoded as text, without leading whitespace.
    pub text: String,
}

impl Probe {
    pub fn new(name: &Path, path: Option<&Path>, bytes: Vec<u8>) -> io::Result<Self> {
        let extension = name.extension().unwrap_or_default();
        let text = read_lossy(to_utf8(&bytes[..])?)?.trim_ascii_start().into();
        Ok(Self {
            path: path.map(Into::into),
            extension: extension.to_string_lossy().to_lowercase(),
            is_georeferenced_picture: false,
            bytes,
            text,
        })
    }

    /// Whether `signature` occurs anywhere in the first bytes.
    pub fn has_bytes(&self, signature: &[u8]) -> bool {
        memmem::find(&self.bytes, signature).is_some()
    }

    /// Whether `signature` occurs in the start of a zip archive, in a member's name or in the
    /// member `mimetype`. Other members do not count: a zip with a workbook in it is no workbook.
    pub fn has_in_zip(&self, signature: &[u8]) -> bool {
        let mut rest = &self.bytes[..];
        while let Some((header, data)) = first_zip_entry(rest) {
            let is_mime_type = memmem::find(header, b"mimetype").is_some();
            let searched = header.len() + if is_mime_type { data.len() } else { 0 };
            if memmem::find(&rest[..searched], signature).is_some() {
                return true;
            }
            rest = &rest[header.len() + data.len()..];
        }
        // What follows is the directory, or an entry that does not state its size in advance.
        memmem::find(rest, signature).is_some()
    }

    /// Whether the input is binary data. A few control characters are allowed in text, since it may
    /// hold stray ones or the escape codes of coloured output.
    pub fn is_binary(&self) -> bool {
        let is_control = |c: &char| c.is_control() && !"\t\n\r\x0c\x1b\x1e".contains(*c);
        // A recorder that loses power leaves its file padded with zeros.
        let text = self.text.trim_end_matches('\0');
        let control_count = text.chars().filter(is_control).count();
        let first_line_has_nul = text.lines().next().is_some_and(|line| line.contains('\0'));
        let has_many_controls = control_count > 2 && control_count * 16 > text.len();
        let is_all_zeros = text.is_empty() && !self.text.is_empty();
        has_many_controls || first_line_has_nul || is_all_zeros
    }

    /// Whether the whole input is empty or only whitespace.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && (self.bytes.len() as u64) < PROBE_BYTES
    }
}

/// Splits off the header of a zip archive's first entry, and as much of its data as is there.
fn first_zip_entry(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const FIXED_HEADER_BYTES: usize = 30;
    const DATA_SIZE_AT: usize = 18;
    const NAME_LENGTH_AT: usize = 26;
    const EXTRA_LENGTH_AT: usize = 28;
    if !bytes.starts_with(ZIP_ENTRY) {
        return None;
    }
    let length_at =
        |at: usize| Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)));
    let size = u32::from_le_bytes(*bytes.get(DATA_SIZE_AT..)?.first_chunk()?) as usize;
    let header_length =
        FIXED_HEADER_BYTES + length_at(NAME_LENGTH_AT)? + length_at(EXTRA_LENGTH_AT)?;
    let (header, rest) = bytes.split_at_checked(header_length)?;
    Some((header, &rest[..size.min(rest.len())]))
}
