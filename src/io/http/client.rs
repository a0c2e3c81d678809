//! Performs an HTTP GET with the timeouts, size limit and redirect rules that all requests share.
//!
//! Requests run on a small tokio runtime, but callers see only a blocking function.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime};

use reqwest::header::{
    ACCEPT_ENCODING, CONTENT_ENCODING, HeaderMap, HeaderValue, LOCATION, RANGE, RETRY_AFTER,
};
use reqwest::{Certificate, Client, ClientBuilder, StatusCode, Url, redirect};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::Notify;
use webpki_root_certs::TLS_SERVER_ROOT_CERTS;

use super::service_error::{self, is_key_name, service_error_in};
use crate::io::compression::{Compression, unpack};
use crate::io::fetch_error::FetchError;

const USER_AGENT: &str =
    concat!("mapglass/", env!("CARGO_PKG_VERSION"), " (terminal map explorer)");
const ACCEPTED_ENCODINGS: &str = "gzip, br, zstd, deflate";
/// The timeout for connecting, and for each read after that.
const IDLE_TIMEOUT: Duration = Duration::from_secs(8);
const MAX_REDIRECTS: usize = 5;
/// A body must arrive within this time, plus the time it would take at `MIN_BYTES_PER_SECOND`. This
/// stops a server from holding a worker for ever by sending a byte now and then.
const BODY_GRACE: Duration = Duration::from_secs(10);
const MIN_BYTES_PER_SECOND: u64 = 1000;
/// A query value of this length or more is treated as an API key, whatever the parameter's name.
const KEY_LIKE_LENGTH: usize = 16;
/// The maximum number of nested content encodings that are decoded.
const MAX_ENCODINGS: usize = 4;
const MAX_RETRY_AFTER: Duration = Duration::from_secs(24 * 3600);

/// Created on first use, so that an offline run never touches the network stack.
static RUNTIME: LazyLock<Result<Runtime, FetchError>> = LazyLock::new(|| {
    Builder::new_multi_thread().worker_threads(1).enable_all().build().map_err(setup_error)
});
/// The client for HTTPS. It trusts the system's root certificates. A bare server or container may
/// have none, and then Mozilla's bundled roots are used.
static TLS_CLIENT: LazyLock<Result<Client, FetchError>> = LazyLock::new(|| {
    let roots = TLS_SERVER_ROOT_CERTS.iter().flat_map(|root| Certificate::from_der(root));
    builder().build().or_else(|_| builder().tls_certs_only(roots).build()).map_err(setup_error)
});
/// The client for plain HTTP. It loads no certificates, because reading the system's takes longer
/// than drawing the first frame.
static PLAIN_CLIENT: LazyLock<Result<Client, FetchError>> =
    LazyLock::new(|| builder().tls_certs_only([]).build().map_err(setup_error));

fn setup_error(error: impl std::error::Error) -> FetchError {
    let cause = error.source().map_or(error.to_string(), ToString::to_string);
    FetchError::Permanent(format!("cannot set up the network: {cause}"))
}

fn builder() -> ClientBuilder {
    // This fails harmlessly if a program that embeds the map has installed its own provider.
    #[allow(deprecated, reason = "ring builds with any C compiler, and in seconds")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = Client::builder().user_agent(USER_AGENT).redirect(redirect::Policy::none());
    builder.connect_timeout(IDLE_TIMEOUT).read_timeout(IDLE_TIMEOUT)
}

/// Chooses the client for a URL. A plain HTTP URL needs TLS too if it goes through an HTTPS proxy.
fn client_for(url: &Url) -> Result<&'static Client, FetchError> {
    let proxies = ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"].map(std::env::var);
    let needs_tls = url.scheme() == "https"
        || proxies.iter().flatten().any(|proxy| proxy.starts_with("https:"));
    let client = if needs_tls { &TLS_CLIENT } else { &PLAIN_CLIENT };
    client.as_ref().map_err(FetchError::clone)
}

/// A handle with which another thread can abort a request.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cancel(Arc<Notify>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.notify_one();
    }
}

pub(crate) struct Request {
    pub url: Url,
    pub headers: HeaderMap,
    /// Headers that may contain API keys. They are not sent on after a redirect to another origin.
    pub private_headers: HeaderMap,
    /// A longer response body is an error.
    pub max_bytes: usize,
}

