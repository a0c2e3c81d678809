//! How tiles are transferred: content encodings, range requests, SOCKS proxies, and servers that
//! answer 403 for a missing tile.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};
use pmtiles::TileType;

use crate::cache::one_tile;
use crate::render::picture;
use crate::support::archives::{pmtiles, range_reply};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::packing::{brotli, zstd};
use crate::support::picture::share;
use crate::support::server::{Reply, Server};
use crate::support::tiles::{self, GREEN, around};

/// A green tile, compressed by one of flate2's encoders.
fn compressed_tile<W: Write>(mut encoder: W, finish: fn(W) -> io::Result<Vec<u8>>) -> Vec<u8> {
    encoder.write_all(&tiles::flat(GREEN)).unwrap();
    finish(encoder).unwrap()
}

#[test]
fn every_accepted_content_encoding_is_decoded_and_cached() {
    let level = Compression::fast();
    for (name, body) in [
        ("gzip", compressed_tile(GzEncoder::new(Vec::new(), level), GzEncoder::finish)),
        // Servers disagree on whether "deflate" has a zlib header.
        ("deflate", compressed_tile(ZlibEncoder::new(Vec::new(), level), ZlibEncoder::finish)),
        (
            "deflate",
            compressed_tile(DeflateEncoder::new(Vec::new(), level), DeflateEncoder::finish),
        ),
        ("br", brotli(&tiles::flat(GREEN))),
        ("zstd", zstd(&tiles::flat(GREEN))),
    ] {
        let server = Server::new(move |_| Reply::ok(body.clone()).header("Content-Encoding", name));
        let home = Home::online();
        for options in ["", "--offline"] {
            let map = picture(&home, &format!("{} {options}", one_tile(&server)));
            assert!(share(&map, GREEN) > 0.98, "{name} {options}");
        }
        assert_has(&server.requests()[0].headers["accept-encoding"], name);
    }
}

#[test]
fn a_200_reply_with_exactly_the_requested_range_is_accepted() {
    let content =
        |[_, x, y]: [u32; 3]| [tiles::flat(GREEN), vec![(x * 7 + y) as u8; 9000]].concat();
    let archive =
        pmtiles(TileType::Png, [8.0, 47.0, 9.0, 48.0], around([47.4, 8.5], 9, 2), content);
    let server = Server::new(move |request| match range_reply(&archive, "a", request) {
        Reply::Whole(206, _, body) => Reply::ok(body),
        other => other,
    });
    let view = format!("--source {}/a.pmtiles --zoom 10 47.4,8.5", server.url);
    assert!(share(&picture(&Home::online(), &view), GREEN) > 0.98);
}

#[test]
fn a_403_means_a_missing_tile_unless_every_tile_gets_one() {
    let sparse = Server::new(|request| match request.tile() {
        [9, x, _] if x >= 256 => Reply::ok(tiles::flat(GREEN)),
        _ => Reply::status(403),
    });
    let view = |server: &Server| format!("--source {} --zoom 10 0.0,0.0", server.template());
    let outcome = Home::online().run(&format!("render {}", view(&sparse)));
    assert_eq!(outcome.code, 0);
    assert_has(&outcome.stderr, "partly outside its coverage");
    assert!((0.48..0.52).contains(&share(&picture(&Home::online(), &view(&sparse)), GREEN)));

    let outcome =
        Home::online().run(&format!("render {}", view(&Server::new(|_| Reply::status(403)))));
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, "403");
}

/// A minimal SOCKS5 proxy, by RFC 1928. It connects the client to `target`, whatever host it asks
/// for, and sends that host's name to `names`.
fn serve_socks(
    mut client: TcpStream,
    target: &str,
    names: &mpsc::Sender<String>,
) -> io::Result<()> {
    let mut to_client = client.try_clone()?;
    let mut take = |count: usize| {
        let mut bytes = vec![0; count];
        client.read_exact(&mut bytes).map(|()| bytes)
    };
    // The greeting lists authentication methods. Choose "none".
    let methods = take(2)?[1];
    take(methods.into())?;
    to_client.write_all(&[5, 0])?;
    // The request has a header, the host's name and a port. Reply with success.
    let length = take(5)?[4];
    let _ = names.send(String::from_utf8_lossy(&take(length.into())?).into());
    take(2)?;
    to_client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
    let mut server = TcpStream::connect(target)?;
    let mut from_server = server.try_clone()?;
    std::thread::spawn(move || io::copy(&mut from_server, &mut to_client));
    io::copy(&mut client, &mut server).map(drop)
}

#[test]
fn a_socks_proxy_carries_the_tiles_and_looks_up_the_name() {
    let server = Server::new(|_| Reply::ok(tiles::flat(GREEN)));
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (sender, names) = mpsc::channel();
    let proxy = format!("socks5h://{}", listener.local_addr().unwrap());
    let target = server.url.replace("http://", "");
    std::thread::spawn(move || {
        for client in listener.incoming().flatten() {
            let target = target.clone();
            let sender = sender.clone();
            std::thread::spawn(move || serve_socks(client, &target, &sender));
        }
    });
    let view = "--source http://tiles.invalid/{z}/{x}/{y}.png --zoom 10 0.7,0.7";
    assert!(share(&picture(&Home::online().with("ALL_PROXY", &proxy), view), GREEN) > 0.98);
    assert_eq!(names.recv().unwrap(), "tiles.invalid");
}
