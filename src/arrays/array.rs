//! [`ArraySet`] and [`Array`]: what every format gives.

use std::ops::Range;
use std::sync::Arc;

use super::attributes::Attributes;
use super::error::ArrayError;
use crate::io::Server;
use crate::raster::NumberType;

/// The most that one read may return, and that one chunk may hold.
pub(super) const MAX_DECODED_BYTES: usize = 512 << 20;

/// A box within an array, as one range of indices for each dimension.
pub(crate) type Region = [Range<usize>];

/// The arrays of one file or store. Opening it reads no array's values.
#[derive(Default)]
pub(crate) struct ArraySet {
    /// Those of the root group.
    pub attributes: Attributes,
    /// The arrays of all groups, in the order of the file.
    pub arrays: Vec<Array>,
    /// What was left out or assumed, in sentences for the user.
    pub notes: Vec<String>,
    /// Whether the file ends before its last value.
    pub is_cut_short: bool,
    /// `None` if reading needs no network.
    pub server: Option<Server>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dimension {
    /// The name without any group. A dimension that has none is called `dim_0`, `dim_1` and so on.
    pub name: String,
    pub length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Element {
    Number(NumberType),
    /// An array of characters counts as texts, and loses its last dimension.
    Text,
    /// A type that holds no plain values, such as a compound one. Only the attributes are of use.
    Other,
}

#[derive(Clone)]
pub(crate) struct Array {
    /// The name after those of its groups, as in `ocean/surface/sst`.
    pub path: String,
    /// The slowest dimension comes first. A scalar has none.
    pub dimensions: Vec<Dimension>,
    pub element: Element,
    /// If the format itself marks a value as missing, that is given here as `_FillValue`.
    pub attributes: Attributes,
    /// What the format's library puts in elements that were never written, if that is no real value.
    pub default_fill: Option<f64>,
    /// The shape of the boxes that are decoded as a whole. It has ones if any element can be read alone.
    pub chunk: Vec<usize>,
    /// An array whose codec is unknown is still listed, with the reason here.
    pub storage: Result<Arc<dyn Storage>, ArrayError>,
}

/// Reads the values of one array. Several threads may do so at once.
pub(crate) trait Storage: Send + Sync {
    /// The elements of a region in row-major order and native byte order. The region is not empty, and
    /// lies within the array. A reader that was stopped by a failing server must return that error.
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError>;

    /// All elements of an array of texts.
    fn texts(&self) -> Result<Vec<String>, ArrayError> {
        Err(ArrayError::unsupported("texts that are stored in this way"))
    }
}

/// Numbers of one type, in native byte order.
pub(crate) struct Values {
    pub number_type: NumberType,
    pub bytes: Vec<u8>,
}

impl Values {
    pub fn to_f64(&self) -> Vec<f64> {
        let bytes = &self.bytes;
        macro_rules! convert {
            ($($variant:ident $type:ident)*) => {
                match self.number_type {
                    $(NumberType::$variant => {
                        bytes.as_chunks().0.iter().map(|&own| $type::from_ne_bytes(own) as f64).collect()
                    })*
                }
            };
        }
        convert!(U8 u8 I8 i8 U16 u16 I16 i16 U32 u32 I32 i32 U64 u64 I64 i64 F32 f32 F64 f64)
    }
}

/// The size of an array of this shape, unless it is over the limit.
pub(super) fn checked_bytes(
    shape: impl IntoIterator<Item = usize>,
    element_bytes: usize,
    what: &'static str,
) -> Result<usize, ArrayError> {
    let bytes = shape.into_iter().try_fold(element_bytes, usize::checked_mul);
    bytes
        .filter(|&bytes| bytes <= MAX_DECODED_BYTES)
        .ok_or(ArrayError::TooLarge { what, limit: MAX_DECODED_BYTES })
}

impl Array {
    /// The name without its groups.
    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn whole(&self) -> Vec<Range<usize>> {
        self.dimensions.iter().map(|dimension| 0..dimension.length).collect()
    }

    pub fn read(&self, region: &Region) -> Result<Values, ArrayError> {
        let Element::Number(number_type) = self.element else {
            return Err(ArrayError::unsupported("another type than numbers"));
        };
        let is_within = region.len() == self.dimensions.len()
            && region.iter().zip(&self.dimensions).all(|(range, own)| range.end <= own.length);
        if !is_within {
            return Err(ArrayError::damaged("its arrays do not agree in their shapes"));
        }
        let count = checked_bytes(region.iter().map(Range::len), number_type.bytes(), "an array")?;
        let bytes = if count == 0 { Vec::new() } else { self.storage.clone()?.read(region)? };
        if bytes.len() != count {
            return Err(ArrayError::damaged(
                "an array holds another number of values than it states",
            ));
        }
        Ok(Values { number_type, bytes })
    }

    pub fn texts(&self) -> Result<Vec<String>, ArrayError> {
        self.storage.clone()?.texts()
    }
}
