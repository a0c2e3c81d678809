//! Tile archives, written by other people's code, and a server for ranges of them.

use std::io::Cursor;

use pmtiles::{Compression, PmTilesWriter, TileCoord, TileId, TileType};

use super::server::{Reply, Request};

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
    tiles.into_iter().for_each(|tile| writer.add_tile(coord(tile), &content(tile)).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

/// With no metadata at all, and `tiles` as a view.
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
        database
            .execute("INSERT INTO map VALUES (?, ?, ?, ?)", (z, x, (1 << z) - 1 - y, content(tile)))
            .unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
}

pub fn range_of(file: &[u8], etag: &str, request: &Request) -> Reply {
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
