//! Searches FlatGeobuf's spatial index, a packed R-tree. Its nodes are stored level by level,
//! starting with the root, and there is one leaf for each feature, in the order of the features.
//!
//! Every node but the last of its level is full, so a node's place says where its children are and
//! which rows lie below it. The offsets in inner nodes are therefore never read.

use std::ops::Range;

use crate::features::Envelope;
use crate::features::source::TOP_LEVEL;
use crate::formats::gis::bytes::{array_at, envelope_in};
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::gis::pieces::Pieces;
use crate::formats::gis::source::{Collector, Node, Stop, Windows, merged};

/// A node is an envelope followed by a `u64`, which in a leaf is the byte offset of its feature.
const NODE_BYTES: usize = 40;
const ENVELOPE_BYTES: usize = 32;
/// A larger count can only come from damage, and could overflow the size of the index.
const MAX_FEATURES: u64 = 1 << 48;
/// A search goes down a level whenever it has found this many nodes, which bounds its memory.
const NODES_AT_ONCE: usize = 8192;
/// A sample goes straight to its leaves from a node that holds no more of its rows than this.
const MAX_ROWS_TO_JUMP_TO: u64 = 16;
/// For clusters, up to this many times as many nodes as were asked for are read, and then merged.
const MAX_NODES_PER_CLUSTER: usize = 2;

pub(super) struct Tree {
    /// The first level is the root's, and the last is that of the leaves.
    levels: Vec<Level>,
    /// The maximum number of children of a node.
    fan_out: u64,
    /// The offset in the file at which the tree ends and the features start.
    pub end: u64,
}

#[derive(Clone, Copy)]
struct Level {
    /// The offset in the file of the level's first node.
    start: u64,
    node_count: u64,
    rows_per_node: u64,
}

impl Level {
    fn offset_of(self, node: u64) -> u64 {
        self.start + node * NODE_BYTES as u64
    }
}

/// A feature that a search has found.
pub(super) struct Leaf {
    pub row: u64,
    /// Where it is in the file. The range is empty if only its start is known.
    pub bytes: Range<u64>,
}

pub(super) type TakeLeaves<'a> = &'a mut dyn FnMut(&mut Collector, &[Leaf]) -> Result<(), Stop>;

impl Tree {
    /// Computes the shape of the tree that starts at the offset `start`. Returns `None` if the header
    /// says that there is no index.
    pub fn new(features: u64, fan_out: u16, start: u64) -> Option<Self> {
        let fan_out = u64::from(fan_out);
        if !(1..MAX_FEATURES).contains(&features) || fan_out < 2 {
            return None;
        }
        let mut sizes = vec![features, features.div_ceil(fan_out)];
        while let Some(&size @ 2..) = sizes.last() {
            sizes.push(size.div_ceil(fan_out));
        }
        let mut levels = Vec::new();
        let mut end = start;
        for (height, node_count) in sizes.into_iter().enumerate().rev() {
            let rows_per_node = fan_out.saturating_pow(height as u32);
            let level = Level { start: end, node_count, rows_per_node };
            end = level.offset_of(node_count);
            levels.push(level);
        }
        Some(Self { levels, fan_out, end })
    }

    fn leaves(&self) -> Level {
        self.levels[self.levels.len() - 1]
    }

    fn rows_below(&self, level: Level, node: u64) -> Range<u64> {
        let first = node * level.rows_per_node;
        first..first.saturating_add(level.rows_per_node).min(self.leaves().node_count)
    }

    fn children(&self, depth: usize, node: u64) -> Range<u64> {
        node * self.fan_out..((node + 1) * self.fan_out).min(self.levels[depth + 1].node_count)
    }

    /// The box around all features.
    pub fn envelope(&self, file: &mut Pieces) -> Result<Option<Envelope>, RecordError> {
        Ok(envelope_in(file.get(self.levels[0].start, ENVELOPE_BYTES)?))
    }

    fn feature_offset(&self, file: &mut Pieces, row: u64) -> Result<u64, RecordError> {
        let offset = file.array(self.leaves().offset_of(row) + ENVELOPE_BYTES as u64)?;
        Ok(self.end.saturating_add(u64::from_le_bytes(offset)))
    }

    /// How many of the features start within a file of this length.
    pub fn rows_within(&self, file: &mut Pieces, length: u64) -> Result<u64, RecordError> {
        let mut unsure = 0..self.leaves().node_count;
        // In a whole file, the first look settles it.
        let mut row = unsure.end - 1;
        while !unsure.is_empty() {
            if self.feature_offset(file, row)? < length {
                unsure.start = row + 1;
            } else {
                unsure.end = row;
            }
            row = unsure.start.midpoint(unsure.end);
        }
        Ok(unsure.start)
    }

