//! A table of a FlatBuffer. Whatever lies outside the bytes counts as absent.

use crate::formats::gis::bytes::{array_at, count_at};

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl<'a> Table<'a> {
    pub fn root(bytes: &'a [u8]) -> Option<Self> {
        Some(Self { bytes, start: count_at(bytes, 0)? })
    }

    /// Fields go by their number in the schema.
    fn place_of(self, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(array_at(self.bytes, self.start)?);
        let directory = self.start.checked_add_signed(-(back as isize))?;
        let entry =
            |at| array_at(self.bytes, directory + at).map(|it| usize::from(u16::from_le_bytes(it)));
        let length = entry(0)?;
        let at = 4 + 2 * field;
        entry(at).filter(|&offset| at < length && offset > 0).map(|offset| self.start + offset)
    }

    fn followed(self, at: usize) -> Option<usize> {
        at.checked_add(count_at(self.bytes, at)?)
    }

    pub fn scalar<const N: usize>(self, field: usize) -> Option<[u8; N]> {
        array_at(self.bytes, self.place_of(field)?)
    }

    /// The bytes of a vector whose items have this many each.
    pub fn vector(self, field: usize, item_bytes: usize) -> Option<&'a [u8]> {
        let start = self.followed(self.place_of(field)?)?;
        self.bytes.get(start + 4..)?.get(..count_at(self.bytes, start)?.checked_mul(item_bytes)?)
    }

    pub fn text(self, field: usize) -> Option<String> {
        self.vector(field, 1).map(|text| String::from_utf8_lossy(text).into())
    }

    pub fn table(self, field: usize) -> Option<Self> {
        Some(Self { start: self.followed(self.place_of(field)?)?, ..self })
    }

    pub fn tables(self, field: usize) -> impl Iterator<Item = Self> {
        let count = self.vector(field, 4).map_or(0, |offsets| offsets.len() / 4);
        let first = self.place_of(field).and_then(|at| self.followed(at)).unwrap_or(0) + 4;
        (0..count)
            .filter_map(move |at| Some(Self { start: self.followed(first + 4 * at)?, ..self }))
    }
}
