//! Counts what is asked of a server.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::mpsc::{Receiver, channel};

use super::{Message, array};
use crate::arrays::{ArraySet, grib};
use crate::io::{Access, Body, Downloader, Location, Remote};

/// Opens a file from a server on the loopback interface, which reports the size of each range.
fn open_served(file: Vec<u8>) -> (ArraySet, Receiver<usize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/forecast.grib2", listener.local_addr().unwrap());
    let (sender, sizes) = channel();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let range = head.iter().find_map(|line| line.strip_prefix("range: bytes=")).unwrap();
            let ends: Vec<usize> = range.split('-').map(|end| end.parse().unwrap()).collect();
            let body = &file[ends[0]..=ends[1]];
            sender.send(body.len()).unwrap();
            let head = format!(
                "HTTP/1.1 206 Partial Content\r\nConnection: close\r\nETag: \"1\"\r\n\
                Content-Range: bytes {range}/{}\r\nContent-Length: {}\r\n\r\n",
                file.len(),
                body.len()
            );
            stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        }
    });
    let location = Location::Remote(Remote::new(&url, Downloader::default(), false).unwrap());
    let Ok(Body::Ranged(bytes)) = location.open(Access::View) else { panic!("ranges are served") };
    (grib::open(bytes).unwrap(), sizes)
}

#[test]
fn opening_takes_one_small_request_for_each_large_message() {
    let large = Message::new()
        .set(3, &[(7, 4, 100_000), (31, 4, 50_000)])
        .set(5, &[(6, 4, 100_000)])
        .set(7, &[(100_005, 1, 42)]);
    let step = |hour| large.clone().set(4, &[(19, 4, hour)]).bytes();
    let (set, sizes) = open_served((0..10).flat_map(step).collect());
    // The first request shows whether the server offers ranges.
    let requests: Vec<_> = sizes.try_iter().skip(1).collect();
    assert!(requests.len() == 10 && requests.iter().all(|&size| size <= 8192), "{requests:?}");
    assert_eq!(array(&set, "t").read(&[9..10, 1..2, 49_999..50_000]).unwrap().to_f64(), [42.0]);
    assert_eq!(sizes.try_iter().collect::<Vec<_>>(), [1]);
}

#[test]
fn small_messages_are_fetched_together() {
    let step = |hour| Message::new().set(4, &[(19, 4, hour)]).bytes();
    let (set, sizes) = open_served((0..10_000).flat_map(step).collect());
    assert_eq!(array(&set, "time").dimensions[0].length, 10_000);
    assert!(sizes.try_iter().count() < 10);
}
