//! Searches a Shapefile's spatial index, the `.qix` file that GDAL, QGIS and MapServer write.
//!
//! It is a quadtree in which each row is listed by the smallest node that contains its shape. Nodes
//! are stored depth first: the size of the node's subtrees, its envelope, the number of its rows, the
//! rows, and the number of its children. The subtrees follow, so they can be skipped in one step.

use std::collections::VecDeque;
use std::ops::Range;

use crate::features::Envelope;
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::gis::pieces::{Pieces, RecordFile};
use crate::formats::gis::source::{Collector, Found, Node, RowIndex, Stop, Windows};

const HEADER_BYTES: u64 = 16;
const COUNT_OFFSET: u64 = 8;
const NUMBER_BYTES: u64 = 4;
const ENVELOPE_BYTES: u64 = 32;
/// The size of a node without its rows.
const NODE_BYTES: u64 = ENVELOPE_BYTES + 3 * NUMBER_BYTES;
/// Each node on a server may take a request, so no more than this are opened for clusters.
const MAX_REMOTE_NODES: usize = 16;
/// The rows in a box are estimated from about this many nodes.
const NODES_FOR_ESTIMATE: usize = 200;

pub(super) struct Quadtree {
    file: RecordFile,
    is_little_endian: bool,
    row_count: u64,
}

struct Branch {
    envelope: Envelope,
    /// Where the numbers of its own rows are.
    rows: Range<u64>,
    subtrees: Range<u64>,
}

impl Branch {
    fn own_count(&self) -> u64 {
        (self.rows.end - self.rows.start) / NUMBER_BYTES
    }

    /// Its subtrees have room for no more rows than this.
    fn max_count(&self) -> u64 {
        self.own_count() + (self.subtrees.end - self.subtrees.start) / NUMBER_BYTES
    }
}

impl Quadtree {
    /// Fails unless the file is a whole index of this many rows.
    pub fn open(file: RecordFile, row_count: u64) -> Result<Self, RecordError> {
        // The signature is followed by the byte order and the version.
        let [b'S', b'Q', b'T', order @ (1 | 2), 1] = file.lookups().array(0)? else {
            return Err(Damage::Index.into());
        };
        let tree = Self { file, is_little_endian: order == 1, row_count };
        let mut search = tree.search();
        search.branch_at(HEADER_BYTES)?;
        let is_current = search.number_at(COUNT_OFFSET)? == row_count;
        if is_current { Ok(tree) } else { Err(Damage::Index.into()) }
    }

    pub fn search(&self) -> Search<'_> {
        Search { tree: self, file: self.file.lookups() }
    }
}

/// A quadtree while one query reads it.
pub(super) struct Search<'a> {
    tree: &'a Quadtree,
    file: Pieces<'a>,
}

