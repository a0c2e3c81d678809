//! Sends a request, follows its redirects and checks the status of the answer.

use std::borrow::Cow;
use std::time::Instant;

use reqwest::header::{ACCEPT_ENCODING, LOCATION, RANGE};
use reqwest::{RequestBuilder, Url};

use super::client::{block_on, client_for};
use super::headers::{header_text, retry_after};
use super::incoming::Incoming;
use super::request::{Cancel, Request};
use super::service_error::{self, is_key_name, service_error_in};
use crate::io::compression::{Compression, unpack};
use crate::io::fetch_error::{FetchError, Outage, Refusal};
use crate::io::secrets;

const ACCEPTED_ENCODINGS: &str = "gzip, br, zstd, deflate";
const MAX_REDIRECTS: usize = 5;
/// A query value of this length or more is treated as an API key, whatever the parameter's name.
const KEY_LIKE_LENGTH: usize = 16;

/// Sends the request once, and blocks until the headers of the answer have arrived. Statuses that
/// every caller treats alike (refusals and server errors) are returned as a [`FetchError`].
pub(in crate::io) fn send(request: &Request, cancel: &Cancel) -> Result<Incoming, FetchError> {
    let started = Instant::now();
    let outcome = block_on(cancel, follow_redirects(request)).and_then(|response| {
        let mut incoming = Incoming::new(response, request, cancel);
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

/// Follows redirects by hand, because reqwest would pass API keys on to other hosts.
async fn follow_redirects(request: &Request) -> Result<reqwest::Response, FetchError> {
    let mut url = request.url.clone();
    for _ in 0..=MAX_REDIRECTS {
        let answer = async { Ok::<_, FetchError>(prepare(&url, request)?.send().await?) };
        let answer = tokio::time::timeout(request.patience(), answer).await;
        let response = answer.map_err(|_| Outage::TimedOut)??;
        match header_text(response.headers(), LOCATION) {
            Some(location) if response.status().is_redirection() => {
                url = redirect_target(&url, location, &request.url)?;
            }
            _ => return Ok(response),
        }
    }
    Err(Outage::RedirectLoop.into())
}

/// Makes what is sent to `url`, which is the request's own URL or one that it was redirected to.
fn prepare(url: &Url, request: &Request) -> Result<RequestBuilder, FetchError> {
    let client = client_for(url, request.connect_timeout())?;
    let mut builder = match &request.range {
        // A byte range of a compressed response could not be decompressed. HTTP ranges include
        // their last byte.
        Some(range) => client
            .get(url.clone())
            .header(RANGE, format!("bytes={}-{}", range.start, range.end.saturating_sub(1)))
            .header(ACCEPT_ENCODING, "identity"),
        None => client.get(url.clone()).header(ACCEPT_ENCODING, ACCEPTED_ENCODINGS),
    };
    builder = builder.headers(request.headers.clone());
    if url.origin() == request.url.origin() {
        builder = builder.headers(request.private_headers.clone());
    }
    Ok(builder)
}

/// Resolves the `Location` of a redirect against the `current` URL.
///
/// Servers often copy the whole query into a redirect to another host. Parameters of the `original`
/// URL that look like API keys are removed in that case.
fn redirect_target(current: &Url, location: &str, original: &Url) -> Result<Url, FetchError> {
    let mut target = current.join(location).map_err(|_| Outage::InvalidRedirect)?;
    let is_key = |pair: &(Cow<str>, Cow<str>)| {
        let (name, value) = pair;
        let looks_like_key = is_key_name(name) || value.len() >= KEY_LIKE_LENGTH;
        looks_like_key && original.query_pairs().any(|sent| sent == *pair)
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
