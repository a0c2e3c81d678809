//! Looks up chunks in the two versions of HDF5's B-trees.
//!
//! The public functions of `hdf5-reader` visit every node of a tree, even to find one chunk. These
//! visit only the nodes on the way, and on a server they fetch those of one level together.

use hdf5_reader::btree_v1::{BTreeV1Key, BTreeV1Node};
use hdf5_reader::btree_v2::BTreeV2Header;
use hdf5_reader::io::Cursor;

use super::entry::Entry;
use super::file::{CHECKSUM_BYTES, File, without_checksum};
use crate::arrays::chunked::indices_in;
use crate::arrays::{ArrayError, Region};

const MAX_DEPTH: usize = 64;

/// Where a node is, and in version 2 also what it holds.
#[derive(Clone, Copy, Default)]
struct Pointer {
    address: u64,
    record_count: usize,
    height: usize,
}

#[derive(Default)]
struct Node {
    entries: Vec<Entry>,
    children: Vec<Pointer>,
    /// For each child but the last, an index that comes after all of its chunks.
    limits: Vec<Vec<usize>>,
}

fn damaged() -> ArrayError {
    ArrayError::damaged("an index of chunks is invalid")
}

/// The place in the grid of chunks of the chunk that starts at an element.
pub(super) fn index_of(element: &[u64], chunk: &[u32]) -> Vec<usize> {
    element.iter().zip(chunk).map(|(&own, &length)| (own / u64::from(length)) as usize).collect()
}

fn find(
    file: &File,
    root: Pointer,
    wanted: &Region,
    read: impl Fn(Pointer) -> Result<Node, ArrayError> + Sync,
) -> Result<Vec<Entry>, ArrayError> {
    let wanted: Vec<_> = indices_in(wanted).collect();
    let mut found = Vec::new();
    // Each node of a level comes with those of the wanted chunks that it may hold.
    let mut level = vec![(root, &wanted[..])];
    for _ in 0..MAX_DEPTH {
        let visits = file.source.read_each(&level, |&(pointer, mut wanted)| {
            let Node { mut entries, children, limits } = read(pointer)?;
            if !limits.is_sorted() || !entries.is_sorted_by(|one, next| one.index < next.index) {
                return Err(damaged());
            }
            entries.retain(|entry| wanted.binary_search(&entry.index).is_ok());
            let mut below = Vec::new();
            for (number, child) in children.into_iter().enumerate() {
                let is_before =
                    |index: &Vec<usize>| limits.get(number).is_none_or(|own| index < own);
                let (own, rest) = wanted.split_at(wanted.partition_point(is_before));
                wanted = rest;
                if !own.is_empty() {
                    below.push((child, own));
                }
            }
            Ok((entries, below))
        })?;
        level.clear();
        for (entries, below) in visits {
            found.extend(entries);
            level.extend(below);
        }
        if level.is_empty() {
            return Ok(found);
        }
    }
    Err(damaged())
}

pub(super) fn find_in_version_1(
    file: &File,
    address: u64,
    chunk: &[u32],
    wanted: &Region,
) -> Result<Vec<Entry>, ArrayError> {
    let root = Pointer { address, ..Pointer::default() };
    find(file, root, wanted, |pointer| node_of_version_1(file, pointer.address, chunk))
}

fn node_of_version_1(file: &File, address: u64, chunk: &[u32]) -> Result<Node, ArrayError> {
    const USUAL_MAX_CHILDREN: usize = 64;
    // A key holds a size, a mask of filters, and one offset more than there are dimensions.
    let key_bytes = 8 + 8 * (chunk.len() + 1);
    let node_bytes =
        |children: usize| 8 + (children + 2) * file.address_bytes() + (children + 1) * key_bytes;
    let mut bytes =
        file.source.metadata_up_to(file.offset_of(address), node_bytes(USUAL_MAX_CHILDREN))?;
    let count = bytes.get(6..8).map_or(0, |count| u16::from_le_bytes([count[0], count[1]]));
    if bytes.len() < node_bytes(count.into()) {
        bytes = file.read(address, node_bytes(count.into()))?;
    }
    let stored = file.parse(|_, offsets, lengths| {
        BTreeV1Node::parse(&mut Cursor::new(&bytes), offsets, lengths, Some(chunk.len() as u32))
    })?;
    let mut node = Node::default();
    for (key, address) in stored.keys.into_iter().zip(stored.children) {
        let BTreeV1Key::RawData { chunk_size, filter_mask, offsets } = key else {
            return Err(damaged());
        };
        if offsets.iter().zip(chunk).any(|(&offset, &length)| offset % u64::from(length) != 0) {
            return Err(damaged());
        }
        let index = index_of(&offsets, chunk);
        if stored.level == 0 {
            let stored_bytes = chunk_size.into();
            node.entries.push(Entry { index, address, stored_bytes, skipped_filters: filter_mask });
            continue;
        }
        if !node.children.is_empty() {
            node.limits.push(index);
        }
        node.children.push(Pointer { address, ..Pointer::default() });
    }
    Ok(node)
}