impl Search<'_> {
    fn little_endian_at<const N: usize>(&mut self, offset: u64) -> Result<[u8; N], RecordError> {
        let mut bytes = self.file.array(offset)?;
        if !self.tree.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn number_at(&mut self, offset: u64) -> Result<u64, RecordError> {
        Ok(u32::from_le_bytes(self.little_endian_at(offset)?).into())
    }

    fn branch_at(&mut self, offset: u64) -> Result<Branch, RecordError> {
        let subtree_bytes = self.number_at(offset)?;
        let mut edges = [0.0; 4];
        for (edge, offset) in
            edges.iter_mut().zip((offset + NUMBER_BYTES..).step_by(size_of::<f64>()))
        {
            *edge = f64::from_le_bytes(self.little_endian_at(offset)?);
        }
        let [west, south, east, north] = edges;
        let own_bytes = self.number_at(offset + NUMBER_BYTES + ENVELOPE_BYTES)? * NUMBER_BYTES;
        let end = offset + NODE_BYTES + own_bytes;
        if end + subtree_bytes > self.tree.file.length() {
            return Err(Damage::Index.into());
        }
        Ok(Branch {
            envelope: Envelope::new([west, south].into(), [east, north].into()),
            rows: end - NUMBER_BYTES - own_bytes..end - NUMBER_BYTES,
            subtrees: end..end + subtree_bytes,
        })
    }

    /// Opens the nodes in `windows` from the root down, until there are about `limit`. A node that
    /// has been opened is listed with its own rows alone.
    fn frontier(&mut self, windows: &Windows, limit: usize) -> Result<Vec<Branch>, RecordError> {
        let mut openings_left =
            if self.tree.file.is_remote() { MAX_REMOTE_NODES } else { usize::MAX };
        let mut listed = Vec::new();
        let mut queue = VecDeque::from([self.branch_at(HEADER_BYTES)?]);
        while let Some(mut branch) = queue.pop_front() {
            if !windows.overlap(&branch.envelope) {
                continue;
            }
            if listed.len() + queue.len() < limit && openings_left > 0 {
                openings_left -= 1;
                while !branch.subtrees.is_empty() {
                    let child = self.branch_at(branch.subtrees.start)?;
                    // Subtrees that overlap would have the same nodes listed again and again.
                    if child.subtrees.end > branch.subtrees.end {
                        return Err(Damage::Index.into());
                    }
                    branch.subtrees.start = child.subtrees.end;
                    queue.push_back(child);
                }
            }
            if branch.max_count() > 0 {
                listed.push(branch);
            }
        }
        Ok(listed)
    }

    /// About `limit` nodes or fewer that hold all the rows in `windows`.
    pub fn nodes(&mut self, windows: &Windows, limit: usize) -> Result<Vec<Node>, RecordError> {
        let mut branches = self.frontier(windows, limit)?;
        branches.sort_unstable_by_key(|branch| branch.rows.start);
        let node =
            |branch: Branch| Ok(Node { envelope: branch.envelope, count: self.count(&branch)? });
        branches.into_iter().map(node).collect()
    }

    /// The number of rows in and below a node. On a server, an upper bound has to do.
    fn count(&mut self, branch: &Branch) -> Result<u64, RecordError> {
        if self.tree.file.is_remote() {
            return Ok(branch.max_count().min(self.tree.row_count));
        }
        let mut count = branch.own_count();
        let mut offset = branch.subtrees.start;
        while offset < branch.subtrees.end {
            let own_count = self.number_at(offset + NUMBER_BYTES + ENVELOPE_BYTES)?;
            count += own_count;
            offset += NODE_BYTES + own_count * NUMBER_BYTES;
        }
        Ok(count)
    }
}

impl RowIndex for Search<'_> {
    fn estimate(&mut self, collector: &Collector) -> Result<u64, Stop> {
        let branches = self.frontier(collector.windows(), NODES_FOR_ESTIMATE)?;
        let most: u64 = branches.iter().map(Branch::max_count).sum();
        let most_in_file = self.tree.file.length() / NUMBER_BYTES;
        Ok(most.saturating_mul(self.tree.row_count) / most_in_file)
    }

    fn search(
        &mut self,
        collector: &mut Collector,
        only_large: bool,
        found: Found,
    ) -> Result<(), Stop> {
        let mut offset = HEADER_BYTES;
        let end = self.branch_at(offset)?.subtrees.end;
        while offset < end {
            let branch = self.branch_at(offset)?;
            let is_large = collector.is_large(&branch.envelope);
            offset = branch.subtrees.end;
            if collector.windows().overlap(&branch.envelope) && (is_large || !only_large) {
                offset = branch.subtrees.start;
                for entry in branch.rows.step_by(NUMBER_BYTES as usize) {
                    let row = self.number_at(entry)?;
                    if row < self.tree.row_count {
                        found(row, is_large);
                    }
                    collector.pass_over(1)?;
                }
            }
            collector.pass_over(1)?;
        }
        Ok(())
    }
}
