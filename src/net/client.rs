//! One GET, with the time-outs, size limit and redirect rules that all requests share.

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

use super::service_error::{self, KEY_WORDS, service_error_in};
use super::{FetchError, Packing, unpack};

const USER_AGENT: &str =
    concat!("mapglass/", env!("CARGO_PKG_VERSION"), " (terminal map explorer)");
const CODINGS: &str = "gzip, br, zstd, deflate";
const MAX_SILENCE: Duration = Duration::from_secs(8);
const MAX_REDIRECTS: usize = 5;
/// A body has this long, plus the time it would take at `SLOWEST_BYTES_PER_S`.
const BODY_GRACE: Duration = Duration::from_secs(10);
const SLOWEST_BYTES_PER_S: u64 = 1000;

/// Made on first use, so that an offline run never touches the network stack.
static RUNTIME: LazyLock<Result<Runtime, FetchError>> = LazyLock::new(|| {
    Builder::new_multi_thread().worker_threads(1).enable_all().build().map_err(unusable)
});
/// A bare server or container may have no certificates at all, and then Mozilla's stand in.
static SECURE: LazyLock<Result<Client, FetchError>> = LazyLock::new(|| {
    let roots = TLS_SERVER_ROOT_CERTS.iter().flat_map(|root| Certificate::from_der(root));
    builder().build().or_else(|_| builder().tls_certs_only(roots).build()).map_err(unusable)
});
/// Reading the system's certificates takes longer than a first frame.
static PLAIN: LazyLock<Result<Client, FetchError>> =
    LazyLock::new(|| builder().tls_certs_only([]).build().map_err(unusable));

fn unusable(error: impl std::error::Error) -> FetchError {
    let cause = error.source().map_or(error.to_string(), ToString::to_string);
    FetchError::Permanent(format!("cannot set up the network: {cause}"))
}

fn builder() -> ClientBuilder {
    // A program that embeds the map may have installed its own provider already.
    #[allow(deprecated, reason = "ring builds with any C compiler, and in seconds")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let builder = Client::builder().user_agent(USER_AGENT).redirect(redirect::Policy::none());
    builder.connect_timeout(MAX_SILENCE).read_timeout(MAX_SILENCE)
}

fn client_for(url: &Url) -> Result<&'static Client, FetchError> {
    let proxies = ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"].map(std::env::var);
    let needs_tls = url.scheme() == "https"
        || proxies.iter().flatten().any(|proxy| proxy.starts_with("https:"));
    if needs_tls { &SECURE } else { &PLAIN }.as_ref().map_err(FetchError::clone)
}

/// Ends a request from another thread.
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
    /// Headers that may hold keys: sent to the first host only.
    pub private_headers: HeaderMap,
    pub max_bytes: usize,
}

pub(crate) struct Response {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// Empty unless the status is a success. It may be in gzip or zstd, which [`unpack`] knows
    /// by their first bytes, and which a cache does well to keep.
    pub body: Vec<u8>,
}

/// Blocks until the answer is complete. Statuses that every caller treats alike
/// (refusals and server errors) come back as [`FetchError`].
pub(crate) fn get(request: &Request, cancel: &Cancel) -> Result<Response, FetchError> {
    get_watched(request, cancel, &mut |_, _| {})
}

/// Is told the size of each piece of a body, and the whole length if the server states it.
pub(crate) type Watcher<'a> = &'a mut dyn FnMut(u64, Option<u64>);

pub(crate) fn get_watched(
    request: &Request,
    cancel: &Cancel,
    watch: Watcher,
) -> Result<Response, FetchError> {
    RUNTIME.as_ref().map_err(FetchError::clone)?.block_on(async {
        tokio::select! {
            biased;
            () = cancel.0.notified() => Err(FetchError::Cancelled),
            response = follow_redirects(request, watch) => response,
        }
    })
}

async fn follow_redirects(request: &Request, watch: Watcher<'_>) -> Result<Response, FetchError> {
    let mut url = request.url.clone();
    for _ in 0..=MAX_REDIRECTS {
        // A range of a packed answer could not be unpacked.
        let codings = if request.headers.contains_key(RANGE) { "identity" } else { CODINGS };
        let builder = client_for(&url)?.get(url.clone()).header(ACCEPT_ENCODING, codings);
        let mut builder = builder.headers(request.headers.clone());
        if url.origin() == request.url.origin() {
            builder = builder.headers(request.private_headers.clone());
        }
        let response = builder.send().await?;
        let location = response.headers().get(LOCATION).and_then(|value| value.to_str().ok());
        match location.filter(|_| response.status().is_redirection()) {
            Some(location) => url = redirected(&url, location, &request.url)?,
            None => return read(response, request, watch).await,
        }
    }
    Err(FetchError::Down("redirects in a loop".into()))
}