pub(super) fn find_in_version_2(
    file: &File,
    address: u64,
    wanted: &Region,
) -> Result<Vec<Entry>, ArrayError> {
    let header = file.parse(|storage, offsets, lengths| {
        BTreeV2Header::parse_at_storage(storage, address, offsets, lengths)
    })?;
    if !file.is_defined(header.root_node_address) {
        return Ok(Vec::new());
    }
    let root = Pointer {
        address: header.root_node_address,
        record_count: header.num_records_in_root.into(),
        height: header.depth.into(),
    };
    let tree = Version2::new(file, &header, wanted.len()).ok_or_else(damaged)?;
    find(file, root, wanted, |pointer| tree.node(pointer))
}

/// The sizes of the fields in a tree of version 2, most of which follow from the size of its nodes.
struct Version2<'a> {
    file: &'a File,
    rank: usize,
    record_bytes: usize,
    /// `None` if the chunks are not filtered, so that a record has no size and no mask.
    size_bytes: Option<usize>,
    count_bytes: usize,
    /// The size of a pointer to a node of each height.
    pointer_bytes: Vec<usize>,
}

impl<'a> Version2<'a> {
    const PREFIX_BYTES: usize = 6;
    const MASK_BYTES: usize = 4;

    fn new(file: &'a File, header: &BTreeV2Header, rank: usize) -> Option<Self> {
        const UNFILTERED_CHUNKS: u8 = 10;
        const FILTERED_CHUNKS: u8 = 11;
        let record_bytes = usize::from(header.record_size);
        let extra_bytes = record_bytes.checked_sub(file.address_bytes() + 8 * rank)?;
        let size_bytes = match header.btree_type {
            UNFILTERED_CHUNKS if extra_bytes == 0 => None,
            FILTERED_CHUNKS => Some(extra_bytes.checked_sub(Self::MASK_BYTES)?),
            _ => return None,
        };
        let bytes_for = |count: usize| Some(count.checked_ilog2()? as usize / 8 + 1);
        let room = (header.node_size as usize).checked_sub(Self::PREFIX_BYTES + CHECKSUM_BYTES)?;
        let mut max_below = room.checked_div(record_bytes)?;
        let count_bytes = bytes_for(max_below)?;
        let mut pointer_bytes = vec![file.address_bytes() + count_bytes];
        // A pointer to an inner node also counts all records below that.
        for height in 1..usize::from(header.depth) {
            let pointer = pointer_bytes[height - 1];
            let max_own = room.checked_sub(pointer)? / (record_bytes + pointer);
            max_below = max_below.checked_mul(max_own + 1)?.checked_add(max_own)?;
            pointer_bytes.push(pointer_bytes[0] + bytes_for(max_below)?);
        }
        Some(Self { file, rank, record_bytes, size_bytes, count_bytes, pointer_bytes })
    }

    fn node(&self, Pointer { address, record_count, height }: Pointer) -> Result<Node, ArrayError> {
        let address_size = self.file.superblock.offset_size;
        let pointer_bytes = height.checked_sub(1).map_or(0, |below| self.pointer_bytes[below]);
        let length = record_count * (self.record_bytes + pointer_bytes) + pointer_bytes;
        let bytes = self.file.read(address, Self::PREFIX_BYTES + length + CHECKSUM_BYTES)?;
        let mut cursor = Cursor::new(&without_checksum(&bytes)?[Self::PREFIX_BYTES..]);
        let mut node = Node::default();
        for _ in 0..record_count {
            let address = cursor.read_offset(address_size)?;
            let (stored_bytes, skipped_filters) = match self.size_bytes {
                Some(size_bytes) => (cursor.read_uvar(size_bytes)?, cursor.read_u32_le()?),
                None => (0, 0),
            };
            let index = (0..self.rank).map(|_| cursor.read_u64_le().map(|own| own as usize));
            let index = index.collect::<Result<_, _>>()?;
            node.entries.push(Entry { index, address, stored_bytes, skipped_filters });
        }
        if height > 0 {
            node.limits = node.entries.iter().map(|entry| entry.index.clone()).collect();
            for _ in 0..=record_count {
                let mut pointer = Cursor::new(cursor.read_bytes(pointer_bytes)?);
                let address = pointer.read_offset(address_size)?;
                let record_count = pointer.read_uvar(self.count_bytes)? as usize;
                node.children.push(Pointer { address, record_count, height: height - 1 });
            }
        }
        Ok(node)
    }
}
