//! Sends a request, follows its redirects and checks the status of the answer.

use std::borrow::Cow;
use std::time::Instant;

use reqwest::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue, LOCATION, RANGE};
use reqwest::{RequestBuilder, Url};

use super::client::{block_on, client_for};
use super::headers::{header_text, retry_after};
use super::incoming::Incoming;
use super::request::{Cancel, Request};
use super::service_error::{self, service_error_in};
use crate::io::bucket::{Bucket, BucketError, Verdict};
use crate::io::compression::{Compression, unpack};
use crate::io::fetch_error::{FetchError, Outage, Refusal};
use crate::io::secrets;

const ACCEPTED_ENCODINGS: &str = "gzip, br, zstd, deflate";
const MAX_REDIRECTS: usize = 5;

/// Sends the request once, and blocks until the headers of the answer have arrived. Statuses that
/// every caller treats alike (refusals and server errors) are returned as a [`FetchError`].
pub(in crate::io) fn send(request: &Request, cancel: &Cancel) -> Result<Incoming, FetchError> {
    let started = Instant::now();
    let outcome = exchange(request, cancel).and_then(|mut incoming| {
        check_status(&mut incoming, &request.url)?;
        check_range(&incoming, request)?;
        Ok(incoming)
    });
    tracing::debug!(
        url = secrets::shown(request.url.as_str()),
        range = request.range.as_ref().map(tracing::field::debug),
        status = outcome.as_ref().ok().map(|incoming| incoming.status.as_u16()),
        bytes = outcome.as_ref().ok().and_then(Incoming::length),
        error = outcome.as_ref().err().map(tracing::field::display),
        time = ?started.elapsed(),
        "request"
    );
    outcome
}

/// Gets the server's final answer. That of a bucket is an error if it explains a refusal.
fn exchange(request: &Request, cancel: &Cancel) -> Result<Incoming, FetchError> {
    let mut bucket = Bucket::of(&request.url)?;
    if request.withholds_keys {
        bucket = bucket.map(Bucket::without_keys);
    }
    let mut has_changed_region = false;
    loop {
        let response = block_on(cancel, follow_redirects(request, bucket.as_ref()))?;
        let mut incoming = Incoming::new(response, request, cancel);
        let status = incoming.status.as_u16();
        let Some(bucket) = bucket.as_ref() else {
            return Ok(incoming);
        };
        if !Bucket::explains(status) {
            return Ok(incoming);
        }
        let body = read_error_body(&mut incoming).unwrap_or_default();
        match bucket.judge(&request.url, status, &incoming.headers, &body) {
            Verdict::Plain => return Ok(incoming),
            Verdict::Failed(error) => return Err(error.into()),
            Verdict::TryAgain if has_changed_region => return Err(BucketError::WrongRegion.into()),
            Verdict::TryAgain => has_changed_region = true,
        }
    }
}

/// Follows redirects by hand, because reqwest would pass API keys on to other hosts.
async fn follow_redirects(
    request: &Request,
    mut bucket: Option<&Bucket>,
) -> Result<reqwest::Response, FetchError> {
    let mut url = request.url.clone();
    for _ in 0..=MAX_REDIRECTS {
        // Only the first request goes to the bucket and is signed.
        let builder = prepare(&url, request, bucket.take()).await?;
        let answer = tokio::time::timeout(request.patience(), builder.send()).await;
        let response = answer.map_err(|_| Outage::TimedOut)??;
        match header_text(response.headers(), LOCATION) {
            Some(location) if response.status().is_redirection() => {
                url = redirect_target(response.url(), location, &request.url)?;
            }
            _ => return Ok(response),
        }
    }
    Err(Outage::RedirectLoop.into())
}

