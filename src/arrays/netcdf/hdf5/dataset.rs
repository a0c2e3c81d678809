//! [`Dataset`]: an array as HDF5 describes it, and how it becomes an [`Array`].

use std::ops::Range;
use std::sync::Arc;

use hdf5_reader::messages::dataspace::{self, DataspaceType, UNLIMITED};
use hdf5_reader::messages::layout::{self, DataLayout};
use hdf5_reader::messages::{
    MSG_DATA_LAYOUT, MSG_DATASPACE, MSG_DATATYPE, MSG_EXTERNAL_FILES, MSG_FILL_VALUE,
    MSG_FILL_VALUE_OLD, MSG_FILTER_PIPELINE, fill_value,
};

use super::attributes::Annotations;
use super::chunks::{self, StoredChunks};
use super::datatype::{Class, Datatype};
use super::file::File;
use super::filters::Pipeline;
use super::index::Index;
use super::object::Object;
use crate::arrays::array::checked_bytes;
use crate::arrays::chunked::copy_overlap;
use crate::arrays::netcdf::contiguous::{Contiguous, Strided};
use crate::arrays::netcdf::elements::{Encoding, Numbers, Texts};
use crate::arrays::netcdf::source::Source;
use crate::arrays::{Array, ArrayError, Dimension, Element, Region, Storage};

/// NetCDF puts this before the name of a variable that shares it with an unrelated dimension.
const NAME_CLASH_PREFIX: &str = "_nc4_non_coord_";
const MAX_ELEMENT_BYTES: usize = 1 << 20;

pub(super) struct Dataset {
    pub address: u64,
    pub shape: Vec<usize>,
    pub annotations: Annotations,
    path: String,
    /// The lengths to which the dataset may grow.
    max_shape: Vec<u64>,
    datatype: Datatype,
    fill: Fill,
    object: Object,
}

/// What HDF5 gives for an element that was never written.
enum Fill {
    Stated(Vec<u8>),
    Zero,
    /// The program that wrote the file turned filling off.
    Undefined,
}

impl Fill {
    fn read(file: &File, object: &Object) -> Result<Self, ArrayError> {
        const NEVER: u8 = 1;
        let value = match (object.find(MSG_FILL_VALUE), object.find(MSG_FILL_VALUE_OLD)) {
            (Some([1 | 2, _, NEVER, ..]), _) => return Ok(Self::Undefined),
            (Some([3, flags, ..]), _) if flags >> 2 & 0b11 == NEVER => return Ok(Self::Undefined),
            (Some(message), _) => file.message(message, fill_value::parse_new)?.value,
            (None, Some(message)) => file.message(message, fill_value::parse_old)?.value,
            (None, None) => None,
        };
        Ok(value.map_or(Self::Zero, Self::Stated))
    }
}

