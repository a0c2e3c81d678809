//! Searches the R-tree of a GeoPackage's table by reading its nodes. SQLite's own search gives only
//! the leaves, whereas clusters and the search for large features need the nodes above them.
//!
//! A node is a blob: the height of the tree (in the root only), the number of its cells, and the
//! cells. A cell is a key and a box. The key is that of a child node or, in a leaf, that of a row.

use rusqlite::{Connection, OptionalExtension};

use super::contents::Entry;
use super::keys::Keys;
use super::package::{Package, failed, is_damage};
use crate::features::{Envelope, enclosing};
use crate::formats::error::ReadError;
use crate::formats::gis::bytes::array_at;
use crate::formats::gis::error::Damage;
use crate::formats::gis::source::{Collector, Found, Node, RowIndex, Stop, Windows};
use crate::io::sqlite::quoted;

const ROOT: i64 = 1;
const NODE_HEADER_BYTES: usize = 4;
const CELL_BYTES: usize = 24;
/// This is SQLite's own limit.
const MAX_HEIGHT: u16 = 40;
/// A search reads this many nodes of one level before it goes down to their children.
const NODES_AT_ONCE: usize = 256;
/// Each node on a server may take a request, so no more than this are read for clusters.
const MAX_REMOTE_NODES: usize = 100;
/// The rows in a box are estimated from about this many clusters.
const CLUSTERS_FOR_ESTIMATE: usize = 1000;

pub(super) struct RTree {
    /// The query for one node.
    sql: String,
    /// The number of levels below the root.
    height: u16,
    root: Vec<Cell>,
    /// How many cells a node below the root has on average.
    fan_out: f64,
}

#[derive(Clone, Copy)]
struct Cell {
    key: i64,
    envelope: Envelope,
}

fn cells_of(node: &[u8]) -> impl Iterator<Item = Cell> {
    let count = array_at(node, 2).map_or(0, u16::from_be_bytes);
    let cells = node.get(NODE_HEADER_BYTES..).unwrap_or_default().chunks_exact(CELL_BYTES);
    cells.take(count.into()).filter_map(|cell| {
        let (key, edges) = cell.split_first_chunk()?;
        let edges = edges.as_chunks().0.first_chunk()?;
        let [west, east, south, north] = edges.map(|edge| f32::from_be_bytes(edge).into());
        let envelope = Envelope::new([west, south].into(), [east, north].into());
        Some(Cell { key: i64::from_be_bytes(*key), envelope })
    })
}

impl RTree {
    /// Returns `None` if the table has no R-tree, or an empty one.
    pub fn open(
        database: &Connection,
        entry: &Entry,
        count: u64,
    ) -> rusqlite::Result<Option<Self>> {
        let table = quoted(&format!("rtree_{}_{}_node", entry.name, entry.geometry_column));
        let sql = format!("SELECT data FROM {table} WHERE nodeno = ?");
        let node: Vec<u8> = match database.query_row(&sql, [ROOT], |row| row.get(0)) {
            Err(error) if is_damage(&error) => return Ok(None),
            node => node?,
        };
        let height = array_at(&node, 0).map_or(0, u16::from_be_bytes);
        let root: Vec<_> = cells_of(&node).collect();
        let fan_out = (count as f64 / root.len() as f64).powf(1.0 / f64::from(height.max(1)));
        let is_usable = !root.is_empty() && height <= MAX_HEIGHT;
        Ok(is_usable.then_some(Self { sql, height, root, fan_out: fan_out.max(1.0) }))
    }

    /// The box around all features.
    pub fn envelope(&self) -> Option<Envelope> {
        self.root.iter().fold(None, |all, cell| Some(enclosing(all, cell.envelope)))
    }
}

/// An R-tree while one query reads it.
pub(super) struct Search<'a> {
    pub tree: &'a RTree,
    pub keys: &'a Keys,
    pub package: &'a Package,
    pub database: &'a Connection,
}

impl Search<'_> {
    /// The cells of the nodes that these cells lead to, as far as they overlap `windows`.
    fn children(&self, parents: &[Cell], windows: &Windows) -> Result<Vec<Cell>, ReadError> {
        let mut nodes: Vec<_> = parents.iter().map(|cell| cell.key).collect();
        nodes.sort_unstable();
        self.package.prefetch(&self.tree.sql, &nodes);
        let mut statement = self.database.prepare_cached(&self.tree.sql).map_err(failed)?;
        let mut children = Vec::new();
        for node in nodes {
            let add_cells = |row: &rusqlite::Row| {
                let cells = cells_of(row.get_ref(0)?.as_blob()?);
                children.extend(cells.filter(|cell| windows.overlap(&cell.envelope)));
                Ok(())
            };
            statement
                .query_row([node], add_cells)
                .optional()
                .map_err(failed)?
                .ok_or(Damage::Index)?;
        }
        Ok(children)
    }

    fn root(&self, windows: &Windows) -> Vec<Cell> {
        self.tree.root.iter().filter(|cell| windows.overlap(&cell.envelope)).copied().collect()
    }

    /// About `limit` nodes or fewer that hold all the rows in `windows`. The tree does not say how
    /// many rows lie below a node, so each gets the average of its level.
    pub fn nodes(&self, windows: &Windows, limit: usize) -> Result<Vec<Node>, ReadError> {
        let fan_out = self.tree.fan_out;
        let mut reads_left = if self.package.is_remote() { MAX_REMOTE_NODES } else { usize::MAX };
        let mut nodes = Vec::new();
        let mut cells = self.root(windows);
        for height in (0..=self.tree.height).rev() {
            let room = limit.saturating_sub(nodes.len() + cells.len()) as f64 / fan_out;
            let opened =
                if height > 0 { cells.len().min(room as usize).min(reads_left) } else { 0 };
            reads_left -= opened;
            // The largest boxes say least about where their rows are, so they are opened first.
            let size = |cell: &Cell| cell.envelope.width() + cell.envelope.height();
            cells.sort_unstable_by(|one, other| size(other).total_cmp(&size(one)));
            let count = fan_out.powi(height.into()).ceil() as u64;
            nodes
                .extend(cells[opened..].iter().map(|cell| Node { envelope: cell.envelope, count }));
            cells = self.children(&cells[..opened], windows)?;
        }
        Ok(nodes)
    }

    fn visit(
        &self,
        collector: &mut Collector,
        mut cells: Vec<Cell>,
        height: u16,
        only_large: bool,
        found: Found,
    ) -> Result<(), Stop> {
        collector.pass_over(cells.len())?;
        if only_large {
            cells.retain(|cell| collector.is_large(&cell.envelope));
        }
        if height == 0 {
            for cell in cells {
                if let Some(row) = self.keys.row_of(cell.key) {
                    found(row, collector.is_large(&cell.envelope));
                }
            }
            return Ok(());
        }
        for parents in cells.chunks(NODES_AT_ONCE) {
            collector.pass_over(parents.len())?;
            let children = self.children(parents, collector.windows())?;
            self.visit(collector, children, height - 1, only_large, found)?;
        }
        Ok(())
    }
}

impl RowIndex for Search<'_> {
    fn estimate(&mut self, collector: &Collector) -> Result<u64, Stop> {
        let nodes = self.nodes(collector.windows(), CLUSTERS_FOR_ESTIMATE)?;
        Ok(nodes.iter().fold(0, |sum, node| node.count.saturating_add(sum)))
    }

    fn search(
        &mut self,
        collector: &mut Collector,
        only_large: bool,
        found: Found,
    ) -> Result<(), Stop> {
        let root = self.root(collector.windows());
        self.visit(collector, root, self.tree.height, only_large, found)
    }
}
