//! The disk cache of tiles: reuse, revalidation, damaged entries, failed writes and the size limit.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::http::PANE;
use crate::render::picture;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::{painted, share};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, BLUE, GREEN};

/// The arguments for a view that lies within a single tile of this server, 8/128/127.
pub fn one_tile(server: &Server) -> String {
    format!("--source {} --detail coarse --zoom 10 0.7,0.7", server.template())
}

/// The files in the home's tile cache, for all sources.
pub fn cached_files(home: &Home) -> Vec<PathBuf> {
    let entries =
        |folder| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries(home.root().join(".cache/mapglass/tiles")).flat_map(entries).collect()
}

#[test]
fn a_second_run_makes_no_request_and_offline_shows_the_cache() {
    let server = Server::new(|tile| {
        if tile.tile()[0] == 8 { Reply::status(404) } else { Reply::ok(tiles::flat(GREEN)) }
    });
    let home = Home::online();
    // Two requests in all: one for the missing tile, and one for its parent.
    for options in ["", "", "--offline"] {
        assert!(share(&picture(&home, &format!("{} {options}", one_tile(&server))), GREEN) > 0.99);
        assert_eq!(server.requests().len(), 2);
    }
    home.run(&format!("render --offline --source {} 50.0,50.0", server.template())).ok();
    assert_eq!(server.requests().len(), 2);
    assert_has(&home.run("cache info").ok(), "512 MB");
    assert_has(&home.run("cache clear").ok(), "removed 2 tiles");
    assert!(cached_files(&home).is_empty());
}

#[test]
fn a_stale_tile_is_revalidated_by_etag_and_shown_meanwhile() {
    // The replies in order: a tile that is stale at once, "not modified", no reply, and a new tile
    // that may not be stored.
    let count = AtomicUsize::new(0);
    let server = Server::new(move |_| match count.fetch_add(1, Ordering::Relaxed) {
        0 => Reply::ok(tiles::flat(GREEN))
            .header("ETag", "\"v1\"")
            .header("Cache-Control", "max-age=0"),
        1 => Reply::status(304),
        2 => Reply::Stall,
        _ => Reply::ok(tiles::flat(BLUE)).header("Cache-Control", "no-store"),
    });
    let home = Home::online();
    let view = one_tile(&server);
    picture(&home, &view);
    assert!(share(&picture(&home, &view), GREEN) > 0.99);
    assert_eq!(server.requests()[1].headers["if-none-match"], "\"v1\"");

    let session = Session::explore(&home, [80, 24], &view);
    session.wait_until("the stale tile", |screen| share(&painted(screen, PANE), GREEN) > 0.98);
    crate::support::eventually("the revalidation", || server.open() == 1);
    assert!(share(&picture(&home, &view), BLUE) > 0.99);
    assert!(cached_files(&home).is_empty());
}

#[test]
fn a_damaged_entry_is_fetched_again() {
    let home = Home::online();
    let server = Server::new(|_| Reply::ok(tiles::flat(GREEN)));
    picture(&home, &one_tile(&server));
    let file = &cached_files(&home)[0];
    fs::write(file, &fs::read(file).unwrap()[..300]).unwrap();
    assert!(share(&picture(&home, &one_tile(&server)), GREEN) > 0.99);
    assert_eq!(server.requests().len(), 2);
}

#[test]
fn a_cache_that_cannot_be_written_is_no_failure() {
    let home = Home::online();
    let server = Server::new(|_| Reply::ok(tiles::flat(GREEN)));
    home.write(".cache", "a file where the folder should be");
    assert!(share(&picture(&home, &one_tile(&server)), GREEN) > 0.99);

    // With a file size limit of zero every write fails, as on a full disk.
    let home = Home::online();
    let script = format!(
        "trap '' XFSZ; ulimit -f 0; {} render {}",
        crate::support::command::BINARY,
        one_tile(&server)
    );
    // `48;2;0;200;0` sets the background to the tile's green.
    assert_has(&home.pipe(b"", "sh", &["-c", &script]).ok(), "48;2;0;200;0");
    assert!(cached_files(&home).is_empty());
}

#[test]
fn the_configured_size_bounds_the_cache() {
    let home = Home::online();
    // Each tile is padded to 90 KB, so the view needs about twice what the cache may hold.
    let server = Server::new(|_| Reply::ok([tiles::flat(GREEN), vec![0; 90_000]].concat()));
    home.write(".config/mapglass/config.toml", "cache_size_mb = 1");
    home.run(&format!(
        "render --source {} --size 160x48 --detail fine --zoom 9 0,0",
        server.template()
    ))
    .ok();
    let total: u64 = cached_files(&home).iter().map(|file| file.metadata().unwrap().len()).sum();
    assert!(server.requests().len() > 20 && (500_000..=1_000_000).contains(&total), "{total}");
}
