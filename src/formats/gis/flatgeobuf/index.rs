//! FlatGeobuf's packed R-tree: all nodes, level by level from the root.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::formats::gis::bytes::{array_at, points, read_record};
use crate::formats::gis::collector::{Envelope, envelope_of};

/// An envelope, and the place of a child or a feature.
const NODE_BYTES: usize = 40;

pub(super) struct Index {
    /// The numbers of each level's nodes, the root's first.
    levels: Vec<Range<u64>>,
    fan_out: u64,
}

impl Index {
    /// `None` for a file that has none.
    pub fn new(features: u64, fan_out: u16) -> Option<Self> {
        let fan_out = u64::from(fan_out);
        if !(1..1 << 48).contains(&features) || fan_out < 2 {
            return None;
        }
        let mut sizes = vec![features, features.div_ceil(fan_out)];
        while let Some(&size @ 2..) = sizes.last() {
            sizes.push(size.div_ceil(fan_out));
        }
        let level =
            |start: &mut u64, size: &u64| Some(std::mem::replace(start, *start + size)..*start);
        Some(Self { levels: sizes.iter().rev().scan(0, level).collect(), fan_out })
    }

    pub fn bytes(&self) -> u64 {
        self.levels.last().map_or(0, |leaves| leaves.end) * NODE_BYTES as u64
    }

    /// Where the wanted features lie after the index, in their order. It starts at `start`.
    pub fn search(
        &self,
        file: &mut (impl Read + Seek),
        start: u64,
        wants: impl Fn(Envelope) -> bool,
    ) -> Result<Vec<u64>, String> {
        let mut places = vec![0];
        let mut nodes = Vec::new();
        for level in &self.levels {
            for first in std::mem::take(&mut places) {
                if !level.contains(&first) {
                    return Err("its index is damaged; it may open without --bbox".into());
                }
                let count = self.fan_out.min(level.end - first) as usize;
                file.seek(SeekFrom::Start(start + first * NODE_BYTES as u64))
                    .map_err(|error| error.to_string())?;
                read_record(file, count * NODE_BYTES, &mut nodes)?;
                let wanted = nodes
                    .chunks(NODE_BYTES)
                    .filter(|node| envelope_of(&points(node)).is_some_and(&wants));
                places.extend(wanted.filter_map(|node| array_at(node, 32)).map(u64::from_le_bytes));
            }
            places.sort_unstable();
            places.dedup();
        }
        Ok(places)
    }
}
