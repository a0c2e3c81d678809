//! Lists the members of a group.

use hdf5_reader::btree_v1::collect_btree_v1_leaves_storage;
use hdf5_reader::btree_v2::BTreeV2Record;
use hdf5_reader::io::Cursor;
use hdf5_reader::local_heap::LocalHeap;
use hdf5_reader::messages::link::{self, LinkTarget};
use hdf5_reader::messages::{
    MSG_LINK, MSG_LINK_INFO, MSG_SYMBOL_TABLE, link_info, symbol_table_msg,
};
use hdf5_reader::symbol_table::SymbolTableNode;

use super::file::File;
use super::object::Object;
use crate::arrays::ArrayError;
use crate::arrays::netcdf::elements::text_of;
use crate::arrays::netcdf::source::MAX_METADATA_BYTES;

pub(super) struct Link {
    pub name: String,
    /// `None` if the link leads to another file.
    pub address: Option<u64>,
}

/// The links in the order of their creation if that is known, and otherwise by name. Soft links are
/// left out, because what they lead to is listed under its own name.
pub(super) fn of_group(file: &File, group: &Object) -> Result<Vec<Link>, ArrayError> {
    if let Some(table) = group.find(MSG_SYMBOL_TABLE) {
        return in_symbol_table(file, table);
    }
    let in_header = group.messages.iter().filter(|message| message.kind == MSG_LINK);
    let mut messages: Vec<_> = in_header.map(|message| message.bytes.clone()).collect();
    if let Some(info) = group.find(MSG_LINK_INFO) {
        let info = file.message(info, link_info::parse)?;
        if file.is_defined(info.fractal_heap_address) {
            let id_of = |record| match record {
                BTreeV2Record::LinkNameHash { heap_id, .. } => Some(heap_id),
                _ => None,
            };
            let records = file.records(info.btree_name_index_address)?;
            let ids: Vec<_> = records.into_iter().filter_map(id_of).collect();
            messages.extend(file.heap_objects(info.fractal_heap_address, &ids)?);
        }
    }
    let links = messages.iter().map(|bytes| file.message(bytes, link::parse));
    let mut links = links.collect::<Result<Vec<_>, _>>()?;
    links.sort_by_cached_key(|link| (link.creation_order, link.name.clone()));
    let links = links.into_iter().filter_map(|link| match link.target {
        LinkTarget::Hard { address } => Some(Link { name: link.name, address: Some(address) }),
        LinkTarget::External { .. } => Some(Link { name: link.name, address: None }),
        LinkTarget::Soft { .. } => None,
    });
    Ok(links.collect())
}

/// The older kind of group: a B-tree leads to nodes of entries, whose names are in a heap.
fn in_symbol_table(file: &File, message: &[u8]) -> Result<Vec<Link>, ArrayError> {
    const NODE_PREFIX_BYTES: usize = 8;
    const ENTRY_BYTES_WITHOUT_ADDRESSES: usize = 24;
    let damaged = || ArrayError::damaged("the names in a group are invalid");
    let table = file.message(message, symbol_table_msg::parse)?;
    let heap = file.parse(|storage, offsets, lengths| {
        LocalHeap::parse_at_storage(storage, table.heap_address, offsets, lengths)
    })?;
    let names = file.read(heap.data_segment_address, heap.data_segment_size as usize)?;
    let leaves = file.parse(|storage, offsets, lengths| {
        let root = table.btree_address;
        collect_btree_v1_leaves_storage(storage, root, offsets, lengths, None, &[], None)
    })?;
    let entry_bytes = ENTRY_BYTES_WITHOUT_ADDRESSES + 2 * file.address_bytes();
    let mut total_bytes = 0;
    let mut links = Vec::new();
    for (_, address) in leaves {
        let prefix = file.read(address, NODE_PREFIX_BYTES)?;
        let count = usize::from(u16::from_le_bytes([prefix[6], prefix[7]]));
        let bytes = file.read(address, NODE_PREFIX_BYTES + count * entry_bytes)?;
        let node = file.parse(|_, offsets, lengths| {
            SymbolTableNode::parse(&mut Cursor::new(&bytes), offsets, lengths)
        })?;
        for entry in node.entries {
            let name = text_of(names.get(entry.link_name_offset as usize..).ok_or_else(damaged)?);
            total_bytes += entry_bytes + name.len();
            if total_bytes > MAX_METADATA_BYTES {
                return Err(damaged());
            }
            if file.is_defined(entry.object_header_address) {
                links.push(Link { name, address: Some(entry.object_header_address) });
            }
        }
    }
    Ok(links)
}
