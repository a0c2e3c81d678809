//! Parses the header and the directories of a PMTiles version 3 archive.
//!
//! An archive has a header, a root directory, JSON metadata, leaf directories and tile data. A
//! directory maps tile IDs, which follow a Hilbert curve, to byte ranges.

use std::ops::{Range, RangeInclusive};

use crate::coords::Bounds;
use crate::io::{Compression, FetchError};
use crate::tiles::TileId;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::sources::metadata;

const HEADER_BYTES: usize = 127;

// The offsets of the header's fields. Bytes 8 to 71 hold an offset and a length, each a `u64`, for
// each of the four sections.
const VERSION_AT: usize = 7;
const INTERNAL_COMPRESSION_AT: usize = 97;
const TILE_COMPRESSION_AT: usize = 98;
const TILE_TYPE_AT: usize = 99;
const MIN_ZOOM_AT: usize = 100;
const MAX_ZOOM_AT: usize = 101;
/// West, south, east and north, each an `i32` in units of 10⁻⁷ degrees.
const BOUNDS_AT: usize = 102;

const COMPRESSION_BROTLI: u8 = 3;
const TILE_TYPE_AVIF: u8 = 5;
const TILE_TYPE_MLT: u8 = 6;

#[derive(Debug, thiserror::Error)]
enum ArchiveError {
    #[error("a damaged or incomplete PMTiles archive")]
    Damaged,
    #[error(
        "PMTiles version {0} is obsolete; convert it to version 3 with `pmtiles convert OLD NEW` \
         (version 1 needs an early release of that tool), or export it again"
    )]
    ObsoleteVersion(u8),
    #[error("PMTiles version {0}, where 3 is needed")]
    UnknownVersion(u8),
    #[error("its tiles are {0}, which cannot be read")]
    TileType(&'static str),
}

pub(super) fn damaged() -> FetchError {
    FetchError::damaged(ArchiveError::Damaged)
}

/// The header's fields. The ranges are byte offsets in the archive.
pub(super) struct Header {
    pub root: Range<u64>,
    pub metadata: Range<u64>,
    pub leaves_offset: u64,
    pub tiles: Range<u64>,
    /// The compression of the directories and the metadata.
    pub internal_packing: Compression,
    pub tile_packing: Compression,
    pub levels: RangeInclusive<u8>,
    pub bounds: Option<Bounds>,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self, FetchError> {
        let refuse = |cause: ArchiveError| Err(FetchError::permanent(cause));
        let header: &[u8; HEADER_BYTES] = match bytes {
            [b'P', b'M', old @ (1 | 2), 0, ..] => {
                return refuse(ArchiveError::ObsoleteVersion(*old));
            }
            _ => bytes.first_chunk().ok_or_else(damaged)?,
        };
        match (header[VERSION_AT], header[TILE_TYPE_AT]) {
            (3, TILE_TYPE_AVIF) => {
                return refuse(ArchiveError::TileType("AVIF"));
            }
            (3, TILE_TYPE_MLT) => return refuse(ArchiveError::TileType("MLT")),
            (3, _) => {}
            (version, _) => return refuse(ArchiveError::UnknownVersion(version)),
        }
        let section = |index: usize| {
            let word = |index: usize| u64::from_le_bytes(header.as_chunks().0[index]);
            let start = word(1 + 2 * index);
            let length = word(2 + 2 * index);
            start..start.saturating_add(length)
        };
        // The other compressions are recognised by their first bytes.
        let packing = |code| {
            if code == COMPRESSION_BROTLI { Compression::Brotli } else { Compression::Unstated }
        };
        let edge = |index: usize| {
            f64::from(i32::from_le_bytes(header[BOUNDS_AT..].as_chunks().0[index])) / 1e7
        };
        let highest = header[MAX_ZOOM_AT].min(MAX_LEVEL);
        Ok(Self {
            root: section(0),
            metadata: section(1),
            leaves_offset: section(2).start,
            tiles: section(3),
            internal_packing: packing(header[INTERNAL_COMPRESSION_AT]),
            tile_packing: packing(header[TILE_COMPRESSION_AT]),
            levels: header[MIN_ZOOM_AT].min(highest)..=highest,
            bounds: metadata::bounds([0, 1, 2, 3].map(edge)),
        })
    }
}

/// One entry of a directory. It points to a tile's data or to a leaf directory.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    first_id: u64,
    /// How many consecutive tile IDs share this data. 0 marks a leaf directory.
    run_length: u32,
    length: u32,
    offset: u64,
}

impl Entry {
    pub fn is_leaf(self) -> bool {
        self.run_length == 0
    }

    /// The IDs of the entry's tiles that are among `ids`.
    pub fn ids_among(self, ids: &Range<u64>) -> Range<u64> {
        let end = self.first_id.saturating_add(self.run_length.into());
        self.first_id.max(ids.start)..end.min(ids.end)
    }

    /// The entry's bytes in the archive, given where its section starts.
    pub fn range(self, section_offset: u64) -> Range<u64> {
        let start = section_offset.saturating_add(self.offset);
        start..start.saturating_add(self.length.into())
    }
}

/// The entries of a directory, sorted by tile ID.
pub(super) struct Directory(Vec<Entry>);

impl Directory {
    const MAX_ENTRIES: u64 = 1 << 20;

