//! The quadtree in a .qix file, as GDAL, QGIS and MapServer write it, and the places in a .shx.

use std::io::{BufReader, Seek, SeekFrom};

use super::HEADER_BYTES;
use crate::formats::gis::bytes::{array_at, count_at, points, read_record};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::input::Input;

/// Little-endian, and of version 1.
const MAGIC: &[u8] = b"SQT\x01\x01";
const ENTRY_BYTES: u64 = 8;

pub(super) struct Entry {
    /// From 0.
    pub row: u64,
    /// In the .shp file.
    pub place: u64,
}

/// The shapes that may be wanted, in the file's order. `None` without an index that fits the
/// file, which must then be read through.
pub(super) fn search(shapes: &Input, wants: impl Fn(Envelope) -> bool) -> Option<Vec<Entry>> {
    let open = |extension| Some(BufReader::new(shapes.sidecar(extension)?.into_seekable().ok()?));
    let mut tree = open("qix")?;
    let mut places = open("shx")?;
    let mut bytes = Vec::new();
    let count = places.seek(SeekFrom::End(0)).ok()?.checked_sub(HEADER_BYTES as u64)? / ENTRY_BYTES;
    read_record(&mut tree, 16, &mut bytes).ok()?;
    if !bytes.starts_with(MAGIC) || count_at(&bytes, 8)? as u64 != count {
        return None;
    }

    // Each node is followed by all that lies under it.
    let mut rows = Vec::new();
    let mut nodes_left = 1;
    while nodes_left > 0 {
        read_record(&mut tree, 40, &mut bytes).ok()?;
        let bytes_below = count_at(&bytes, 0)?;
        let own_bytes = count_at(&bytes, 36)?.checked_mul(4)?;
        nodes_left -= 1;
        if wants(envelope_of(&points(&bytes[4..]))?) {
            read_record(&mut tree, own_bytes + 4, &mut bytes).ok()?;
            rows.extend(
                bytes[..own_bytes].as_chunks().0.iter().map(|&row| u32::from_le_bytes(row)),
            );
            nodes_left += count_at(&bytes, own_bytes)?;
        } else {
            tree.seek_relative((own_bytes + 4 + bytes_below) as i64).ok()?;
        }
    }
    rows.sort_unstable();
    rows.dedup();

    let entry = |row: u32| {
        places.seek(SeekFrom::Start(HEADER_BYTES as u64 + u64::from(row) * ENTRY_BYTES)).ok()?;
        read_record(places.get_mut(), 4, &mut bytes).ok()?;
        Some(Entry {
            row: row.into(),
            place: u64::from(u32::from_be_bytes(array_at(&bytes, 0)?)) * 2,
        })
    };
    rows.into_iter().map(entry).collect()
}
