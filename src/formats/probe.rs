//! [`Probe`] is the preview of an input, from which its format is recognised.

use std::io;
use std::path::{Path, PathBuf};

use super::encoding::{read_lossy, to_utf8};

/// How much of an input is previewed. This is enough to see past leading blank lines and comments.
pub(super) const PROBE_BYTES: u64 = 64 << 10;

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
        self.bytes.windows(signature.len()).any(|window| window == signature)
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