/// Makes what is sent to `url`, which is the request's own URL or one that it was redirected to.
async fn prepare(
    url: &Url,
    request: &Request,
    bucket: Option<&Bucket>,
) -> Result<RequestBuilder, FetchError> {
    let mut headers = HeaderMap::new();
    // A byte range of a compressed response could not be decompressed.
    let encodings = if request.range.is_some() { "identity" } else { ACCEPTED_ENCODINGS };
    headers.insert(ACCEPT_ENCODING, HeaderValue::from_static(encodings));
    if let Some(range) = &request.range {
        // HTTP ranges include their last byte.
        let value = format!("bytes={}-{}", range.start, range.end.saturating_sub(1));
        headers.insert(RANGE, value.parse().expect("digits may stand in a header"));
    }
    headers.extend(request.headers.clone());
    let (target, mut headers) = match bucket {
        Some(bucket) => bucket.sign(url, headers).await?,
        None => (url.clone(), headers),
    };
    if bucket.is_some() || url.origin() == request.url.origin() {
        headers.extend(request.private_headers.clone());
    }
    Ok(client_for(&target, request.connect_timeout())?.get(target).headers(headers))
}

/// Resolves the `Location` of a redirect against the `current` URL.
///
/// Servers often copy the whole query into a redirect to another host. Parameters of the `original`
/// URL that look like API keys are removed in that case.
fn redirect_target(current: &Url, location: &str, original: &Url) -> Result<Url, FetchError> {
    let target = current.join(location).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let mut target = target.ok_or(Outage::InvalidRedirect)?;
    let is_key = |pair: &(Cow<str>, Cow<str>)| {
        let (name, value) = pair;
        secrets::is_key_parameter(name, value) && original.query_pairs().any(|sent| sent == *pair)
    };
    let is_same_server = target.host() == original.host() && target.port() == original.port();
    if !is_same_server && target.query_pairs().any(|pair| is_key(&pair)) {
        let with_keys = target.clone();
        let other_pairs = with_keys.query_pairs().filter(|pair| !is_key(pair));
        target.query_pairs_mut().clear().extend_pairs(other_pairs);
    }
    Ok(target)
}

/// Turns refusals, server errors and a 400 with a map service's error report into a [`FetchError`].
/// Other statuses, such as 404, are left to the caller.
fn check_status(incoming: &mut Incoming, url: &Url) -> Result<(), FetchError> {
    let wait = retry_after(&incoming.headers);
    // OpenStreetMap's tile servers mark a blocked client with this header, whatever the status.
    if incoming.headers.contains_key("x-blocked") {
        return Err(FetchError::Refused(Refusal::Blocked, wait));
    }
    let code = incoming.status.as_u16();
    match code {
        401 | 403 | 407 => Err(FetchError::Refused(Refusal::Denied(code), wait)),
        429 => Err(FetchError::Refused(Refusal::Busy(code), wait)),
        500.. if wait.is_some() => Err(FetchError::Refused(Refusal::Busy(code), wait)),
        400 => {
            let body = read_error_body(incoming).unwrap_or_default();
            if service_error::reports_tile_out_of_range(&body) {
                return Err(FetchError::TileOutOfRange);
            }
            match service_error_in(&body, url) {
                Some(message) => Err(FetchError::Reported(format!("400, {message}"))),
                None => Ok(()),
            }
        }
        408 | 500.. => {
            match read_error_body(incoming).and_then(|body| service_error_in(&body, url)) {
                Some(message) => Err(Outage::Report(code, message).into()),
                None => Err(Outage::Status(code).into()),
            }
        }
        _ => Ok(()),
    }
}

/// A part of a file must start where the request asked, and may not reach further.
fn check_range(incoming: &Incoming, request: &Request) -> Result<(), FetchError> {
    let Some(asked) = &request.range else { return Ok(()) };
    let is_right = match (incoming.status.as_u16(), incoming.range()) {
        (206, None) => false,
        (206, Some(sent)) => sent.bytes.start == asked.start && sent.bytes.end <= asked.end,
        // With status 200 the body is the whole file, unless a proxy has changed the status.
        (200, Some(sent)) => {
            sent.bytes.start == asked.start
                || sent.total == Some(sent.bytes.end) && sent.bytes.start == 0
        }
        _ => true,
    };
    if is_right { Ok(()) } else { Err(FetchError::WrongRange) }
}

/// Reads the body of an error response, which may be a map service's report.
fn read_error_body(incoming: &mut Incoming) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    while body.len() <= service_error::MAX_BYTES
        && let Some(chunk) = incoming.chunk().ok()?
    {
        body.extend_from_slice(&chunk);
    }
    Some(unpack(&body, Compression::Unstated).ok()?.into_owned())
}
