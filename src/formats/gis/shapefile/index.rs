//! Uses a Shapefile's spatial index to find the shapes in a box.
//!
//! The `.qix` file, which GDAL, QGIS and MapServer write, holds a quadtree of row numbers. The
//! `.shx` file gives each row's offset in the `.shp` file.

use std::io::{BufReader, Seek, SeekFrom};

use super::HEADER_BYTES;
use crate::formats::gis::bytes::{array_at, points, read_record, u32_at};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::input::Input;

/// The signature of a little-endian `.qix` file of version 1.
const MAGIC: &[u8] = b"SQT\x01\x01";
const QIX_HEADER_BYTES: usize = 16;
/// The fixed start of a node: the size of its subtrees, its envelope and its number of rows. The
/// row numbers and the number of children follow, as four bytes each.
const NODE_BYTES: usize = 40;
/// An entry of the `.shx` file: a record's offset and length, both counted in 16-bit words.
const ENTRY_BYTES: u64 = 8;

pub(super) struct Entry {
    /// The shape's row, counted from 0.
    pub row: u64,
    /// The offset of the shape's record in the `.shp` file.
    pub offset: u64,
}

/// Returns the shapes whose tree nodes `wants` accepts, in file order. Returns `None` if the index
/// is missing or does not match the file, which must then be read in full.
pub(super) fn search(shapes: &Input, wants: impl Fn(Envelope) -> bool) -> Option<Vec<Entry>> {
    let open = |extension| Some(BufReader::new(shapes.sidecar(extension)?.into_seekable().ok()?));
    let mut tree = open("qix")?;
    let mut offsets = open("shx")?;
    let mut bytes = Vec::new();
    let count =
        offsets.seek(SeekFrom::End(0)).ok()?.checked_sub(HEADER_BYTES as u64)? / ENTRY_BYTES;
    read_record(&mut tree, QIX_HEADER_BYTES, &mut bytes).ok()?;
    if !bytes.starts_with(MAGIC) || u32_at(&bytes, 8)? as u64 != count {
        return None;
    }

    // Nodes are stored depth first, so an unwanted subtree can be skipped in one seek.
    let mut rows = Vec::new();
    let mut nodes_left = 1;
    while nodes_left > 0 {
        read_record(&mut tree, NODE_BYTES, &mut bytes).ok()?;
        let bytes_below = u32_at(&bytes, 0)?;
        let own_bytes = u32_at(&bytes, 36)?.checked_mul(4)?;
        nodes_left -= 1;
        if wants(envelope_of(&points(&bytes[4..]))?) {
            read_record(&mut tree, own_bytes + 4, &mut bytes).ok()?;
            rows.extend(
                bytes[..own_bytes].as_chunks().0.iter().map(|&row| u32::from_le_bytes(row)),
            );
            nodes_left += u32_at(&bytes, own_bytes)?;
        } else {
            tree.seek_relative((own_bytes + 4 + bytes_below) as i64).ok()?;
        }
    }
    rows.sort_unstable();
    rows.dedup();

    let entry = |row: u32| {
        offsets.seek(SeekFrom::Start(HEADER_BYTES as u64 + u64::from(row) * ENTRY_BYTES)).ok()?;
        read_record(offsets.get_mut(), 4, &mut bytes).ok()?;
        Some(Entry {
            row: row.into(),
            offset: u64::from(u32::from_be_bytes(array_at(&bytes, 0)?)) * 2,
        })
    };
    rows.into_iter().map(entry).collect()
}
