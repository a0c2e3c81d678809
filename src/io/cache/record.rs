//! One cached HTTP response and its file format: a CRC-32 of the rest of the file, then the
//! metadata as one line of JSON, then the body.

use flate2::Crc;
use serde::{Deserialize, Serialize};

use crate::io::http::version_from;

/// A cached response. It contains nothing from the request, so no API key can end up on disk.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub status: u16,
    /// In seconds since 1970, as is `expires_at`.
    pub stored_at: u64,
    pub expires_at: u64,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    /// The length of the whole file, if the body is a byte range of it.
    pub full_length: Option<u64>,
    /// The length of the body as the server sent it, before any content encoding was undone.
    pub sent_length: Option<usize>,
    /// Whether the body is still in the gzip or zstd of its content encoding. The first bytes cannot
    /// tell that of a file that is itself compressed.
    #[serde(default)]
    pub is_encoded: bool,
    #[serde(skip)]
    pub body: Vec<u8>,
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

impl Record {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let content =
            [&serde_json::to_vec(self).unwrap_or_default(), &b"\n"[..], &self.body].concat();
        [&checksum(&content)[..], &content].concat()
    }

    /// Parses a cache file. Returns `None` if it is truncated or damaged.
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (stored_checksum, content) = bytes.split_first_chunk()?;
        if *stored_checksum != checksum(content) {
            return None;
        }
        let newline = content.iter().position(|&byte| byte == b'\n')?;
        let metadata = serde_json::from_slice(&content[..newline]).ok()?;
        Some(Self { body: content[newline + 1..].to_vec(), ..metadata })
    }

    /// Identifies one revision of a remote file, by its version and its length.
    pub fn edition(&self) -> String {
        format!("{:?} {:?}", self.version(), self.full_length)
    }

    pub fn version(&self) -> Option<String> {
        version_from(self.etag.as_deref(), self.last_modified.as_deref())
    }
}
