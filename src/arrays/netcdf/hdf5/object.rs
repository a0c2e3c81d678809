//! [`Object`]: the header of a group or a dataset, as a list of messages that are not parsed yet.

use std::collections::HashSet;

use hdf5_reader::io::Cursor;
use hdf5_reader::messages::shared::{self, SharedMessage};
use hdf5_reader::messages::{
    MSG_CONTINUATION, MSG_DATATYPE, MSG_FILL_VALUE, MSG_FILL_VALUE_OLD, MSG_NIL, MSG_SHARED_TABLE,
};

use super::file::{CHECKSUM_BYTES, File, without_checksum};
use crate::arrays::ArrayError;
use crate::arrays::netcdf::source::MAX_METADATA_BYTES;

/// The flag of a message that only says where the real one is.
pub(super) const SHARED_FLAG: u8 = 0x02;
const SIGNATURE_BYTES: usize = 4;
const VERSION_1_PREFIX_BYTES: usize = 16;
const MAX_PREFIX_BYTES: usize = 34;
// The flags of a header of version 2.
const SIZE_WIDTH_BITS: u8 = 0x03;
const HAS_CREATION_ORDER: u8 = 0x04;
const HAS_ATTRIBUTE_LIMITS: u8 = 0x10;
const HAS_TIMES: u8 = 0x20;

pub(super) struct Message {
    pub kind: u16,
    pub creation_order: u32,
    pub bytes: Vec<u8>,
    is_shared: bool,
}

pub(super) struct Object {
    pub messages: Vec<Message>,
}

fn damaged() -> ArrayError {
    ArrayError::damaged("the header of a group or a variable is invalid")
}

impl Object {
    pub fn read(file: &File, address: u64) -> Result<Self, ArrayError> {
        let mut object = Self::read_own(file, address)?;
        for message in object.messages.iter_mut().filter(|message| message.is_shared) {
            message.bytes = shared_message(file, message.kind, &message.bytes)?;
        }
        Ok(object)
    }

    pub fn find(&self, kind: u16) -> Option<&[u8]> {
        self.messages.iter().find(|message| message.kind == kind).map(|own| &own.bytes[..])
    }

    pub fn require(&self, kind: u16) -> Result<&[u8], ArrayError> {
        self.find(kind).ok_or_else(damaged)
    }

    /// Reads the header without following its shared messages.
    fn read_own(file: &File, address: u64) -> Result<Self, ArrayError> {
        let mut object = Self { messages: Vec::new() };
        let flags = object.add_first_block(file, address)?;
        let mut seen = HashSet::new();
        let mut total_bytes = 0_usize;
        let mut next = 0;
        while let Some(message) = object.messages.get(next) {
            next += 1;
            if message.kind != MSG_CONTINUATION {
                continue;
            }
            let mut cursor = Cursor::new(&message.bytes);
            let address = cursor.read_offset(file.superblock.offset_size)?;
            let length = cursor.read_length(file.superblock.length_size)? as usize;
            total_bytes = total_bytes.saturating_add(length);
            if !seen.insert(address) || total_bytes > MAX_METADATA_BYTES {
                return Err(damaged());
            }
            let block = file.read(address, length)?;
            let messages = match flags {
                Some(_) => without_checksum(&block)?.strip_prefix(b"OCHK").ok_or_else(damaged)?,
                None => &block,
            };
            object.add_messages(messages, flags)?;
        }
        Ok(object)
    }

    /// Returns the flags of the header. One of version 1 has none.
    fn add_first_block(&mut self, file: &File, address: u64) -> Result<Option<u8>, ArrayError> {
        let offset = file.offset_of(address);
        file.source.check_range(offset, VERSION_1_PREFIX_BYTES)?;
        let prefix = file.source.metadata_up_to(offset, MAX_PREFIX_BYTES)?;
        let mut cursor = Cursor::new(&prefix);
        match prefix[..] {
            [1, ..] => {
                cursor.skip(8)?;
                let length = VERSION_1_PREFIX_BYTES.saturating_add(cursor.read_u32_le()? as usize);
                self.add_messages(&file.read(address, length)?[VERSION_1_PREFIX_BYTES..], None)?;
                Ok(None)
            }
            [b'O', b'H', b'D', b'R', 2, flags, ..] => {
                cursor.skip(SIGNATURE_BYTES + 2)?;
                cursor.skip(if flags & HAS_TIMES == 0 { 0 } else { 16 })?;
                cursor.skip(if flags & HAS_ATTRIBUTE_LIMITS == 0 { 0 } else { 4 })?;
                let length = cursor.read_uvar(1 << (flags & SIZE_WIDTH_BITS))? as usize;
                let start = cursor.position() as usize;
                let block = file.read(address, length.saturating_add(start + CHECKSUM_BYTES))?;
                self.add_messages(&without_checksum(&block)?[start..], Some(flags))?;
                Ok(Some(flags))
            }
            _ => Err(damaged()),
        }
    }

