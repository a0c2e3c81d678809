//! Builds PMTiles and MBTiles archives for tests, and answers HTTP range requests.
//!
//! The archives are written by the `pmtiles` crate and by SQLite, not by the code of mapglass.

use std::io::Cursor;

use pmtiles::{Compression, PmTilesWriter, TileCoord, TileId, TileType};

use super::server::{Reply, Request};

/// A PMTiles archive of these tiles, each with the bytes that `content` returns for it. `bounds` is
/// west, south, east and north.
///
/// The attribution has HTML and an escape sequence in it, so tests can check that both are removed.
pub fn pmtiles(
    kind: TileType,
    bounds: [f64; 4],
    tiles: impl Iterator<Item = [u32; 3]>,
    content: impl Fn([u32; 3]) -> Vec<u8>,
) -> Vec<u8> {
    let coord = |[z, x, y]: [u32; 3]| TileCoord::new(z as u8, x, y).unwrap();
    let mut tiles: Vec<_> = tiles.collect();
    tiles.sort_by_key(|&tile| TileId::from(coord(tile)));
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = PmTilesWriter::new(kind)
        .internal_compression(Compression::Gzip)
        .min_zoom(tiles[0][0] as u8)
        .max_zoom(tiles[tiles.len() - 1][0] as u8)
        .bounds(bounds[0], bounds[1], bounds[2], bounds[3])
        .metadata(r#"{"attribution":"<b>&copy; Archive</b>\u001b[31m"}"#)
        .create(&mut bytes)
        .unwrap();
    for tile in tiles {
        writer.add_tile(coord(tile), &content(tile)).unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

/// Writes an MBTiles file whose metadata table is empty, and whose `tiles` is a view rather than a
/// table.
pub fn write_mbtiles(
    path: &str,
    tiles: impl Iterator<Item = [u32; 3]>,
    content: impl Fn([u32; 3]) -> Vec<u8>,
) {
    let database = rusqlite::Connection::open(path).unwrap();
    let schema = "CREATE TABLE map (z, x, y, data, PRIMARY KEY (z, x, y)); CREATE TABLE metadata (name, value);
        CREATE VIEW tiles AS SELECT z zoom_level, x tile_column, y tile_row, data tile_data FROM map; BEGIN";
    database.execute_batch(schema).unwrap();
    for tile @ [z, x, y] in tiles {
        // MBTiles counts rows from the south.
        let row = (1 << z) - 1 - y;
        database
            .execute("INSERT INTO map VALUES (?, ?, ?, ?)", (z, x, row, content(tile)))
            .unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
}

/// Answers a request for `file` like a server that supports ranges: with the bytes that the `Range`
/// header asks for, or with the whole file if there is no such header.
pub fn range_reply(file: &[u8], etag: &str, request: &Request) -> Reply {
    let Some(range) = request.headers.get("range") else { return Reply::ok(file) };
    let (first, last) = range.strip_prefix("bytes=").unwrap().split_once('-').unwrap();
    let first = first.parse::<usize>().unwrap();
    let last = last.parse::<usize>().unwrap().min(file.len() - 1);
    if first > last {
        return Reply::status(416);
    }
    Reply::Whole(206, Vec::new(), file[first..=last].to_vec())
        .header("Content-Range", format!("bytes {first}-{last}/{}", file.len()))
        .header("ETag", format!("\"{etag}\""))
}
