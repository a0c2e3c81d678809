//! One cached answer, and its form on disk: a checksum, a line of JSON, the body.

use flate2::Crc;
use serde::{Deserialize, Serialize};

/// Holds nothing of the request, so no key can end up on disk.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::tiles) struct Record {
    pub status: u16,
    /// In seconds since 1970.
    pub stored_at: u64,
    pub expires_at: u64,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    /// Of the whole file, where the body is a range of it.
    pub full_length: Option<u64>,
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

    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (_, content) =
            bytes.split_first_chunk().filter(|(sum, content)| **sum == checksum(content))?;
        let (head, body) = content.split_at(content.iter().position(|&byte| byte == b'\n')?);
        Some(Self { body: body[1..].to_vec(), ..serde_json::from_slice(head).ok()? })
    }

    /// What tells one edition of a file from the next.
    pub fn edition(&self) -> String {
        format!("{:?} {:?}", self.version(), self.full_length)
    }

    pub fn version(&self) -> Option<String> {
        let strong_etag = self.etag.as_ref().filter(|etag| !etag.starts_with("W/"));
        strong_etag.or(self.last_modified.as_ref()).cloned()
    }
}
