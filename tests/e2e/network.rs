//! Tile servers that misbehave, with bad replies, stalls and rate limits. Also HTTP proxies and TLS
//! certificates.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use image::{ImageFormat, RgbImage};

use crate::cache::{cached_files, one_tile};
use crate::http::PANE;
use crate::render::picture;
use crate::support::command::Home;
use crate::support::picture::{painted, share};
use crate::support::server::{ErrorCase, Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN, encoded};
use crate::support::{assert_has, eventually};

/// A reply of exactly these bytes.
fn raw(bytes: &'static [u8]) -> Reply {
    Reply::Raw(Box::new(move |stream| drop(stream.write_all(bytes))))
}

/// A small reply that decompresses to 40 MB.
fn gzip_bomb() -> Reply {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&vec![0; 40 << 20]).unwrap();
    Reply::ok(encoder.finish().unwrap())
}

/// A reply that never stalls but never finishes in time: one byte every 200 ms.
fn drip() -> Reply {
    Reply::Raw(Box::new(|stream| {
        let _ = stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 99999\r\n\r\n");
        for _ in 0..150 {
            if stream.write_all(b"x").is_err() {
                break;
            }
            std::thread::sleep(Duration::from_millis(200));
        }
    }))
}

#[test]
fn every_bad_answer_is_named_and_none_is_cached() {
    let cases: [ErrorCase; 11] = [
        (|| Reply::ok("<html>\x1b[2J log in</html>"), "a web page instead of a tile"),
        (|| Reply::ok(tiles::flat(GREEN)).header("x-blocked", "policy"), "blocked"),
        (|| Reply::status(403), "403"),
        (|| Reply::status(429).header("Retry-After", 120), "429"),
        (|| Reply::status(500), "500"),
        (|| Reply::status(302).header("Location", "/1/1/1.png"), "redirects in a loop"),
        (|| raw(b"HTTP/1.1 200 OK\r\nContent-Length: 5000\r\n\r\n\x89PNG"), "connection lost"),
        (|| raw(b"HTTP/1.1 200 OK\r\nContent-Length: 999999999\r\n\r\n"), "over 16384 KB"),
        (|| Reply::ok(&tiles::flat(GREEN)[..200]), "a damaged tile"),
        (|| Reply::ok(encoded(&RgbImage::new(3000, 1), ImageFormat::Png)), "over 2048 pixels"),
        (gzip_bomb, "over 32 MB"),
    ];
    std::thread::scope(|scope| {
        for (reply, cause) in cases {
            scope.spawn(move || {
                let home = Home::online();
                let server = Server::new(move |_| reply());
                let outcome = home.run(&format!("render {}", one_tile(&server)));
                assert_eq!((outcome.code, outcome.stderr.lines().count()), (1, 1), "{cause}");
                assert_has(&outcome.stderr, cause);
                assert!(cached_files(&home).is_empty(), "{cause}");
            });
        }
    });
}

#[test]
fn keys_work_while_a_server_stalls_or_drips_and_both_time_out() {
    let cases: [ErrorCase; 2] = [(|| Reply::Stall, "timed out"), (drip, "too slow")];
    // Start both cases before waiting for either, so that their time-outs run at the same time.
    let started = cases.map(|(reply, cause)| {
        let home = Home::online();
        let server = Server::new(move |_| reply());
        let session =
            Session::explore(&home, [80, 24], &format!("{} --timeout 8", one_tile(&server)));
        eventually("the request", || !server.requests().is_empty());
        session.send("t");
        // If the key had been blocked until the time-out, the title would show the error by now.
        let answer = session.wait_for("unprojected").contents();
        assert!(answer.contains("1 loading") && !answer.contains(cause), "{answer}");
        (session, cause, home)
    });
    for (session, cause, _home) in &started {
        session.wait_for(cause);
    }
}

#[test]
fn tiles_are_requested_again_but_not_before_retry_after() {
    let count = AtomicUsize::new(0);
    let server = Server::new(move |_| match count.fetch_add(1, Ordering::Relaxed) {
        0 => Reply::status(429).header("Retry-After", 2),
        1 => Reply::status(503),
        _ => Reply::ok(tiles::flat(GREEN)),
    });
    let session = Session::explore(&Home::online(), [80, 24], &one_tile(&server));
    session.wait_for(": 429, trying again in");
    let screen =
        session.wait_until("the tile", |screen| share(&painted(screen, PANE), GREEN) > 0.98);
    assert!(!screen.contents().contains("trying"));
    let requests = server.requests();
    assert!(requests[1].received_at - requests[0].received_at >= Duration::from_secs(2));
}

#[test]
fn a_request_that_left_the_view_is_dropped() {
    let has_moved = Arc::new(AtomicBool::new(false));
    let moved = has_moved.clone();
    let server = Server::new(move |_| {
        if moved.load(Ordering::Relaxed) { Reply::ok(tiles::flat(GREEN)) } else { Reply::Stall }
    });
    let session = Session::explore(
        &Home::online(),
        [80, 24],
        &format!("--source {} --zoom 9 0,0", server.template()),
    );
    eventually("two stalled requests", || server.open() == 2);
    has_moved.store(true, Ordering::Relaxed);
    session.send("---");
    session.wait_until("the new tiles", |screen| share(&painted(screen, PANE), GREEN) > 0.98);
    assert!(!session.output().contains("timed out"));
    eventually("the old requests' end", || server.open() == 0);
}

#[test]
fn the_proxy_variables_are_followed() {
    let proxy = Server::new(|_| Reply::ok(tiles::flat(GREEN)));
    let server = Server::new(|_| Reply::ok(tiles::flat(GREEN)));
    picture(&Home::online().with("HTTP_PROXY", &proxy.url), &one_tile(&server));
    assert!(proxy.requests()[0].path.starts_with(&server.url) && server.requests().is_empty());
    picture(
        &Home::online().with("HTTP_PROXY", &proxy.url).with("NO_PROXY", "127.0.0.1"),
        &one_tile(&server),
    );
    assert_eq!((proxy.requests().len(), server.requests().len()), (1, 1));
}

#[test]
#[ignore = "needs openssl"]
fn https_trusts_the_systems_certificates_and_no_others() {
    let home = Home::online();
    home.write("8/128/127.png", tiles::flat(GREEN));
    let certificate = "req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=test \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    home.run_program("openssl", certificate).ok();
    let words = "openssl s_server -accept 127.0.0.1:0 -WWW -key key.pem -cert cert.pem";
    let server = Session::start(&home, [80, 24], &words.split(' ').collect::<Vec<_>>(), false);
    let screen = server.wait_for("ACCEPT 127.0.0.1:").contents();
    let address = screen.split("ACCEPT ").nth(1).unwrap().lines().next().unwrap();
    let view = format!(
        "--source https://{address}/{{z}}/{{x}}/{{y}}.png --detail coarse --zoom 10 0.7,0.7"
    );
    assert_has(&home.run(&format!("render {view}")).stderr, "certificate is not trusted");
    let trusted = home.path("cert.pem");
    assert!(share(&picture(&home.with("SSL_CERT_FILE", &trusted), &view), GREEN) > 0.99);
}
