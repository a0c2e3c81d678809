//! A web server on the loopback address, which also lists its files as a bucket does.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use flate2::write::GzEncoder;
use percent_encoding::percent_decode_str;
use url::Url;

use super::Files;

#[derive(Default)]
pub struct State {
    pub files: Files,
    /// The status for a file that does not exist, if it is not 404.
    pub missing_status: Option<u16>,
    pub ignores_ranges: bool,
    pub compresses: bool,
    /// The next answers are held back until so many requests are waiting.
    pub awaited: usize,
    pub has_waited_in_vain: bool,
    /// The target, the status and the length of each answer.
    pub log: Vec<(String, u16, usize)>,
}

pub struct Server {
    pub url: String,
    shared: Arc<(Mutex<State>, Condvar)>,
}

impl Server {
    pub fn start(files: Files) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let shared = Arc::new((Mutex::new(State { files, ..State::default() }), Condvar::new()));
        let for_listener = shared.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let shared = for_listener.clone();
                thread::spawn(move || serve(&stream, &shared.0, &shared.1));
            }
        });
        Self { url, shared }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.0.lock().unwrap()
    }

    pub fn take_log(&self) -> Vec<(String, u16, usize)> {
        std::mem::take(&mut self.state().log)
    }
}

fn serve(mut stream: &TcpStream, state: &Mutex<State>, arrival: &Condvar) -> io::Result<()> {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    while let Some(first) = lines.next() {
        let header =
            |line: String| line.split_once(": ").map(|(name, own)| (name.into(), own.into()));
        let headers = lines.by_ref().map_while(header).collect();
        let mut state = state.lock().unwrap();
        state.awaited = state.awaited.saturating_sub(1);
        arrival.notify_all();
        let patience = Duration::from_secs(10);
        let (mut state, wait) =
            arrival.wait_timeout_while(state, patience, |own| own.awaited > 0).unwrap();
        state.has_waited_in_vain |= wait.timed_out();
        let target = first.split(' ').nth(1).unwrap();
        let (status, extra, body) = answer(&state, target, &headers);
        state.log.push((target.into(), status, body.len()));
        drop(state);
        let head = format!("HTTP/1.1 {status} \r\ncontent-length: {}\r\n{extra}\r\n", body.len());
        stream.write_all(&[head.as_bytes(), &body].concat())?;
    }
    Ok(())
}

fn answer(
    state: &State,
    target: &str,
    headers: &BTreeMap<String, String>,
) -> (u16, String, Vec<u8>) {
    let url = Url::parse(&format!("http://host{target}")).unwrap();
    let path = percent_decode_str(&url.path()[1..]).decode_utf8_lossy();
    if let Some((_, prefix)) = url.query_pairs().find(|(name, _)| name == "prefix") {
        return (200, String::new(), listing(&state.files, &path, &prefix).into());
    }
    let Some(mut body) = state.files.get(&*path).map(Vec::as_slice) else {
        return (state.missing_status.unwrap_or(404), String::new(), Vec::new());
    };
    let mut hasher = DefaultHasher::new();
    (body.len(), &body[..body.len().min(4096)]).hash(&mut hasher);
    let etag = format!("\"{}\"", hasher.finish());
    let mut extra = format!("etag: {etag}\r\n");
    if headers.get("if-none-match") == Some(&etag) {
        return (304, extra, Vec::new());
    }
    if state.compresses {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(body).unwrap();
        return (200, extra + "content-encoding: gzip\r\n", encoder.finish().unwrap());
    }
    let range =
        headers.get("range").and_then(|range| range.strip_prefix("bytes=")?.split_once('-'));
    let Some((first, last)) = range else { return (200, extra, body.into()) };
    if state.ignores_ranges {
        return (200, extra, body.into());
    }
    let last = last.parse::<usize>().unwrap().min(body.len() - 1);
    extra += &format!("content-range: bytes {first}-{last}/{}\r\n", body.len());
    body = &body[first.parse().unwrap()..=last];
    (206, extra, body.into())
}

fn listing(files: &Files, bucket: &str, prefix: &str) -> String {
    let folder = format!("{}/{prefix}", bucket.trim_end_matches('/'));
    let names =
        files.keys().filter_map(|path| Some(path.strip_prefix(&folder)?.split_once('/')?.0));
    let entry = |name| format!("<CommonPrefixes><Prefix>{prefix}{name}/</Prefix></CommonPrefixes>");
    let entries: String = names.collect::<BTreeSet<_>>().into_iter().map(entry).collect();
    format!("<ListBucketResult>{entries}</ListBucketResult>")
}
