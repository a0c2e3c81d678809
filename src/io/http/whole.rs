//! Fetches a whole response into memory, such as a tile or a range of a file.

use std::io::Read;

use reqwest::StatusCode;
use reqwest::header::HeaderMap;

use super::headers::version;
use super::incoming::Incoming;
use super::request::{Cancel, Request};
use super::retry::Retries;
use super::send::send;
use super::service_error::{self, service_error_in};
use crate::io::compression::{Codec, Compression, MAX_UNPACKED_BYTES, read_unpacked, unpack};
use crate::io::fetch_error::FetchError;

pub(crate) struct Response {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// Empty unless the status is 2xx. The body may still be compressed with gzip or zstd, which
    /// saves space in the cache. [`unpack`] recognises both by their first bytes.
    pub body: Vec<u8>,
    /// The length of the body before any content encoding was undone.
    pub sent_length: usize,
    /// The length of the whole file, if the body is a range of it.
    pub full_length: Option<u64>,
}

/// Sends the request and blocks until the response is complete. A body of more than `max_bytes` is
/// an error.
pub(crate) fn get(
    request: &Request,
    max_bytes: usize,
    cancel: &Cancel,
) -> Result<Response, FetchError> {
    let fetch = |request: &Request| {
        Retries::for_request(request).run(|| read(send(request, cancel)?, request, max_bytes))
    };
    let mut response = fetch(request)?;
    // A server may answer a range request with less than was asked for.
    while let (Some(asked), Some(length)) = (&request.range, response.full_length) {
        let rest = asked.start + response.body.len() as u64..asked.end.min(length);
        if rest.is_empty() || response.status != StatusCode::PARTIAL_CONTENT {
            break;
        }
        let more = fetch(&Request { range: Some(rest), ..request.clone() })?;
        let is_same_file = more.status == response.status
            && more.full_length == response.full_length
            && version(&more.headers) == version(&response.headers);
        if !is_same_file {
            return Err(FetchError::Replaced);
        }
        response.sent_length += more.sent_length;
        response.body.extend(more.body);
    }
    Ok(response)
}

fn read(
    mut incoming: Incoming,
    request: &Request,
    max_bytes: usize,
) -> Result<Response, FetchError> {
    let status = incoming.status;
    let range = incoming.range();
    let codecs = Codec::from_content_encoding(&incoming.headers)?;
    let mut body = Vec::new();
    if status.is_success() {
        body = read_body(&mut incoming, request, max_bytes)?;
    }
    if status == StatusCode::PARTIAL_CONTENT
        && range
            .as_ref()
            .is_some_and(|range| range.bytes.end - range.bytes.start != body.len() as u64)
    {
        return Err(FetchError::WrongRange);
    }
    let sent_length = body.len();
    if status == StatusCode::OK {
        body = decode_content(body, &codecs, max_bytes)?;
    }

    // Map services often send an error report with status 200, and it may be compressed.
    let may_be_compressed_report = body.len() <= service_error::MAX_BYTES && !codecs.is_empty();
    let unpacked =
        if may_be_compressed_report { unpack(&body, Compression::Unstated).ok() } else { None };
    if service_error::reports_tile_out_of_range(unpacked.as_deref().unwrap_or(&body)) {
        return Err(FetchError::TileOutOfRange);
    }
    if let Some(message) = service_error_in(unpacked.as_deref().unwrap_or(&body), &request.url) {
        return Err(FetchError::Reported(message));
    }
    let full_length = range.and_then(|range| range.total);
    Ok(Response { status, headers: incoming.headers, body, sent_length, full_length })
}

fn read_body(
    incoming: &mut Incoming,
    request: &Request,
    max_bytes: usize,
) -> Result<Vec<u8>, FetchError> {
    let too_big = match (incoming.status, &request.range) {
        (StatusCode::OK, Some(_)) => FetchError::RangesIgnored,
        (_, Some(_)) => FetchError::WrongRange,
        (_, None) => FetchError::TooLarge { limit: max_bytes },
    };
    if incoming.length().is_some_and(|length| length > max_bytes as u64) {
        return Err(too_big);
    }
    let mut body = Vec::new();
    while let Some(chunk) = incoming.chunk()? {
        if body.len() + chunk.len() > max_bytes {
            return Err(too_big);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

/// Undoes the content encodings, last one first. The innermost is left if it is gzip or zstd,
/// because [`unpack`] recognises those later by their first bytes.
fn decode_content(
    body: Vec<u8>,
    codecs: &[Codec],
    max_bytes: usize,
) -> Result<Vec<u8>, FetchError> {
    let codecs = match codecs {
        [Codec::Gzip | Codec::Zstd, outer @ ..] => outer,
        all => all,
    };
    if codecs.is_empty() || body.is_empty() {
        return Ok(body);
    }
    let mut reader: Box<dyn Read> = Box::new(&body[..]);
    for codec in codecs.iter().rev() {
        reader = codec.decoder(reader);
    }
    let limit = MAX_UNPACKED_BYTES.max(max_bytes as u64);
    read_unpacked(reader, limit)
}
