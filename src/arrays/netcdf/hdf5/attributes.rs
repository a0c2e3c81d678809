//! Reads the attributes of an object, and sets aside those with which NetCDF-4 keeps its books.

use hdf5_reader::btree_v2::BTreeV2Record;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::{
    MSG_ATTRIBUTE, MSG_ATTRIBUTE_INFO, MSG_DATASPACE, MSG_DATATYPE, attribute_info, dataspace,
};

use super::datatype::{Class, Datatype};
use super::file::File;
use super::object::{Object, SHARED_FLAG, message_in_shared_heap, shared_message};
use crate::arrays::netcdf::check_attribute_count;
use crate::arrays::netcdf::elements::text_of;
use crate::arrays::netcdf::source::MAX_METADATA_BYTES;
use crate::arrays::{ArrayError, Attribute, Attributes};

const ONLY_DIMENSION: &str = "This is a netCDF dimension but not a netCDF variable";

#[derive(Default)]
pub(super) struct Annotations {
    /// The attributes that are meant for the user.
    pub attributes: Attributes,
    /// Whether this is the root group of a file that a NetCDF library wrote.
    pub is_netcdf: bool,
    /// Whether the dataset is a dimension scale, which gives its name to a dimension.
    pub is_scale: bool,
    /// Whether the scale has no values, and so is no variable.
    pub is_only_dimension: bool,
    /// The number by which NetCDF knows the dimension of this scale.
    pub dimension_id: Option<i64>,
    /// Such a number for each dimension of the dataset.
    pub dimension_ids: Vec<i64>,
    /// The address of the scale of each dimension.
    pub scales: Vec<Option<u64>>,
    /// `_FillValue` as it is stored.
    pub fill: Option<Vec<u8>>,
}

struct Stored {
    name: String,
    datatype: Datatype,
    bytes: Vec<u8>,
}

impl Annotations {
    pub fn read(file: &File, object: &Object) -> Result<Self, ArrayError> {
        let messages = messages_of(file, object)?;
        let all = messages.iter().map(|message| Stored::parse(file, message));
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let is_scale = match all.iter().find(|stored| stored.name == "CLASS") {
            Some(class) => class.value(file)? == Some(Attribute::Text("DIMENSION_SCALE".into())),
            None => false,
        };
        let mut own = Self { is_scale, ..Self::default() };
        for stored in all {
            match (&stored.name[..], stored.value(file)?) {
                ("_NCProperties" | "_nc3_strict", _) => own.is_netcdf = true,
                ("CLASS", _) if is_scale => {}
                ("NAME", Some(Attribute::Text(name))) if is_scale => {
                    own.is_only_dimension = name.starts_with(ONLY_DIMENSION);
                }
                ("DIMENSION_LIST", None) => own.scales = stored.scales(file)?,
                ("_Netcdf4Dimid", Some(Attribute::Numbers(_, ids))) => {
                    own.dimension_id = ids.first().map(|&id| id as i64);
                }
                ("_Netcdf4Coordinates", Some(Attribute::Numbers(_, ids))) => {
                    own.dimension_ids = ids.iter().map(|&id| id as i64).collect();
                }
                (name, Some(value)) => own.attributes.set(name, value),
                (_, None) => {}
            }
            if stored.name == "_FillValue" {
                own.fill = Some(stored.bytes);
            }
        }
        Ok(own)
    }
}

