//! Reads the response headers that say what a body is a part of, and when to come back.

use std::ops::Range;
use std::time::{Duration, SystemTime};

use reqwest::header::{CONTENT_RANGE, ETAG, HeaderMap, HeaderName, LAST_MODIFIED, RETRY_AFTER};

const MAX_RETRY_AFTER: Duration = Duration::from_secs(24 * 3600);

pub(in crate::io) fn header_text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    Some(headers.get(name)?.to_str().ok()?.trim())
}

/// The part of a file that a response holds.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::io) struct ContentRange {
    pub bytes: Range<u64>,
    /// The length of the whole file, if the server knows it.
    pub total: Option<u64>,
}

impl ContentRange {
    /// Parses `Content-Range: bytes 0-99/1234`, where the range includes its last byte.
    pub(super) fn from_headers(headers: &HeaderMap) -> Option<Self> {
        let text = header_text(headers, CONTENT_RANGE)?;
        let (bytes, total) =
            text.trim_start_matches(|c: char| !c.is_ascii_digit()).split_once('/')?;
        let (first, last) = bytes.split_once('-')?;
        let bytes = first.parse().ok()?..last.parse::<u64>().ok()?.checked_add(1)?;
        (!bytes.is_empty()).then_some(Self { bytes, total: total.parse().ok() })
    }
}

/// Identifies the revision of the file that a response is from.
pub(in crate::io) fn version(headers: &HeaderMap) -> Option<String> {
    version_from(header_text(headers, ETAG), header_text(headers, LAST_MODIFIED))
}

/// The strong `ETag`, or else `Last-Modified`. A weak `ETag` (`W/…`) is ignored, because it does
/// not promise identical bytes.
pub(in crate::io) fn version_from(etag: Option<&str>, modified: Option<&str>) -> Option<String> {
    etag.filter(|etag| !etag.starts_with("W/")).or(modified).map(String::from)
}

/// Parses `Retry-After`, which holds either seconds or a date. The wait is capped at a day.
pub(super) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = header_text(headers, RETRY_AFTER)?;
    let wait = match text.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok()?,
    };
    Some(wait.min(MAX_RETRY_AFTER))
}
