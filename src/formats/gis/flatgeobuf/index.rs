//! Searches FlatGeobuf's spatial index, a packed R-tree. Its nodes are stored level by level,
//! starting with the root, and there is one leaf for each feature.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::formats::gis::bytes::{array_at, points, read_record};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::gis::error::{Damage, RecordError};

/// A node is an envelope followed by a `u64`. That is the index of the node's first child or, in a
/// leaf, the byte offset of its feature.
const NODE_BYTES: usize = 40;
const ENVELOPE_BYTES: usize = 32;
/// A larger count can only come from damage, and could overflow the size of the index.
const MAX_FEATURES: u64 = 1 << 48;

pub(super) struct Index {
    /// The range of node indices in each level, starting with the root's level.
    levels: Vec<Range<u64>>,
    /// The maximum number of children of a node.
    fan_out: u64,
}

impl Index {
    /// Computes the shape of the tree. Returns `None` if the header says that there is no index.
    pub fn new(features: u64, fan_out: u16) -> Option<Self> {
        let fan_out = u64::from(fan_out);
        if !(1..MAX_FEATURES).contains(&features) || fan_out < 2 {
            return None;
        }
        let mut sizes = vec![features, features.div_ceil(fan_out)];
        while let Some(&size @ 2..) = sizes.last() {
            sizes.push(size.div_ceil(fan_out));
        }
        let mut levels = Vec::new();
        let mut start = 0;
        for size in sizes.into_iter().rev() {
            levels.push(start..start + size);
            start += size;
        }
        Some(Self { levels, fan_out })
    }

    /// The size of the index in the file.
    pub fn bytes(&self) -> u64 {
        self.levels.last().map_or(0, |leaves| leaves.end) * NODE_BYTES as u64
    }

    /// Returns the offsets of the features whose envelopes `wants` accepts, in file order and
    /// relative to the end of the index. `start` is the offset of the index in the file.
    pub fn search(
        &self,
        file: &mut (impl Read + Seek),
        start: u64,
        wants: impl Fn(Envelope) -> bool,
    ) -> Result<Vec<u64>, RecordError> {
        let mut targets = vec![0];
        let mut nodes = Vec::new();
        for level in &self.levels {
            for first in std::mem::take(&mut targets) {
                // If runs of children could overlap, each node could be read thousands of times.
                if !level.contains(&first) || !(first - level.start).is_multiple_of(self.fan_out) {
                    return Err(Damage::Index.into());
                }
                let count = self.fan_out.min(level.end - first) as usize;
                file.seek(SeekFrom::Start(start + first * NODE_BYTES as u64))?;
                read_record(file, count * NODE_BYTES, &mut nodes)?;
                let wanted = nodes
                    .chunks(NODE_BYTES)
                    .filter(|node| envelope_of(&points(node)).is_some_and(&wants));
                targets.extend(
                    wanted
                        .filter_map(|node| array_at(node, ENVELOPE_BYTES))
                        .map(u64::from_le_bytes),
                );
            }
            targets.sort_unstable();
            targets.dedup();
        }
        Ok(targets)
    }
}