pub(crate) struct Response {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// Empty unless the status is 2xx. The body may still be compressed with gzip or zstd, which
    /// saves space in the cache. [`unpack`] recognises both by their first bytes.
    pub body: Vec<u8>,
}

/// Sends the request and blocks until the response is complete. Statuses that every caller treats
/// alike (refusals and server errors) are returned as a [`FetchError`].
pub(crate) fn get(request: &Request, cancel: &Cancel) -> Result<Response, FetchError> {
    get_watched(request, cancel, &mut |_, _| {})
}

/// Called as a body arrives, with the size of each chunk and the total length if the server sent
/// it.
pub(crate) type OnProgress<'a> = &'a mut dyn FnMut(u64, Option<u64>);

/// Like [`get`], but reports the progress of the download to `on_progress`.
pub(crate) fn get_watched(
    request: &Request,
    cancel: &Cancel,
    on_progress: OnProgress,
) -> Result<Response, FetchError> {
    RUNTIME.as_ref().map_err(FetchError::clone)?.block_on(async {
        tokio::select! {
            biased;
            () = cancel.0.notified() => Err(FetchError::Cancelled),
            response = follow_redirects(request, on_progress) => response,
        }
    })
}

/// Follows redirects by hand, because reqwest would pass API keys on to other hosts.
async fn follow_redirects(
    request: &Request,
    on_progress: OnProgress<'_>,
) -> Result<Response, FetchError> {
    let mut url = request.url.clone();
    for _ in 0..=MAX_REDIRECTS {
        // A byte range of a compressed response could not be decompressed.
        let encodings =
            if request.headers.contains_key(RANGE) { "identity" } else { ACCEPTED_ENCODINGS };
        let builder = client_for(&url)?.get(url.clone()).header(ACCEPT_ENCODING, encodings);
        let mut builder = builder.headers(request.headers.clone());
        if url.origin() == request.url.origin() {
            builder = builder.headers(request.private_headers.clone());
        }
        let response = builder.send().await?;
        let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
        match location {
            Some(location) if response.status().is_redirection() => {
                url = redirect_target(&url, location, &request.url)?;
            }
            _ => return read_response(response, request, on_progress).await,
        }
    }
    Err(FetchError::Down("redirects in a loop".into()))
}

