//! Reads the classic formats CDF-1, CDF-2 and CDF-5.
//!
//! A header lists the dimensions, attributes and variables. The fixed variables follow it, each in
//! one piece. Then come the records, each with one step of every variable that has the unlimited
//! dimension.
//!
//! Of the crate `netcdf-reader`, only the parser of this header would be of use, and converting its
//! results takes about as much code as parsing.

use std::sync::Arc;

use super::check_attribute_count;
use super::contiguous::{Contiguous, Strided};
use super::elements::{Bits, Encoding, Numbers, Texts, text_of};
use super::source::{MAX_METADATA_BYTES, Source};
use crate::arrays::{
    Array, ArrayError, ArraySet, Attribute, Attributes, Dimension, Element, Storage,
};
use crate::raster::NumberType;

const DIMENSION_TAG: u64 = 10;
const VARIABLE_TAG: u64 = 11;
const ATTRIBUTE_TAG: u64 = 12;
/// Names, attributes and variables are padded to a multiple of this many bytes.
const ALIGNMENT: usize = 4;
const FIRST_READ_BYTES: usize = 16 << 10;
/// These are the limits of the NetCDF library.
const MAX_RANK: usize = 1024;
const MAX_NAME_BYTES: usize = 256;

pub(super) fn has_signature(start: &[u8]) -> bool {
    matches!(start, [b'C', b'D', b'F', 1 | 2 | 5, ..])
}

struct Variable {
    name: String,
    /// The unlimited dimension has a length of zero here.
    dimensions: Vec<Dimension>,
    attributes: Attributes,
    /// `None` for characters.
    encoding: Option<Encoding>,
    start: u64,
}

/// Reads the header, whose length is known only at its end.
struct Parser<'a> {
    source: &'a Source,
    loaded: Vec<u8>,
    position: usize,
    count_bytes: usize,
    offset_bytes: usize,
}

