//! A small HTTP server on loopback, which answers as well or as badly as a test tells it to.
//!
//! The server logs every request, so a test can check what mapglass asked for.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// A request that the server has received.
#[derive(Clone, Debug)]
pub struct Request {
    /// The path, including any query.
    pub path: String,
    /// The headers, by their names in lower case.
    pub headers: HashMap<String, String>,
    /// How many other requests were still unanswered when this one arrived.
    pub concurrent: usize,
    pub received_at: Instant,
}

/// How the server answers a request.
pub enum Reply {
    /// A well-formed response, with its status code, headers and body.
    Whole(u16, Vec<(&'static str, String)>, Vec<u8>),
    /// No response. The connection stays open until the client closes it.
    Stall,
    /// A function that writes any bytes to the connection, such as a broken response.
    Raw(Box<dyn FnOnce(&mut TcpStream) + Send>),
}

/// A bad reply, and a part of the error message that mapglass must give for it.
pub type ErrorCase = (fn() -> Reply, &'static str);

impl Reply {
    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self::Whole(200, Vec::new(), body.into())
    }

    pub fn status(code: u16) -> Self {
        Self::Whole(code, Vec::new(), Vec::new())
    }

    /// Adds a header. This has no effect on `Stall` and `Raw`.
    pub fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        if let Self::Whole(_, headers, _) = &mut self {
            headers.push((name, value.to_string()));
        }
        self
    }
}

impl Request {
    /// The `[z, x, y]` of a path that ends in `z/x/y`, with or without an extension or a query.
    pub fn tile(&self) -> [u32; 3] {
        let path = self.path.split('?').next().unwrap();
        let mut numbers =
            path.rsplit('/').map(|part| part.split('.').next().unwrap().parse().unwrap());
        let y = numbers.next().unwrap();
        let x = numbers.next().unwrap();
        let z = numbers.next().unwrap();
        [z, x, y]
    }
}

#[derive(Default)]
struct Log {
    requests: Vec<Request>,
    /// How many requests are being handled now.
    open: usize,
}

/// A running server. Its thread lives until the process ends.
pub struct Server {
    /// The base URL, such as `http://127.0.0.1:1234`.
    pub url: String,
    log: Arc<Mutex<Log>>,
}

impl Server {
    /// Starts a server on a free port. It calls `answer` for each request, on a thread of its own.
    pub fn new(answer: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), log: Arc::default() };
        let log = server.log.clone();
        let answer = Arc::new(answer);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let log = log.clone();
                let answer = answer.clone();
                std::thread::spawn(move || serve(stream, &log, &*answer));
            }
        });
        server
    }

    /// Serves the files of a folder.
    pub fn from_folder(root: String) -> Self {
        Self::new(move |request| {
            std::fs::read(format!("{root}{}", request.path)).map_or(Reply::status(404), Reply::ok)
        })
    }

    /// Serves a file of any size by range, under its own name. It adds the number of bytes to `sent`.
    pub fn from_file(path: String, sent: Arc<AtomicU64>) -> Self {
        Self::new(move |request| {
            if !path.ends_with(&request.path) {
                return Reply::status(404);
            }
            let mut file = std::fs::File::open(&path).unwrap();
            let length = file.metadata().unwrap().len();
            // GDAL starts with a HEAD request.
            let Some(range) = request.headers.get("range") else {
                let head = format!(
                    "HTTP/1.1 200 X\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
                );
                return Reply::Raw(Box::new(move |stream| _ = stream.write_all(head.as_bytes())));
            };
            let ends = range.trim_start_matches("bytes=").split_once('-').unwrap();
            let [first, last] = [ends.0, ends.1].map(|number| number.parse::<u64>().unwrap());
            let last = last.min(length - 1);
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(first)).unwrap();
            let count = file.take(last + 1 - first).read_to_end(&mut bytes).unwrap();
            sent.fetch_add(count as u64, Ordering::Relaxed);
            Reply::Whole(206, Vec::new(), bytes)
                .header("Content-Range", format!("bytes {first}-{last}/{length}"))
        })
    }

    /// A URL template for tiles on this server, to pass to `--source`.
    pub fn template(&self) -> String {
        format!("{}/{{z}}/{{x}}/{{y}}.png", self.url)
    }

    /// All requests so far, in the order of arrival.
    pub fn requests(&self) -> Vec<Request> {
        self.log.lock().unwrap().requests.clone()
    }

    /// How many requests are neither answered nor abandoned by the client.
    pub fn open(&self) -> usize {
        self.log.lock().unwrap().open
    }
}

/// Reads one request, logs it and answers it. Returns `None` if the connection breaks.
fn serve(
    mut stream: TcpStream,
    log: &Mutex<Log>,
    answer: &dyn Fn(&Request) -> Reply,
) -> Option<()> {
    let mut lines = BufReader::new(stream.try_clone().ok()?).lines().map_while(Result::ok);
    let path = lines.next()?.split(' ').nth(1)?.to_owned();
    let header = |line: String| {
        line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()))
    };
    let headers = lines.map_while(header).collect();
    let request = {
        let mut log = log.lock().unwrap();
        let request = Request { path, headers, concurrent: log.open, received_at: Instant::now() };
        log.requests.push(request.clone());
        log.open += 1;
        request
    };
    let reply = answer(&request);
    if matches!(reply, Reply::Stall) {
        // This blocks until the client hangs up.
        let _ = stream.read(&mut [0]);
    }
    log.lock().unwrap().open -= 1;
    match reply {
        Reply::Whole(status, headers, body) => {
            let headers: String =
                headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
            let head = format!(
                "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
                body.len()
            );
            stream.write_all(&[head.as_bytes(), &body].concat()).ok()?;
        }
        Reply::Raw(write) => write(&mut stream),
        Reply::Stall => {}
    }
    Some(())
}