/// The attribute messages in the order of their creation. A few are in the header, and many in a heap.
fn messages_of(file: &File, object: &Object) -> Result<Vec<Vec<u8>>, ArrayError> {
    let in_header = object.messages.iter().filter(|message| message.kind == MSG_ATTRIBUTE);
    let mut messages: Vec<_> =
        in_header.map(|own| (own.creation_order, own.bytes.clone())).collect();
    let info = object.find(MSG_ATTRIBUTE_INFO).map(|own| file.message(own, attribute_info::parse));
    if let Some(info) = info.transpose()?.filter(|info| file.is_defined(info.fractal_heap_address))
    {
        let records = file.records(info.btree_name_index_address)?;
        check_attribute_count(records.len())?;
        let mut orders = Vec::new();
        let mut ids = Vec::new();
        for record in records {
            let BTreeV2Record::AttributeNameHash { flags, creation_order, heap_id, .. } = record
            else {
                return Err(ArrayError::damaged("an index of attributes is of the wrong kind"));
            };
            if flags & SHARED_FLAG == 0 {
                orders.push(creation_order);
                ids.push(heap_id);
            } else {
                messages
                    .push((creation_order, message_in_shared_heap(file, MSG_ATTRIBUTE, heap_id)?));
            }
        }
        messages
            .extend(orders.into_iter().zip(file.heap_objects(info.fractal_heap_address, &ids)?));
    }
    check_attribute_count(messages.len())?;
    messages.sort_by_key(|&(order, _)| order);
    Ok(messages.into_iter().map(|(_, bytes)| bytes).collect())
}

impl Stored {
    fn parse(file: &File, message: &[u8]) -> Result<Self, ArrayError> {
        const SHARED_DATATYPE: u8 = 0x01;
        const SHARED_DATASPACE: u8 = 0x02;
        let mut cursor = Cursor::new(message);
        let version = cursor.read_u8()?;
        let flags = cursor.read_u8()?;
        let name_bytes = cursor.read_u16_le()?;
        let datatype_bytes = cursor.read_u16_le()?;
        let dataspace_bytes = cursor.read_u16_le()?;
        let (alignment, flags) = match version {
            1 => (8, 0),
            2 | 3 => (1, flags),
            _ => return Err(ArrayError::unsupported(format!("attributes of version {version}"))),
        };
        // Version 3 adds the character set of the name.
        cursor.skip(usize::from(version == 3))?;
        let mut field = |length| cursor.read_bytes(usize::from(length).next_multiple_of(alignment));
        let resolved = |bytes: &[u8], kind, flag: u8| {
            if flags & flag == 0 { Ok(bytes.to_vec()) } else { shared_message(file, kind, bytes) }
        };
        let name = text_of(field(name_bytes)?);
        let datatype = resolved(field(datatype_bytes)?, MSG_DATATYPE, SHARED_DATATYPE)?;
        let datatype = Datatype::parse(&datatype)?;
        let space = resolved(field(dataspace_bytes)?, MSG_DATASPACE, SHARED_DATASPACE)?;
        let count = file.message(&space, dataspace::parse)?.num_elements();
        let length =
            count.map_or(usize::MAX, |count| datatype.bytes.saturating_mul(count as usize));
        Ok(Self { name, datatype, bytes: cursor.read_bytes(length)?.to_vec() })
    }

    /// `None` if the attribute holds neither numbers nor texts.
    fn value(&self, file: &File) -> Result<Option<Attribute>, ArrayError> {
        let text_bytes = match self.datatype.class {
            Class::Number(encoding) => return Ok(Some(encoding.attribute(&self.bytes))),
            Class::Other(_) => return Ok(None),
            // A list of single characters is one text.
            _ if self.datatype.bytes == 1 => self.bytes.len().max(1),
            _ => self.datatype.bytes,
        };
        let mut joined = String::new();
        for (index, element) in self.bytes.chunks_exact(text_bytes).enumerate() {
            joined += if index == 0 { "" } else { " " };
            joined += &self.datatype.text(file, element)?;
            if joined.len() > MAX_METADATA_BYTES {
                return Err(ArrayError::TooLarge {
                    what: "an attribute",
                    limit: MAX_METADATA_BYTES,
                });
            }
        }
        Ok(Some(Attribute::Text(joined)))
    }

    /// Each dimension has a list of scales. The NetCDF libraries take the last.
    fn scales(&self, file: &File) -> Result<Vec<Option<u64>>, ArrayError> {
        let last_of = |list| {
            let addresses = file.variable_length(list)?;
            let last = addresses.rchunks(file.address_bytes().max(1)).next();
            let size = file.superblock.offset_size;
            Ok(last.map(|bytes| Cursor::new(bytes).read_offset(size)).transpose()?)
        };
        self.bytes.chunks_exact(self.datatype.bytes).map(last_of).collect()
    }
}