    /// Parses a decompressed directory, or returns `None` if it is damaged.
    ///
    /// A directory is a list of varints: the number of entries, then all tile IDs as deltas, all
    /// run lengths, all lengths, and all offsets.
    pub fn parse(mut bytes: &[u8]) -> Option<Self> {
        // An entry takes at least four bytes, which bounds what a damaged count can allocate.
        let max_count = Self::MAX_ENTRIES.min(bytes.len() as u64 / 4);
        let mut next = || varint(&mut bytes);
        let count = next()?;
        if count > max_count {
            return None;
        }
        let mut entries = vec![Entry::default(); count as usize];
        let mut id = 0u64;
        let mut end = 0;
        for entry in &mut entries {
            id = id.checked_add(next()?)?;
            entry.first_id = id;
        }
        for entry in &mut entries {
            entry.run_length = next()?.try_into().ok()?;
        }
        for entry in &mut entries {
            entry.length = next()?.try_into().ok()?;
        }
        for entry in &mut entries {
            // An offset is stored plus one. 0 means "right after the previous entry".
            entry.offset = next()?.checked_sub(1).unwrap_or(end);
            end = entry.range(0).end;
        }
        Some(Self(entries))
    }

    /// The entries that may hold tiles with these IDs.
    pub fn entries_among(&self, ids: &Range<u64>) -> &[Entry] {
        let start = self.0.partition_point(|entry| entry.first_id <= ids.start).saturating_sub(1);
        &self.0[start..self.0.partition_point(|entry| entry.first_id < ids.end)]
    }

    /// Finds the entry of a tile, or of the leaf directory that may list it.
    pub fn find(&self, id: u64) -> Option<Entry> {
        let entries_up_to_id = self.0.partition_point(|entry| entry.first_id <= id);
        let entry = *self.0[..entries_up_to_id].last()?;
        (entry.is_leaf() || id - entry.first_id < entry.run_length.into()).then_some(entry)
    }
}

/// Takes one varint off the front of `bytes`. It has seven bits per byte, lowest first, and the
/// high bit is set on every byte but the last.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    const MAX_BYTES: usize = 10;
    let length = bytes.iter().take(MAX_BYTES).position(|byte| byte & 0x80 == 0)? + 1;
    let encoded = bytes.split_off(..length)?;
    Some(encoded.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// The PMTiles ID of a tile: the number of tiles in all coarser levels, plus the tile's position
/// along the Hilbert curve of its own level.
pub(super) fn hilbert_id(TileId { z, mut x, mut y }: TileId) -> u64 {
    let mut id = first_id_of(z);
    // Each bit picks a quadrant. The curve is rotated or mirrored in the northern quadrants.
    for bit in (0..z).rev() {
        let east = x >> bit & 1;
        let south = y >> bit & 1;
        id += u64::from((3 * east) ^ south) << (2 * bit);
        if south == 0 {
            (x, y) = if east == 1 { (!y, !x) } else { (y, x) };
        }
    }
    id
}

/// The sum of 4^level over the levels that are coarser than `z`.
fn first_id_of(z: u8) -> u64 {
    ((1u64 << (2 * z)) - 1) / 3
}

/// The IDs of the tiles of level `z` within a coarser tile. The curve visits them all in a row.
pub(super) fn hilbert_ids_within(within: TileId, z: u8) -> Range<u64> {
    let count = 1 << (2 * (z - within.z));
    let start = first_id_of(z) + (hilbert_id(within) - first_id_of(within.z)) * count;
    start..start + count
}

/// The inverse of [`hilbert_id`], for an ID of level `z`.
pub(super) fn tile_with_id(id: u64, z: u8) -> TileId {
    let position = id - first_id_of(z);
    let mut tile = TileId { z, x: 0, y: 0 };
    for bit in 0..z {
        let quadrant = (position >> (2 * bit) & 3) as u32;
        let east = quadrant >> 1;
        let south = (quadrant ^ east) & 1;
        if south == 0 {
            let mirror = east * ((1 << bit) - 1);
            tile = TileId { z, x: tile.y ^ mirror, y: tile.x ^ mirror };
        }
        tile.x |= east << bit;
        tile.y |= south << bit;
    }
    tile
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_match_the_specification() {
        let ids = [(0, 0, 0), (1, 0, 1), (1, 1, 0), (2, 0, 0), (12, 3423, 1763)]
            .map(|(z, x, y)| hilbert_id(TileId { z, x, y }));
        assert_eq!(ids, [0, 2, 4, 5, 19_078_479]);
    }

    #[test]
    fn the_ids_within_a_tile_are_those_of_its_descendants() {
        assert_eq!(tile_with_id(19_078_479, 12), TileId { z: 12, x: 3423, y: 1763 });
        for within in TileId::WORLD.children().into_iter().flat_map(TileId::children) {
            for id in hilbert_ids_within(within, 5) {
                let tile = tile_with_id(id, 5);
                assert_eq!(hilbert_id(tile), id);
                assert!(tile.self_and_ancestors().any(|ancestor| ancestor == within));
            }
        }
    }

    #[test]
    fn a_directory_that_claims_more_than_it_holds_is_refused() {
        assert!(Directory::parse(&[0xff, 0xff, 0xff, 0xff, 0x0f, 1, 1, 1, 1]).is_none());
        assert!(
            Directory::parse(&[1, 5, 2, 9, 1])
                .is_some_and(|directory| directory.find(6).is_some() && directory.find(7).is_none())
        );
    }
}
