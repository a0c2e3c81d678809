//! [`Texts`]: the storage of an array of texts, such as the names along an axis.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::chunks::StoredChunks;
use super::pipeline::{MAX_TEXT_BYTES, TOO_MUCH_TEXT, wrong_size};
use super::scalar::Kind;
use crate::arrays::array::{Region, Storage};
use crate::arrays::chunked::{Chunks, indices_in};
use crate::arrays::error::ArrayError;

/// What an element counts against the limit besides its text.
const ELEMENT_BYTES: usize = 64;

pub(super) struct Texts {
    pub chunks: StoredChunks,
    pub shape: Vec<usize>,
    pub fill: Vec<u8>,
    /// Whether the last dimension runs along the characters of each text.
    pub joins_characters: bool,
}

impl Texts {
    /// The bytes of all elements, in row-major order.
    fn elements(&self) -> Result<Vec<Vec<u8>>, ArrayError> {
        let count = self.shape.iter().map(|&length| length.max(1)).fold(1, usize::saturating_mul);
        let mut bytes_left = MAX_TEXT_BYTES;
        let mut spend = |bytes| {
            bytes_left = bytes_left.checked_sub(bytes).ok_or(TOO_MUCH_TEXT)?;
            Ok::<_, ArrayError>(())
        };
        spend(count.saturating_mul(ELEMENT_BYTES))?;
        let chunk_shape = &self.chunks.layout.chunk;
        let count_in_chunk = chunk_shape.iter().product();
        let whole: Vec<_> = self.shape.iter().map(|&length| 0..length).collect();
        let mut decoded = HashMap::new();
        let mut elements = Vec::new();
        for index in indices_in(&whole) {
            let places = || index.iter().zip(chunk_shape);
            let chunk_index: Vec<_> = places().map(|(own, length)| own / length).collect();
            let chunk = match decoded.entry(chunk_index) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let chunk = self.chunks.decode(entry.key())?;
                    spend(chunk.as_ref().map_or(0, Vec::len))?;
                    entry.insert(chunk)
                }
            };
            let element = match chunk {
                Some(chunk) => {
                    let width = self.element_bytes(chunk, count_in_chunk)?;
                    let place =
                        places().fold(0, |place, (own, length)| place * length + own % length);
                    &chunk[place * width..][..width]
                }
                None => &self.fill[..],
            };
            spend(element.len())?;
            elements.push(element.to_vec());
        }
        Ok(elements)
    }

    fn element_bytes(&self, chunk: &[u8], count: usize) -> Result<usize, ArrayError> {
        let scalar = self.chunks.data_type.scalar;
        let bytes =
            if scalar.kind == Kind::VariableText { chunk.len() / count } else { scalar.bytes };
        if bytes * count == chunk.len() { Ok(bytes) } else { Err(wrong_size()) }
    }

    fn text(&self, bytes: &[u8]) -> String {
        let text: String = if self.chunks.data_type.scalar.kind == Kind::Utf32 {
            let codes = bytes.as_chunks().0.iter().map(|&code| u32::from_ne_bytes(code));
            codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        } else {
            String::from_utf8_lossy(bytes).into()
        };
        text.trim_end_matches('\0').into()
    }
}

impl Storage for Texts {
    fn read(&self, _: &Region) -> Result<Vec<u8>, ArrayError> {
        Err(ArrayError::unsupported("texts in place of numbers"))
    }

    fn texts(&self) -> Result<Vec<String>, ArrayError> {
        let elements = self.elements()?;
        let (length, outer) = match self.shape.split_last() {
            Some((&length, outer)) if self.joins_characters => (length, outer),
            _ => (1, &self.shape[..]),
        };
        let text = |number| self.text(&elements[number * length..][..length].concat());
        Ok((0..outer.iter().product::<usize>()).map(text).collect())
    }
}