    /// About `limit` nodes or fewer that hold all the rows in `windows`.
    pub fn nodes(
        &self,
        file: &mut Pieces,
        windows: &Windows,
        limit: usize,
    ) -> Result<Vec<Node>, RecordError> {
        let mut candidates = vec![0];
        let mut nodes = Vec::new();
        for (depth, &level) in self.levels.iter().enumerate() {
            plan(file, level, &candidates, NODE_BYTES);
            nodes.clear();
            let mut found = Vec::new();
            for index in candidates {
                let envelope = envelope_at(file, level, index)?;
                if windows.overlap(&envelope) {
                    let rows = self.rows_below(level, index);
                    nodes.push(Node { envelope, count: rows.end - rows.start });
                    found.push(index);
                }
            }
            let child_count = found.len().saturating_mul(self.fan_out as usize);
            let is_too_many = child_count > limit.saturating_mul(MAX_NODES_PER_CLUSTER);
            if depth + 1 == self.levels.len() || is_too_many {
                break;
            }
            candidates = found.into_iter().flat_map(|node| self.children(depth, node)).collect();
        }
        Ok(merged(nodes, limit))
    }
}

fn plan(file: &mut Pieces, level: Level, nodes: &[u64], bytes_each: usize) {
    let offsets = nodes.iter().map(|&node| level.offset_of(node));
    file.plan(offsets.map(|offset| offset..offset + bytes_each as u64));
}

fn envelope_at(file: &mut Pieces, level: Level, node: u64) -> Result<Envelope, RecordError> {
    Ok(envelope_in(file.get(level.offset_of(node), ENVELOPE_BYTES)?).ok_or(Damage::Index)?)
}

/// Finds the features that one query wants.
pub(super) struct Search<'a> {
    pub tree: &'a Tree,
    pub file: Pieces<'a>,
    pub rows: Range<u64>,
    /// Whether all features are points, so that none can be large.
    pub has_only_points: bool,
    pub take: TakeLeaves<'a>,
}

impl Search<'_> {
    pub fn run(mut self, collector: &mut Collector) -> Result<(), Stop> {
        self.visit(collector, 0, &[0])
    }

    /// Searches below these nodes of one level, which are in ascending order.
    fn visit(
        &mut self,
        collector: &mut Collector,
        depth: usize,
        nodes: &[u64],
    ) -> Result<(), Stop> {
        let tree = self.tree;
        if depth + 1 == tree.levels.len() {
            return self.visit_leaves(collector, nodes);
        }
        let level = tree.levels[depth];
        let thinning = collector.query().thinning;
        let seeks_large = !self.has_only_points && thinning.picks_level(TOP_LEVEL);
        let may_jump =
            thinning.level > 0 && level.rows_per_node >> thinning.level <= MAX_ROWS_TO_JUMP_TO;
        let mut children = Vec::new();
        let mut leaves = Vec::new();
        for (node, envelope) in self.overlapping(collector, level, nodes)? {
            let below = tree.rows_below(level, node);
            let rows = below.start.max(self.rows.start)..below.end.min(self.rows.end);
            if rows.is_empty() {
                continue;
            }
            if may_jump && !(seeks_large && collector.is_large(&envelope)) {
                leaves.extend(thinning.rows_in(rows));
            } else {
                children.extend(tree.children(depth, node));
            }
            if leaves.len() >= NODES_AT_ONCE {
                self.visit_leaves(collector, &std::mem::take(&mut leaves))?;
            }
            if children.len() >= NODES_AT_ONCE {
                self.visit(collector, depth + 1, &std::mem::take(&mut children))?;
            }
        }
        self.visit_leaves(collector, &leaves)?;
        if children.is_empty() { Ok(()) } else { self.visit(collector, depth + 1, &children) }
    }

    fn overlapping(
        &mut self,
        collector: &mut Collector,
        level: Level,
        nodes: &[u64],
    ) -> Result<Vec<(u64, Envelope)>, Stop> {
        plan(&mut self.file, level, nodes, NODE_BYTES);
        let mut found = Vec::new();
        for &node in nodes {
            let envelope = envelope_at(&mut self.file, level, node)?;
            if collector.windows().overlap(&envelope) {
                found.push((node, envelope));
            }
            collector.pass_over(1)?;
        }
        Ok(found)
    }

    fn visit_leaves(&mut self, collector: &mut Collector, rows: &[u64]) -> Result<(), Stop> {
        let level = self.tree.leaves();
        // The leaf after a feature's own says where the feature ends.
        plan(&mut self.file, level, rows, 2 * NODE_BYTES);
        let mut leaves = Vec::new();
        for &row in rows {
            collector.pass_over(1)?;
            let count = if row + 1 < level.node_count { 2 } else { 1 };
            let nodes = self.file.get(level.offset_of(row), count * NODE_BYTES)?;
            let envelope = envelope_in(nodes).ok_or(Damage::Index)?;
            let is_wanted = self.rows.contains(&row)
                && collector.windows().overlap(&envelope)
                && collector.query().picks(row, collector.is_large(&envelope));
            let offset = |node: usize| {
                let offset = array_at(nodes, node * NODE_BYTES + ENVELOPE_BYTES)?;
                Some(self.tree.end.saturating_add(u64::from_le_bytes(offset)))
            };
            if is_wanted && let Some(start) = offset(0) {
                leaves.push(Leaf { row, bytes: start..offset(1).unwrap_or(start) });
            }
        }
        (self.take)(collector, &leaves)
    }
}
