//! Reads a file on a server from start to end, as it arrives. If the connection drops, the
//! download goes on from where it was, so the reader never notices.

use std::io::{self, Cursor, Read};

use bytes::{Buf, Bytes};
use flate2::Crc;
use percent_encoding::percent_decode_str;
use reqwest::StatusCode;
use reqwest::header::{ACCEPT_RANGES, CONTENT_DISPOSITION, HeaderMap};

use super::compression::Codec;
use super::error::IoError;
use super::fetch_error::FetchError;
use super::http::{self, Cancel, Incoming, Request, Retries, header_text, service_error};
use super::limit::Meter;
use super::random_access::Stream;

/// A download that has gained this much since its last failure is given all its retries again.
const PROGRESS_BYTES: u64 = 256 << 10;

/// The body of a response as it was sent, which may be compressed.
struct Download {
    request: Request,
    incoming: Incoming,
    /// Identifies the file, if the rest of it can be asked for by range.
    version: Option<String>,
    length: Option<u64>,
    /// The part of the latest chunk that has not been read yet.
    unread: Bytes,
    received: u64,
    /// The checksum of all that has been received.
    checksum: Crc,
    retries: Retries,
    received_at_last_failure: u64,
}

/// Sends the request, and returns the decompressed body.
pub(super) fn start(request: Request) -> Result<Stream, IoError> {
    let mut retries = Retries::for_request(&request);
    let incoming = retries.run(|| http::send(&request, &Cancel::default()))?;
    if incoming.status != StatusCode::OK {
        return Err(IoError::Status(incoming.status));
    }
    let codecs = Codec::from_content_encoding(&incoming.headers)?;
    // Ranges count the bytes of the file, so they cannot continue a compressed response.
    let is_plain = codecs.is_empty();
    let length = if is_plain { incoming.length() } else { None };
    let version = http::version(&incoming.headers);
    let edition = version.as_ref().map(|version| format!("{version} {length:?}"));
    let offers_ranges = header_text(&incoming.headers, ACCEPT_RANGES) == Some("bytes");
    let file_name = suggested_name(&incoming.headers);
    let url = request.url.clone();
    let download = Download {
        request,
        incoming,
        version: if is_plain { version } else { None },
        length,
        unread: Bytes::new(),
        received: 0,
        checksum: Crc::new(),
        retries,
        received_at_last_failure: 0,
    };
    let received = Meter::default();
    let mut body: Box<dyn Read> = Box::new(received.count(download));
    for codec in codecs.into_iter().rev() {
        body = codec.decoder(body);
    }
    // Map services often send an error report with status 200.
    let mut start = Vec::new();
    body.by_ref().take(service_error::MAX_BYTES as u64 + 1).read_to_end(&mut start)?;
    if let Some(message) = service_error::service_error_in(&start, &url) {
        return Err(FetchError::Reported(message).into());
    }
    let reader = Box::new(Read::chain(Cursor::new(start), body));
    Ok(Stream { reader, length, offers_ranges, file_name, received: Some(received), edition })
}

/// The name in `Content-Disposition: attachment; filename="roads.gpkg"` (RFC 6266).
fn suggested_name(headers: &HeaderMap) -> Option<String> {
    let disposition = header_text(headers, CONTENT_DISPOSITION)?;
    let parameter = |name| disposition.split(';').find_map(|part| part.trim().strip_prefix(name));
    // The starred form has a character set and a language before the name, as in `UTF-8''name`.
    let name = match parameter("filename*=") {
        Some(value) => percent_decode_str(value.rsplit('\'').next()?).decode_utf8_lossy(),
        None => parameter("filename=")?.trim_matches('"').into(),
    };
    name.rsplit(['/', '\\']).next().filter(|name| !name.is_empty()).map(String::from)
}

impl Download {
    /// The next bytes of the body, or `None` at its end.
    fn next_chunk(&mut self) -> Result<Option<Bytes>, FetchError> {
        let mut outcome = self.incoming.chunk();
        while let Err(error) = outcome {
            if self.received - self.received_at_last_failure >= PROGRESS_BYTES {
                self.retries = Retries::for_request(&self.request);
            }
            self.received_at_last_failure = self.received;
            self.retries.wait_after(error)?;
            outcome = self.resume();
        }
        outcome
    }

    /// Asks again, and returns the first bytes that have not been received before.
    fn resume(&mut self) -> Result<Option<Bytes>, FetchError> {
        let mut request = self.request.clone();
        if self.length == Some(self.received) {
            return Ok(None);
        }
        if let (Some(_), Some(length)) = (&self.version, self.length) {
            request.range = Some(self.received..length);
        }
        self.incoming = http::send(&request, &Cancel::default())?;
        let is_same_version = http::version(&self.incoming.headers) == self.version;
        match (self.incoming.status, self.incoming.range()) {
            (StatusCode::PARTIAL_CONTENT, Some(range))
                if is_same_version && range.total == self.length =>
            {
                self.incoming.chunk()
            }
            (StatusCode::OK, _) if is_same_version || self.version.is_none() => {
                self.skip_what_was_received()
            }
            _ => Err(FetchError::Replaced),
        }
    }

    /// Reads a new response up to where the old one broke off. The two must agree that far.
    fn skip_what_was_received(&mut self) -> Result<Option<Bytes>, FetchError> {
        let mut checksum = Crc::new();
        let mut left = self.received;
        let mut chunk = Bytes::new();
        while left > 0 {
            chunk = self.incoming.chunk()?.ok_or(FetchError::Replaced)?;
            let repeated = chunk.split_to(left.min(chunk.len() as u64) as usize);
            checksum.update(&repeated);
            left -= repeated.len() as u64;
        }
        if checksum.sum() == self.checksum.sum() {
            Ok(Some(chunk))
        } else {
            Err(FetchError::Replaced)
        }
    }
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let chunk = match self.next_chunk().map_err(IoError::from)? {
                Some(chunk) => chunk,
                // A server may answer a range request with less than was asked for.
                None if self.length.is_some_and(|length| self.received < length) => {
                    self.resume().map_err(IoError::from)?.ok_or(IoError::Changed)?
                }
                None => return Ok(0),
            };
            self.received += chunk.len() as u64;
            self.checksum.update(&chunk);
            self.unread = chunk;
        }
        let count = buffer.len().min(self.unread.len());
        self.unread.copy_to_slice(&mut buffer[..count]);
        Ok(count)
    }
}