/// Servers often copy the query, keys and all, into a redirect to another host.
fn redirected(from: &Url, location: &str, first: &Url) -> Result<Url, FetchError> {
    let mut to =
        from.join(location).map_err(|_| FetchError::Down("redirects to nowhere".into()))?;
    let is_key = |pair: &(Cow<str>, Cow<str>)| {
        let is_named_so = KEY_WORDS.iter().any(|word| pair.0.to_lowercase().contains(word));
        (is_named_so || pair.1.len() >= 16) && first.query_pairs().any(|own| own == *pair)
    };
    let is_same_server = to.host() == first.host() && to.port() == first.port();
    if !is_same_server && to.query_pairs().any(|pair| is_key(&pair)) {
        let given = to.clone();
        to.query_pairs_mut().clear().extend_pairs(given.query_pairs().filter(|pair| !is_key(pair)));
    }
    Ok(to)
}

async fn read(
    mut response: reqwest::Response,
    request: &Request,
    watch: Watcher<'_>,
) -> Result<Response, FetchError> {
    let status = response.status();
    let headers = response.headers().clone();
    let wait = headers.get(RETRY_AFTER).and_then(retry_after);
    let code = status.as_u16();
    match code {
        _ if headers.contains_key("x-blocked") => {
            return Err(FetchError::Refused("the server has blocked us".into(), wait));
        }
        403 if wait.is_none() => return Err(FetchError::forbidden()),
        401 | 403 | 407 => return Err(FetchError::Refused(format!("{code}, access denied"), wait)),
        429 => return Err(FetchError::Refused("429".into(), wait)),
        500.. if wait.is_some() => return Err(FetchError::Refused(code.to_string(), wait)),
        400 | 408 | 500.. => {
            let words = complaint_of(&mut response, &request.url).await;
            match (code, words) {
                (400, None) => {}
                (400, Some(words)) => return Err(FetchError::Damaged(format!("400, {words}"))),
                (_, None) => return Err(FetchError::Down(code.to_string())),
                (_, Some(words)) => return Err(FetchError::Down(format!("{code}, {words}"))),
            }
        }
        _ => {}
    }
    let too_big = || match status {
        StatusCode::OK if request.headers.contains_key(RANGE) => FetchError::ranges_ignored(),
        _ => FetchError::Damaged(format!("an answer of over {} KB", request.max_bytes / 1024)),
    };
    let started = tokio::time::Instant::now();
    let mut body = Vec::new();
    if status.is_success() && response.content_length() > Some(request.max_bytes as u64) {
        return Err(too_big());
    }
    let length = response.content_length();
    while status.is_success() {
        let allowed = BODY_GRACE + Duration::from_secs(body.len() as u64 / SLOWEST_BYTES_PER_S);
        let chunk = tokio::time::timeout_at(started + allowed, response.chunk()).await;
        let Some(chunk) = chunk.map_err(|_| FetchError::Down("too slow".into()))?? else { break };
        if body.len() + chunk.len() > request.max_bytes {
            return Err(too_big());
        }
        body.extend_from_slice(&chunk);
        watch(chunk.len() as u64, length);
    }
    let body = if status == StatusCode::OK { decoded(body, &headers)? } else { body };
    let plain = (body.len() <= service_error::MOST_BYTES && headers.contains_key(CONTENT_ENCODING))
        .then(|| unpack(&body, Packing::Unstated).ok());
    match service_error_in(plain.flatten().as_deref().unwrap_or(&body), &request.url) {
        Some(words) => Err(FetchError::Damaged(words)),
        None => Ok(Response { status, headers, body }),
    }
}

async fn complaint_of(response: &mut reqwest::Response, url: &Url) -> Option<String> {
    let deadline = tokio::time::Instant::now() + MAX_SILENCE;
    let mut body = Vec::new();
    while body.len() <= service_error::MOST_BYTES
        && let Some(chunk) = tokio::time::timeout_at(deadline, response.chunk()).await.ok()?.ok()?
    {
        body.extend_from_slice(&chunk);
    }
    service_error_in(&unpack(&body, Packing::Unstated).ok()?, url)
}

/// Undoes the codings in the reverse of their order, but for a first one that shows in the bytes.
fn decoded(mut body: Vec<u8>, headers: &HeaderMap) -> Result<Vec<u8>, FetchError> {
    let lines = headers.get_all(CONTENT_ENCODING).iter().filter_map(|value| value.to_str().ok());
    let codings: Vec<_> = lines.flat_map(|line| line.split(',')).take(4).collect();
    for (index, coding) in codings.iter().enumerate().rev() {
        let packing = match coding.trim().to_ascii_lowercase().as_str() {
            "br" => Packing::Brotli,
            "deflate" => Packing::Deflate,
            _ if index > 0 => Packing::Unstated,
            _ => continue,
        };
        body = unpack(&body, packing)?.into_owned();
    }
    Ok(body)
}

/// Either seconds or a date; a day at most, whatever the server says.
fn retry_after(value: &HeaderValue) -> Option<Duration> {
    let text = value.to_str().ok()?.trim();
    let wait =
        text.parse().map(Duration::from_secs).ok().or_else(|| {
            httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok()
        });
    wait.map(|wait| wait.min(Duration::from_secs(24 * 3600)))
}