impl Parser<'_> {
    fn take(&mut self, length: usize) -> Result<&[u8], ArrayError> {
        let start = self.position;
        self.source.check_range(start as u64, length)?;
        self.position = (start + length).next_multiple_of(ALIGNMENT);
        if self.position > MAX_METADATA_BYTES {
            return Err(ArrayError::TooLarge { what: "a header", limit: MAX_METADATA_BYTES });
        }
        let loaded = self.loaded.len();
        if self.position > loaded {
            let more = (self.position - loaded).max(loaded).max(FIRST_READ_BYTES);
            self.loaded.extend(self.source.metadata_up_to(loaded as u64, more)?);
        }
        Ok(&self.loaded[start..][..length])
    }

    fn number(&mut self, length: usize) -> Result<u64, ArrayError> {
        Ok(self.take(length)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn count(&mut self) -> Result<usize, ArrayError> {
        Ok(self.number(self.count_bytes)?.try_into().unwrap_or(usize::MAX))
    }

    fn name(&mut self) -> Result<String, ArrayError> {
        let length = self.count()?;
        if !(1..=MAX_NAME_BYTES).contains(&length) {
            return Err(ArrayError::damaged("a name in its header has an impossible length"));
        }
        Ok(text_of(self.take(length)?))
    }

    /// The number of items in the list that starts here.
    fn list(&mut self, tag: u64) -> Result<usize, ArrayError> {
        let own_tag = self.number(4)?;
        let count = self.count()?;
        if own_tag != tag && count != 0 {
            return Err(ArrayError::damaged("the parts of its header are out of order"));
        }
        Ok(count)
    }

    fn encoding(&mut self) -> Result<Option<Encoding>, ArrayError> {
        let number_type = match self.number(4)? {
            1 => NumberType::I8,
            2 => return Ok(None),
            3 => NumberType::I16,
            4 => NumberType::I32,
            5 => NumberType::F32,
            6 => NumberType::F64,
            7 => NumberType::U8,
            8 => NumberType::U16,
            9 => NumberType::U32,
            10 => NumberType::I64,
            11 => NumberType::U64,
            _ => return Err(ArrayError::damaged("its header names an unknown type")),
        };
        Ok(Some(Encoding { number_type, is_big_endian: true, bits: Bits::All }))
    }

    fn dimensions(&mut self) -> Result<Vec<Dimension>, ArrayError> {
        let count = self.list(DIMENSION_TAG)?;
        (0..count).map(|_| Ok(Dimension { name: self.name()?, length: self.count()? })).collect()
    }

    fn attributes(&mut self) -> Result<Attributes, ArrayError> {
        let count = self.list(ATTRIBUTE_TAG)?;
        check_attribute_count(count)?;
        let mut attributes = Attributes::default();
        for _ in 0..count {
            let name = self.name()?;
            let encoding = self.encoding()?;
            let length = self.count()?.saturating_mul(encoding.map_or(1, Encoding::stored_bytes));
            let bytes = self.take(length)?;
            let value = match encoding {
                Some(encoding) => encoding.attribute(bytes),
                None => Attribute::Text(text_of(bytes)),
            };
            attributes.set(&name, value);
        }
        Ok(attributes)
    }

    fn variable(&mut self, all_dimensions: &[Dimension]) -> Result<Variable, ArrayError> {
        let impossible = || ArrayError::damaged("a variable has impossible dimensions");
        let name = self.name()?;
        let rank = self.count()?;
        if rank > MAX_RANK {
            return Err(impossible());
        }
        let dimension = |_| all_dimensions.get(self.count()?).cloned().ok_or_else(impossible);
        let dimensions: Vec<_> = (0..rank).map(dimension).collect::<Result<_, _>>()?;
        if dimensions.iter().skip(1).any(|dimension| dimension.length == 0) {
            return Err(impossible());
        }
        let attributes = self.attributes()?;
        let encoding = self.encoding()?;
        // The stated size overflows at 4 GB, so it is worked out from the dimensions instead.
        self.count()?;
        let start = self.number(self.offset_bytes)?;
        Ok(Variable { name, dimensions, attributes, encoding, start })
    }
}

impl Variable {
    fn has_records(&self) -> bool {
        self.dimensions.first().is_some_and(|first| first.length == 0)
    }

    fn element_bytes(&self) -> usize {
        self.encoding.map_or(1, Encoding::stored_bytes)
    }

    /// The size of one record, or of the whole of a fixed variable, without padding.
    fn bytes(&self) -> u64 {
        let lengths = self.dimensions.iter().map(|dimension| dimension.length.max(1) as u64);
        lengths.fold(self.element_bytes() as u64, u64::saturating_mul)
    }

    /// How many bytes the file has after the first record, or after the whole of a fixed variable.
    fn bytes_after(&self, source: &Source) -> Option<u64> {
        source.length().checked_sub(self.start)?.checked_sub(self.bytes())
    }

    fn into_array(mut self, source: &Source, record_count: usize, record_bytes: u64) -> Array {
        let element_bytes = self.element_bytes();
        let has_records = self.has_records();
        if has_records {
            self.dimensions[0].length = record_count;
        }
        let shape: Vec<_> = self.dimensions.iter().map(|dimension| dimension.length).collect();
        let mut strided = Strided::new(self.start, &shape, element_bytes);
        if has_records {
            strided.strides[0] = record_bytes;
        }
        let stored = Box::new(Contiguous { source: source.clone(), strided });
        let storage: Arc<dyn Storage> = if let Some(encoding) = self.encoding {
            Arc::new(Numbers { stored, encoding })
        } else {
            self.dimensions.pop();
            let decode = |bytes: &[u8]| Ok(text_of(bytes));
            Arc::new(Texts { stored, shape, element_bytes, is_characters: true, decode })
        };
        Array {
            path: self.name,
            chunk: vec![1; self.dimensions.len()],
            dimensions: self.dimensions,
            element: self.encoding.map_or(Element::Text, |own| Element::Number(own.number_type)),
            attributes: self.attributes,
            default_fill: self.encoding.and_then(Encoding::default_fill),
            storage: Ok(storage),
        }
    }
}

/// The distance from one record to the next. A variable that is alone in the records is not padded.
fn record_bytes(variables: &[&Variable]) -> u64 {
    if let [only] = variables {
        return only.bytes();
    }
    let padded = variables.iter().map(|own| own.bytes().checked_next_multiple_of(ALIGNMENT as u64));
    padded.map(|bytes| bytes.unwrap_or(u64::MAX)).fold(0, u64::saturating_add)
}

pub(super) fn open(source: Source) -> Result<ArraySet, ArrayError> {
    let mut parser = Parser {
        source: &source,
        loaded: Vec::new(),
        position: 0,
        count_bytes: 4,
        offset_bytes: 8,
    };
    match parser.take(4)?[3] {
        1 => parser.offset_bytes = 4,
        5 => parser.count_bytes = 8,
        _ => {}
    }
    let stated_records = parser.number(parser.count_bytes)?;
    // A program that writes to a stream cannot go back to state the number, and sets all its bits.
    let is_streamed = stated_records.count_ones() as usize == 8 * parser.count_bytes;
    let dimensions = parser.dimensions()?;
    let attributes = parser.attributes()?;
    let count = parser.list(VARIABLE_TAG)?;
    let variables: Vec<_> =
        (0..count).map(|_| parser.variable(&dimensions)).collect::<Result<_, _>>()?;
    if variables.iter().any(|variable| variable.start < parser.position as u64) {
        return Err(ArrayError::damaged("a variable starts within the header"));
    }

    let (in_records, fixed): (Vec<_>, Vec<_>) = variables.iter().partition(|own| own.has_records());
    let record_bytes = record_bytes(&in_records);
    let complete =
        |own: &&Variable| own.bytes_after(&source).map_or(0, |rest| rest / record_bytes + 1);
    let complete_records = in_records.iter().map(complete).min().unwrap_or(stated_records);
    let is_cut_short = (!is_streamed && complete_records < stated_records)
        || fixed.iter().any(|variable| variable.bytes_after(&source).is_none());
    let record_count = complete_records.min(stated_records) as usize;
    let array = |variable: Variable| variable.into_array(&source, record_count, record_bytes);
    let arrays = variables.into_iter().map(array).collect();
    Ok(ArraySet { attributes, arrays, is_cut_short, ..ArraySet::default() })
}
