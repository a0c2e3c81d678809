//! An HTTP server on loopback that behaves as well or as badly as a test likes.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

#[derive(Clone, Debug)]
pub struct Request {
    pub path: String,
    /// By lower-case name.
    pub headers: HashMap<String, String>,
    /// How many others were unanswered when this one came.
    pub beside: usize,
    pub at: std::time::Instant,
}

pub enum Reply {
    Whole(u16, Vec<(&'static str, String)>, Vec<u8>),
    /// Says nothing until the client goes away.
    Stall,
    /// Writes whatever it likes.
    Raw(Box<dyn FnOnce(&mut TcpStream) + Send>),
}

/// A way to answer, and the words that must name it.
pub type Case = (fn() -> Reply, &'static str);

impl Reply {
    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self::Whole(200, Vec::new(), body.into())
    }

    pub fn status(code: u16) -> Self {
        Self::Whole(code, Vec::new(), Vec::new())
    }

    pub fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        if let Self::Whole(_, headers, _) = &mut self {
            headers.push((name, value.to_string()));
        }
        self
    }
}

impl Request {
    /// From a path that ends in z/x/y, with or without an extension or a query.
    pub fn tile(&self) -> [u32; 3] {
        let path = self.path.split('?').next().unwrap();
        let mut numbers =
            path.rsplit('/').map(|part| part.split('.').next().unwrap().parse().unwrap());
        let [y, x, z] = [(); 3].map(|()| numbers.next().unwrap());
        [z, x, y]
    }
}

#[derive(Default)]
struct Log {
    requests: Vec<Request>,
    open: usize,
}

pub struct Server {
    /// As in `http://127.0.0.1:1234`.
    pub url: String,
    log: Arc<Mutex<Log>>,
}

impl Server {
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
    pub fn of_folder(root: String) -> Self {
        Self::new(move |request| {
            std::fs::read(format!("{root}{}", request.path)).map_or(Reply::status(404), Reply::ok)
        })
    }

    pub fn template(&self) -> String {
        format!("{}/{{z}}/{{x}}/{{y}}.png", self.url)
    }

    pub fn requests(&self) -> Vec<Request> {
        self.log.lock().unwrap().requests.clone()
    }

    /// Requests that are neither answered nor abandoned.
    pub fn open(&self) -> usize {
        self.log.lock().unwrap().open
    }
}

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
        let request = Request { path, headers, beside: log.open, at: std::time::Instant::now() };
        log.requests.push(request.clone());
        log.open += 1;
        request
    };
    let reply = answer(&request);
    if matches!(reply, Reply::Stall) {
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
