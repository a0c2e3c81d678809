//! Reads files from a server on the loopback interface.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

use super::{NETCDF_4, array, classic_header, numbers, open, steps};
use crate::arrays::{ArrayError, ArraySet};
use crate::io::{Access, Body, Downloader, Location, Remote};

/// `on_request` is given the size of each range, and says whether to send it.
fn open_served(
    file: Vec<u8>,
    on_request: impl Fn(usize) -> bool + Send + Sync + 'static,
) -> Result<ArraySet, ArrayError> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/file.nc", listener.local_addr().unwrap());
    let answer = Arc::new(move |mut stream: TcpStream| {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let range = head.iter().find_map(|line| line.strip_prefix("range: bytes="))?;
        let (first, last) = range.split_once('-')?;
        let body = &file[first.parse().ok()?..=last.parse().ok()?];
        let status = if on_request(body.len()) { "206 Partial Content" } else { "403 Forbidden" };
        let head = format!(
            "HTTP/1.1 {status}\r\nConnection: close\r\nETag: \"1\"\r\n\
             Content-Range: bytes {range}/{}\r\nContent-Length: {}\r\n\r\n",
            file.len(),
            body.len()
        );
        stream.write_all(&[head.as_bytes(), body].concat()).ok()
    });
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let answer = answer.clone();
            thread::spawn(move || answer(stream));
        }
    });
    let location = Location::Remote(Remote::new(&url, Downloader::default(), false)?);
    let Body::Ranged(bytes) = location.open(Access::View)? else { panic!("it offers ranges") };
    open(bytes)
}

#[test]
fn a_series_fetches_only_its_values_and_several_at_once() {
    const STEPS: u32 = 30;
    const WIDTH: u32 = 20_000;
    const PATIENCE: Duration = Duration::from_secs(20);
    let mut file = classic_header(STEPS, &[0, WIDTH]);
    file.extend((0..STEPS * WIDTH).flat_map(|own| (own as f32).to_be_bytes()));
    let requests = Arc::new((Mutex::new(Vec::new()), Condvar::new()));
    let shared = requests.clone();
    // The request for one value is answered only when a second has come.
    let set = open_served(file, move |bytes| {
        let (sizes, changed) = &*shared;
        let mut sizes = sizes.lock().unwrap();
        sizes.push(bytes);
        changed.notify_all();
        let is_alone = |sizes: &mut Vec<usize>| sizes[1..] == [4];
        !changed.wait_timeout_while(sizes, PATIENCE, is_alone).unwrap().1.timed_out()
    });
    let set = set.unwrap();
    assert!(set.server.is_some());
    let series = array(&set, "v").read(&[1..STEPS as usize, 7..8]).unwrap().to_f64();
    assert_eq!(series, (1..STEPS).map(|step| f64::from(step * WIDTH + 7)).collect::<Vec<_>>());
    assert_eq!(requests.0.lock().unwrap()[1..], [4; STEPS as usize - 1]);
}

#[test]
fn a_failing_server_is_never_taken_for_damage_or_missing_values() {
    // The user block keeps the content out of the first response.
    let file = [&[0; 1 << 16], NETCDF_4].concat();
    for failing in 0.. {
        let requests = Arc::new(AtomicUsize::new(0));
        let shared = requests.clone();
        let set =
            open_served(file.clone(), move |_| shared.fetch_add(1, Ordering::Relaxed) != failing);
        let result = set.and_then(|set| numbers(array(&set, "v")));
        if requests.load(Ordering::Relaxed) <= failing {
            assert_eq!(result.unwrap(), steps(3));
            assert!((3..12).contains(&failing), "it took {failing} requests");
            return;
        }
        assert!(matches!(result, Err(ArrayError::Io(_))), "request {failing}: {result:?}");
    }
}