/// Resolves the `Location` of a redirect against the `current` URL.
///
/// Servers often copy the whole query into a redirect to another host. Parameters of the `original`
/// URL that look like API keys are removed in that case.
fn redirect_target(current: &Url, location: &str, original: &Url) -> Result<Url, FetchError> {
    let mut target = current
        .join(location)
        .map_err(|_| FetchError::Down("redirects to an invalid URL".into()))?;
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

/// Checks the status of a response that is not a redirect, and reads its body.
async fn read_response(
    mut response: reqwest::Response,
    request: &Request,
    on_progress: OnProgress<'_>,
) -> Result<Response, FetchError> {
    let status = response.status();
    let headers = response.headers().clone();
    check_status(&mut response, &request.url).await?;

    let mut body = Vec::new();
    if status.is_success() {
        body = read_body(&mut response, request, on_progress).await?;
    }
    if status == StatusCode::OK {
        body = decode_content(body, &headers)?;
    }

    // Map services often send an error report with status 200, and it may be compressed.
    let may_be_compressed_report =
        body.len() <= service_error::MAX_BYTES && headers.contains_key(CONTENT_ENCODING);
    let unpacked =
        if may_be_compressed_report { unpack(&body, Compression::Unstated).ok() } else { None };
    match service_error_in(unpacked.as_deref().unwrap_or(&body), &request.url) {
        Some(message) => Err(FetchError::Damaged(message)),
        None => Ok(Response { status, headers, body }),
    }
}

/// Turns refusals, server errors and a 400 with a map service's error report into a [`FetchError`].
/// Other statuses, such as 404, are left to the caller.
async fn check_status(response: &mut reqwest::Response, url: &Url) -> Result<(), FetchError> {
    let wait = response.headers().get(RETRY_AFTER).and_then(retry_after);
    // OpenStreetMap's tile servers mark a blocked client with this header, whatever the status.
    if response.headers().contains_key("x-blocked") {
        return Err(FetchError::Refused("the server has blocked us".into(), wait));
    }
    let code = response.status().as_u16();
    match code {
        403 if wait.is_none() => Err(FetchError::refused_with_403()),
        401 | 403 | 407 => Err(FetchError::Refused(format!("{code}, access denied"), wait)),
        429 => Err(FetchError::Refused("429".into(), wait)),
        500.. if wait.is_some() => Err(FetchError::Refused(code.to_string(), wait)),
        400 => match read_service_error(response, url).await {
            Some(message) => Err(FetchError::Damaged(format!("400, {message}"))),
            None => Ok(()),
        },
        408 | 500.. => match read_service_error(response, url).await {
            Some(message) => Err(FetchError::Down(format!("{code}, {message}"))),
            None => Err(FetchError::Down(code.to_string())),
        },
        _ => Ok(()),
    }
}

/// Reads the body of a successful response, within the limits on size and speed.
async fn read_body(
    response: &mut reqwest::Response,
    request: &Request,
    on_progress: OnProgress<'_>,
) -> Result<Vec<u8>, FetchError> {
    let ignores_range = response.status() == StatusCode::OK && request.headers.contains_key(RANGE);
    let too_big = || {
        if ignores_range {
            FetchError::ranges_ignored()
        } else {
            FetchError::Damaged(format!("a response of over {} KB", request.max_bytes / 1024))
        }
    };
    let total_length = response.content_length();
    if total_length.is_some_and(|length| length > request.max_bytes as u64) {
        return Err(too_big());
    }
    let started = tokio::time::Instant::now();
    let mut body = Vec::new();
    loop {
        let allowed = BODY_GRACE + Duration::from_secs(body.len() as u64 / MIN_BYTES_PER_SECOND);
        let Ok(chunk) = tokio::time::timeout_at(started + allowed, response.chunk()).await else {
            return Err(FetchError::Down("too slow".into()));
        };
        let Some(chunk) = chunk? else { return Ok(body) };
        if body.len() + chunk.len() > request.max_bytes {
            return Err(too_big());
        }
        body.extend_from_slice(&chunk);
        on_progress(chunk.len() as u64, total_length);
    }
}

/// Reads the body of an error response, and returns the map service's own message if it has one.
async fn read_service_error(response: &mut reqwest::Response, url: &Url) -> Option<String> {
    let deadline = tokio::time::Instant::now() + IDLE_TIMEOUT;
    let mut body = Vec::new();
    while body.len() <= service_error::MAX_BYTES
        && let Some(chunk) = tokio::time::timeout_at(deadline, response.chunk()).await.ok()?.ok()?
    {
        body.extend_from_slice(&chunk);
    }
    service_error_in(&unpack(&body, Compression::Unstated).ok()?, url)
}

/// Undoes the encodings that `Content-Encoding` lists, last one first. The innermost is undone only
/// if it is Brotli or deflate, because [`unpack`] recognises gzip and zstd later by their first
/// bytes.
fn decode_content(mut body: Vec<u8>, headers: &HeaderMap) -> Result<Vec<u8>, FetchError> {
    let lines = headers.get_all(CONTENT_ENCODING).iter().filter_map(|value| value.to_str().ok());
    let encodings: Vec<_> = lines.flat_map(|line| line.split(',')).take(MAX_ENCODINGS).collect();
    for (index, encoding) in encodings.iter().enumerate().rev() {
        let packing = match encoding.trim().to_ascii_lowercase().as_str() {
            "br" => Compression::Brotli,
            "deflate" => Compression::Deflate,
            _ if index > 0 => Compression::Unstated,
            _ => continue,
        };
        body = unpack(&body, packing)?.into_owned();
    }
    Ok(body)
}

/// Parses a `Retry-After` header, which holds either seconds or a date. The wait is capped at a
/// day.
fn retry_after(value: &HeaderValue) -> Option<Duration> {
    let text = value.to_str().ok()?.trim();
    let wait = match text.parse() {
        Ok(seconds) => Duration::from_secs(seconds),
        Err(_) => httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok()?,
    };
    Some(wait.min(MAX_RETRY_AFTER))
}
