//! The header and directories of PMTiles version 3.

use std::ops::{Range, RangeInclusive};

use crate::coords::Bounds;
use crate::net::{FetchError, Packing};
use crate::tiles::TileId;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::sources::metadata;

const HEADER_BYTES: usize = 127;

pub(super) fn damaged() -> FetchError {
    FetchError::Damaged("a damaged or incomplete PMTiles archive".into())
}

pub(super) struct Header {
    pub root: Range<u64>,
    pub metadata: Range<u64>,
    pub leaves_at: u64,
    pub tiles: Range<u64>,
    pub inner_packing: Packing,
    pub tile_packing: Packing,
    pub levels: RangeInclusive<u8>,
    pub bounds: Option<Bounds>,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self, FetchError> {
        let refuse = |words: String| Err(FetchError::Permanent(words));
        let header: &[u8; HEADER_BYTES] = match bytes {
            [b'P', b'M', old @ (1 | 2), 0, ..] => {
                return refuse(format!(
                    "PMTiles version {old} is obsolete; convert it to version 3 with `pmtiles convert OLD NEW` \
                     (version 1 needs an early release of that tool), or export it again"
                ));
            }
            _ => bytes.first_chunk().ok_or_else(damaged)?,
        };
        match (header[7], header[99]) {
            (3, 5) => return refuse("its tiles are AVIF, which cannot be read".into()),
            (3, 6) => return refuse("its tiles are MLT, which cannot be read".into()),
            (3, _) => {}
            (version, _) => return refuse(format!("PMTiles version {version}, where 3 is needed")),
        }
        let section = |index: usize| {
            let [start, length] =
                [1, 2].map(|word| u64::from_le_bytes(header.as_chunks().0[2 * index + word]));
            start..start.saturating_add(length)
        };
        let packing = |code| if code == 3 { Packing::Brotli } else { Packing::Unstated };
        let edge =
            |index: usize| f64::from(i32::from_le_bytes(header[102..].as_chunks().0[index])) / 1e7;
        let highest = header[101].min(MAX_LEVEL);
        Ok(Self {
            root: section(0),
            metadata: section(1),
            leaves_at: section(2).start,
            tiles: section(3),
            inner_packing: packing(header[97]),
            tile_packing: packing(header[98]),
            levels: header[100].min(highest)..=highest,
            bounds: metadata::bounds([0, 1, 2, 3].map(edge)),
        })
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    first_id: u64,
    /// The tiles that share these bytes; 0 for a leaf directory.
    run: u32,
    length: u32,
    offset: u64,
}

impl Entry {
    pub fn is_leaf(self) -> bool {
        self.run == 0
    }

    pub fn range(self, section_at: u64) -> Range<u64> {
        let start = section_at.saturating_add(self.offset);
        start..start.saturating_add(self.length.into())
    }
}

pub(super) struct Directory(Vec<Entry>);

impl Directory {
    const MAX_ENTRIES: u64 = 1 << 20;

    pub fn parse(mut bytes: &[u8]) -> Option<Self> {
        let most = Self::MAX_ENTRIES.min(bytes.len() as u64 / 4);
        let mut next = || varint(&mut bytes);
        let mut entries = vec![Entry::default(); next().filter(|&count| count <= most)? as usize];
        let mut id = 0u64;
        let mut end = 0;
        for entry in &mut entries {
            id = id.checked_add(next()?)?;
            entry.first_id = id;
        }
        for entry in &mut entries {
            entry.run = next()?.try_into().ok()?;
        }
        for entry in &mut entries {
            entry.length = next()?.try_into().ok()?;
        }
        for entry in &mut entries {
            entry.offset = next()?.checked_sub(1).unwrap_or(end);
            end = entry.range(0).end;
        }
        Some(Self(entries))
    }

    /// The tile's entry, or the leaf that may list it.
    pub fn find(&self, id: u64) -> Option<Entry> {
        let entry = self.0[self.0.partition_point(|entry| entry.first_id <= id).checked_sub(1)?];
        (entry.is_leaf() || id - entry.first_id < entry.run.into()).then_some(entry)
    }
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
    Some(
        bytes
            .split_off(..length)?
            .iter()
            .rev()
            .fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)),
    )
}

/// The tile's place along the Hilbert curves of all levels.
pub(super) fn hilbert_id(TileId { z, mut x, mut y }: TileId) -> u64 {
    let mut id = ((1u64 << (2 * z)) - 1) / 3;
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
    fn a_directory_that_claims_more_than_it_holds_is_refused() {
        assert!(Directory::parse(&[0xff, 0xff, 0xff, 0xff, 0x0f, 1, 1, 1, 1]).is_none());
        assert!(
            Directory::parse(&[1, 5, 2, 9, 1])
                .is_some_and(|one| one.find(6).is_some() && one.find(7).is_none())
        );
    }
}