    fn add_messages(&mut self, block: &[u8], header_flags: Option<u8>) -> Result<(), ArrayError> {
        let has_order = header_flags.is_some_and(|flags| flags & HAS_CREATION_ORDER != 0);
        let (kind_bytes, reserved_bytes) = if header_flags.is_some() { (1, 0) } else { (2, 3) };
        let prefix_bytes = kind_bytes + 3 + reserved_bytes + 2 * usize::from(has_order);
        let mut cursor = Cursor::new(block);
        // A block may end with a gap that is too small for a message.
        while cursor.remaining() >= prefix_bytes as u64 {
            let kind = cursor.read_uvar(kind_bytes)? as u16;
            let length = cursor.read_u16_le()?;
            let is_shared = cursor.read_u8()? & SHARED_FLAG != 0;
            cursor.skip(reserved_bytes)?;
            let creation_order = if has_order { cursor.read_u16_le()?.into() } else { 0 };
            let bytes = cursor.read_bytes(length.into())?;
            if kind != MSG_NIL {
                self.messages.push(Message {
                    kind,
                    creation_order,
                    bytes: bytes.into(),
                    is_shared,
                });
            }
        }
        Ok(())
    }
}

/// Follows a reference to a message that several objects share, such as a named type.
pub(super) fn shared_message(file: &File, kind: u16, bytes: &[u8]) -> Result<Vec<u8>, ArrayError> {
    let reference = file.parse(|_, offsets, lengths| {
        shared::parse(&mut Cursor::new(bytes), kind, offsets, lengths, bytes.len())
    })?;
    match reference {
        SharedMessage::SharedInOhdr { address, .. } if kind == MSG_DATATYPE => {
            let messages = Object::read_own(file, address)?.messages;
            let message = messages.into_iter().find(|own| own.kind == kind && !own.is_shared);
            Ok(message.ok_or_else(damaged)?.bytes)
        }
        SharedMessage::SharedInOhdr { .. } => Err(damaged()),
        SharedMessage::SharedInSohm { heap_id, .. } => message_in_shared_heap(file, kind, heap_id),
    }
}

/// A table says which heap holds the shared messages of each kind.
pub(super) fn message_in_shared_heap(
    file: &File,
    kind: u16,
    id: Vec<u8>,
) -> Result<Vec<u8>, ArrayError> {
    const BYTES_BEFORE_ADDRESSES: usize = 14;
    let extension = Object::read_own(file, file.superblock.extension_address.ok_or_else(damaged)?)?;
    // The crate's parser of this message expects reserved bytes, which it does not have.
    let mut cursor = Cursor::new(extension.require(MSG_SHARED_TABLE)?);
    cursor.skip(1)?;
    let table_address = cursor.read_offset(file.superblock.offset_size)?;
    let row_count = usize::from(cursor.read_u8()?);
    let row_bytes = BYTES_BEFORE_ADDRESSES + 2 * file.address_bytes();
    let length = SIGNATURE_BYTES + row_count * row_bytes + CHECKSUM_BYTES;
    let bytes = file.read(table_address, length)?;
    let mut rows = without_checksum(&bytes)?[SIGNATURE_BYTES..].chunks_exact(row_bytes);
    let kind = if kind == MSG_FILL_VALUE_OLD { MSG_FILL_VALUE } else { kind };
    let holds_kind = |row: &&[u8]| {
        let kinds = u16::from_le_bytes([row[2], row[3]]);
        kinds.unbounded_shr(kind.into()) & 1 == 1
    };
    let row = rows.find(holds_kind).ok_or_else(damaged)?;
    let mut last_field = Cursor::new(&row[row_bytes - file.address_bytes()..]);
    let heap = last_field.read_offset(file.superblock.offset_size)?;
    file.heap_objects(heap, &[id])?.pop().ok_or_else(damaged)
}