impl Dataset {
    pub fn read(
        file: &File,
        object: Object,
        address: u64,
        path: String,
    ) -> Result<Self, ArrayError> {
        let space = file.message(object.require(MSG_DATASPACE)?, dataspace::parse)?;
        let mut datatype = Datatype::parse(object.require(MSG_DATATYPE)?)?;
        if space.dataspace_type == DataspaceType::Null {
            datatype.class = Class::Other("a dataset without any elements");
        }
        let max_shape = space.max_dims.unwrap_or_else(|| space.dims.clone());
        if space.dims.iter().zip(&max_shape).any(|(length, max)| length > max) {
            return Err(ArrayError::damaged("a variable is larger than its stated maximum"));
        }
        let shape = space.dims.iter().map(|&length| length as usize).collect();
        let annotations = Annotations::read(file, &object)?;
        let fill = Fill::read(file, &object)?;
        Ok(Self { address, shape, annotations, path, max_shape, datatype, fill, object })
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn is_unlimited(&self, axis: usize) -> bool {
        self.max_shape[axis] == UNLIMITED
    }

    fn encoding(&self) -> Option<Encoding> {
        if let Class::Number(encoding) = self.datatype.class { Some(encoding) } else { None }
    }

    /// What the NetCDF library gives for an element that a variable does not have.
    fn netcdf_fill(&self) -> Vec<u8> {
        let Some(encoding) = self.encoding() else { return vec![0; self.datatype.bytes] };
        let stated = self.annotations.fill.clone().filter(|own| own.len() == self.datatype.bytes);
        stated.or_else(|| encoding.default_fill_bytes()).unwrap_or(vec![0; self.datatype.bytes])
    }

    fn fill_bytes(&self) -> Result<Vec<u8>, ArrayError> {
        match &self.fill {
            Fill::Stated(bytes) if bytes.len() == self.datatype.bytes => Ok(bytes.clone()),
            Fill::Stated(_) => Err(ArrayError::damaged("a fill value has the wrong size")),
            Fill::Zero => Ok(vec![0; self.datatype.bytes]),
            Fill::Undefined => Ok(self.netcdf_fill()),
        }
    }

    /// The elements as they are stored, and the shape of the boxes that are decoded as a whole.
    fn stored(&self, file: &Arc<File>) -> Result<(Box<dyn Storage>, Vec<usize>), ArrayError> {
        const CHUNKED: u8 = 2;
        const VIRTUAL: u8 = 3;
        const UNFILTERED_EDGES: u8 = 0x01;
        let element_bytes = self.datatype.bytes;
        if let Class::Other(what) = self.datatype.class {
            return Err(ArrayError::unsupported(what));
        }
        if element_bytes > MAX_ELEMENT_BYTES {
            return Err(ArrayError::TooLarge { what: "a text", limit: MAX_ELEMENT_BYTES });
        }
        if self.object.find(MSG_EXTERNAL_FILES).is_some() {
            return Err(ArrayError::unsupported("values that are kept in external files"));
        }
        let mut message = self.object.require(MSG_DATA_LAYOUT)?.to_vec();
        match &mut message[..] {
            [4 | 5, VIRTUAL, ..] => return Err(ArrayError::unsupported("a virtual dataset")),
            [4 | 5, ..] if file.address_bytes() != 8 => {
                return Err(ArrayError::unsupported("short addresses in the format of HDF5 1.10"));
            }
            // Versions 1 and 2 have the same form, but the crate misreads the second.
            [version @ 2, ..] => *version = 1,
            _ => {}
        }
        let ones = vec![1; self.shape.len()];
        let block = |source, start, bytes: u64| -> Result<Box<dyn Storage>, ArrayError> {
            let mut lengths = self.shape.iter().map(|&length| length as u64);
            let needed = lengths.try_fold(element_bytes as u64, u64::checked_mul);
            if needed.is_none_or(|needed| needed > bytes) {
                return Err(ArrayError::damaged(
                    "a variable has fewer values than its shape needs",
                ));
            }
            let strided = Strided::new(start, &self.shape, element_bytes);
            Ok(Box::new(Contiguous { source, strided }))
        };
        match file.message(&message, layout::parse)?.layout {
            DataLayout::Compact { data } => {
                let bytes = data.len() as u64;
                Ok((block(Source::new(Arc::new(data)), 0, bytes)?, ones))
            }
            DataLayout::Contiguous { address, size } if file.is_defined(address) => {
                Ok((block(file.source.clone(), file.offset_of(address), size)?, ones))
            }
            DataLayout::Contiguous { .. } => {
                Ok((Box::new(Padded { stored: None, fill: self.fill_bytes()? }), ones))
            }
            DataLayout::Chunked { address, mut dims, chunk_indexing, .. } => {
                // From version 4 on, the size of an element follows as one more dimension.
                if chunk_indexing.is_some() {
                    dims.pop();
                }
                if dims.len() != self.shape.len() || dims.contains(&0) {
                    return Err(ArrayError::damaged("its chunks have an impossible shape"));
                }
                let chunk: Vec<_> = dims.iter().map(|&length| length as usize).collect();
                let chunk_bytes = checked_bytes(chunk.iter().copied(), element_bytes, "a chunk")?;
                let pipeline = Pipeline::read(file, self.object.find(MSG_FILTER_PIPELINE))?;
                let unit = if pipeline.is_empty() { ones } else { chunk.clone() };
                let index = Index {
                    file: file.clone(),
                    address,
                    kind: chunk_indexing,
                    shape: self.shape.iter().map(|&length| length as u64).collect(),
                    max_shape: self.max_shape.clone(),
                    chunk: dims,
                    chunk_bytes,
                };
                let has_unfiltered_edges = matches!(message[..], [4 | 5, CHUNKED, flags, ..] if flags & UNFILTERED_EDGES != 0);
                let fill = self.fill_bytes()?;
                let stored = StoredChunks { index, chunk, pipeline, has_unfiltered_edges, fill };
                Ok((chunks::storage(stored)?, unit))
            }
        }
    }

    /// `is_netcdf` says whether a NetCDF library wrote the file.
    pub fn into_array(
        self,
        file: &Arc<File>,
        mut dimensions: Vec<Dimension>,
        is_netcdf: bool,
    ) -> Array {
        let datatype = self.datatype;
        let shape: Vec<_> = dimensions.iter().map(|dimension| dimension.length).collect();
        let element = match datatype.class {
            Class::Number(encoding) => Element::Number(encoding.number_type),
            Class::Other(_) => Element::Other,
            _ => Element::Text,
        };
        let is_characters = element == Element::Text && datatype.bytes == 1;
        if is_characters {
            dimensions.pop();
        }
        let stored = self.stored(file);
        let chunk = match &stored {
            Ok((_, unit)) => unit[..dimensions.len()].to_vec(),
            Err(_) => vec![1; dimensions.len()],
        };
        let storage = stored.map(|(mut stored, _)| -> Arc<dyn Storage> {
            if shape != self.shape {
                let fill = self.netcdf_fill();
                stored = Box::new(Padded { stored: Some((stored, self.shape.clone())), fill });
            }
            if let Some(encoding) = self.encoding() {
                return Arc::new(Numbers { stored, encoding });
            }
            let file = file.clone();
            let decode = move |bytes: &[u8]| datatype.text(&file, bytes);
            Arc::new(Texts { stored, shape, element_bytes: datatype.bytes, is_characters, decode })
        });
        let is_padded =
            dimensions.iter().zip(&self.shape).any(|(own, &length)| own.length > length);
        // In plain HDF5, NetCDF's fill value is a number like any other.
        let default_fill = self.encoding().filter(|encoding| match &self.fill {
            _ if is_netcdf || is_padded => true,
            Fill::Stated(bytes) => encoding.default_fill_bytes().as_ref() == Some(bytes),
            Fill::Zero => false,
            Fill::Undefined => true,
        });
        let groups = &self.path[..self.path.len() - self.name().len()];
        Array {
            path: format!("{groups}{}", self.name().trim_start_matches(NAME_CLASH_PREFIX)),
            dimensions,
            element,
            attributes: self.annotations.attributes,
            default_fill: default_fill.and_then(Encoding::default_fill),
            chunk,
            storage,
        }
    }
}

/// Gives a fill value for the elements that a dataset does not have.
struct Padded {
    /// The elements that it has, and their shape.
    stored: Option<(Box<dyn Storage>, Vec<usize>)>,
    fill: Vec<u8>,
}

impl Storage for Padded {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let filled = || self.fill.repeat(region.iter().map(Range::len).product());
        let Some((stored, shape)) = &self.stored else { return Ok(filled()) };
        let clip = |(range, &length): (&Range<usize>, &usize)| range.start..range.end.min(length);
        let within: Vec<_> = region.iter().zip(shape).map(clip).collect();
        if within == region {
            return stored.read(region);
        }
        let mut target = filled();
        if !within.iter().any(Range::is_empty) {
            copy_overlap(&stored.read(&within)?, &within, &mut target, region, self.fill.len());
        }
        Ok(target)
    }
}
