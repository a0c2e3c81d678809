//! Divides a message into its sections, and makes fields of them.

use std::ops::Range;

use super::field::Field;
use super::grid::Grids;
use super::octets::Octets;
use super::packing::Packing;
use super::product::Product;
use super::source::Source;
use crate::arrays::ArrayError;

/// This many bytes give the edition, and in edition 1 the length.
pub(super) const START_BYTES: u64 = 8;
const EDITION_2_START_BYTES: u64 = 16;
const END_MARK: &[u8] = b"7777";
const END_BYTES: u64 = END_MARK.len() as u64;
/// No section that is read here needs more. The rest of a longer one is not looked at.
const MAX_HEADER_BYTES: u64 = 256 << 10;
/// The parameters of a packing in edition 1 lie within this many bytes of its data section.
const PACKING_BYTES: u64 = 64;
const BITMAP_HEADER_BYTES: u64 = 6;
const DATA_HEADER_BYTES: u64 = 5;

/// A message whose end is where it should be.
pub(super) struct Message {
    start: u64,
    pub end: u64,
    /// `None` in edition 2, whose sections are found as they are read.
    sections: Option<Edition1Sections>,
}

struct Edition1Sections {
    product: Range<u64>,
    grid: Option<Range<u64>>,
    bitmap: Option<Range<u64>>,
    data: Range<u64>,
}

fn wrong_length() -> ArrayError {
    ArrayError::damaged("a message has another length than it states")
}

fn read_header(source: &mut Source, section: &Range<u64>) -> Result<Vec<u8>, ArrayError> {
    source.read(section.start, (section.end - section.start).min(MAX_HEADER_BYTES))
}

impl Message {
    /// `None` if the letters "GRIB" at `start` begin no message.
    pub fn at(source: &mut Source, start: u64) -> Result<Option<Self>, ArrayError> {
        let head = source.read(start, START_BYTES)?;
        let message = match Octets(&head).byte(8)? {
            1 => Self::of_edition_1(source, start, Octets(&head).unsigned(5, 3)?.into())?,
            2 => {
                let length = source.read(start + START_BYTES, 8)?;
                let length = length.iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
                Self { start, end: start.saturating_add(length), sections: None }
            }
            _ => return Ok(None),
        };
        if message.end < start + EDITION_2_START_BYTES + END_BYTES
            || source.read(message.end - END_BYTES, END_BYTES)? != END_MARK
        {
            return Err(wrong_length());
        }
        Ok(Some(message))
    }

    fn of_edition_1(source: &mut Source, start: u64, length: u64) -> Result<Self, ArrayError> {
        const HAS_GRID: u8 = 0x80;
        const HAS_BITMAP: u8 = 0x40;
        const IS_LARGE: u64 = 1 << 23;
        const LARGE_UNIT_BYTES: u64 = 120;
        let flags = Octets(&source.read(start + START_BYTES, 8)?).byte(8)?;
        let mut offset = start + START_BYTES;
        let mut next = || -> Result<Range<u64>, ArrayError> {
            let first = offset;
            offset += u64::from(Octets(&source.read(first, 3)?).unsigned(1, 3)?);
            Ok(first..offset)
        };
        let product = next()?;
        let grid = (flags & HAS_GRID != 0).then(&mut next).transpose()?;
        let bitmap = (flags & HAS_BITMAP != 0).then(&mut next).transpose()?;
        let mut data = next()?;
        let mut end = start + length;
        // ECMWF counts a message of over 8 MB in larger units. What that adds to the true length stands
        // in the place of the length of the data.
        let excess = data.end - data.start;
        if length & IS_LARGE != 0 && excess < LARGE_UNIT_BYTES {
            data.end = (start + (length - IS_LARGE) * LARGE_UNIT_BYTES).saturating_sub(excess);
            end = data.end + END_BYTES;
        }
        if data.is_empty() || data.end + END_BYTES > end {
            return Err(wrong_length());
        }
        Ok(Self { start, end, sections: Some(Edition1Sections { product, grid, bitmap, data }) })
    }

    /// Gives `add` each field, or the reason why it cannot be read.
    pub fn read_fields(
        &self,
        source: &mut Source,
        grids: &mut Grids,
        mut add: impl FnMut(Result<Field, ArrayError>) -> Result<(), ArrayError>,
    ) -> Result<(), ArrayError> {
        if let Some(sections) = &self.sections {
            return add(sections.field(source, grids));
        }
        let discipline = Octets(&source.read(self.start, START_BYTES)?).byte(7)?;
        let mut sections = Edition2Sections { discipline, ..Edition2Sections::default() };
        let mut offset = self.start + EDITION_2_START_BYTES;
        let mut last_number = 0;
        while offset < self.end - END_BYTES {
            let head = source.read(offset, DATA_HEADER_BYTES)?;
            let section = offset..offset + u64::from(Octets(&head).unsigned(1, 4)?);
            if section.end < offset + DATA_HEADER_BYTES || section.end > self.end - END_BYTES {
                return Err(wrong_length());
            }
            offset = section.end;
            let number = Octets(&head).byte(5)?;
            // Section 2 is optional, and a further field repeats the sections from 2, 3 or 4 on.
            if number != last_number + 1 && !matches!((last_number, number), (1, 3) | (7, 2..=4)) {
                return Err(ArrayError::damaged("its sections are out of order"));
            }
            last_number = number;
            match number {
                1 => sections.identification = read_header(source, &section)?,
                2 => {}
                3 => sections.grid = read_header(source, &section)?,
                4 => sections.product = read_header(source, &section)?,
                5 => sections.packing = read_header(source, &section)?,
                6 => sections.read_bitmap(source, section)?,
                7 => add(sections.field(grids, section.start + DATA_HEADER_BYTES..section.end))?,
                _ => return Err(ArrayError::damaged("its sections are out of order")),
            }
        }
        if last_number == 7 { Ok(()) } else { Err(ArrayError::damaged("a message has no data")) }
    }
}

fn predefined_bitmap() -> ArrayError {
    ArrayError::unsupported("a bitmap that only its centre knows")
}

impl Edition1Sections {
    fn field(&self, source: &mut Source, grids: &mut Grids) -> Result<Field, ArrayError> {
        let product = read_header(source, &self.product)?;
        let product = Octets(&product);
        let Some(grid) = &self.grid else {
            let number = product.byte(7)?;
            return Err(ArrayError::unsupported(format!(
                "grid {number} of its centre's catalogue"
            )));
        };
        let grid = grids.get(1, &read_header(source, grid)?)?;
        let data_bytes = self.data.end - self.data.start;
        let head = source.read(self.data.start, data_bytes.min(PACKING_BYTES))?;
        let (packing, header_bytes) = Packing::of_edition_1(product, Octets(&head))?;
        let data = (self.data.start + header_bytes).min(self.data.end)..self.data.end;
        let unused_bits = Octets(&head).byte(4)? & 0x0f;
        let mut points = packing.count_in(&data, unused_bits);
        let mut bitmap = None;
        if let Some(section) = &self.bitmap {
            let head = source.read(section.start, BITMAP_HEADER_BYTES)?;
            if Octets(&head).unsigned(5, 2)? != 0 {
                return Err(predefined_bitmap());
            }
            let bits = (section.start + BITMAP_HEADER_BYTES).min(section.end)..section.end;
            points = (8 * (bits.end - bits.start)).checked_sub(Octets(&head).byte(4)?.into());
            bitmap = Some(bits);
        }
        // This edition does not state the number of points, and programs have counted these differently.
        if grid.geometry.is_cut_from_circles()
            && points.is_some_and(|points| points != grid.geometry.points() as u64)
        {
            return Err(ArrayError::damaged("its grid has another number of points than its data"));
        }
        let product = Product::of_edition_1(product)?;
        Field { grid, product, packing, bitmap, data, count: None }.checked()
    }
}

/// The latest of each section.
#[derive(Default)]
struct Edition2Sections {
    discipline: u8,
    identification: Vec<u8>,
    grid: Vec<u8>,
    product: Vec<u8>,
    packing: Vec<u8>,
    bitmap_indicator: u8,
    bitmap: Option<Range<u64>>,
}

const BITMAP_FOLLOWS: u8 = 0;
const BITMAP_AS_BEFORE: u8 = 254;
const NO_BITMAP: u8 = 255;

impl Edition2Sections {
    fn read_bitmap(&mut self, source: &mut Source, section: Range<u64>) -> Result<(), ArrayError> {
        let head =
            source.read(section.start, BITMAP_HEADER_BYTES.min(section.end - section.start))?;
        self.bitmap_indicator = Octets(&head).byte(6)?;
        if self.bitmap_indicator == BITMAP_FOLLOWS {
            self.bitmap = Some(section.start + BITMAP_HEADER_BYTES..section.end);
        }
        Ok(())
    }

    fn field(&self, grids: &mut Grids, data: Range<u64>) -> Result<Field, ArrayError> {
        let grid = grids.get(2, &self.grid)?;
        let identification = Octets(&self.identification);
        let product =
            Product::of_edition_2(self.discipline, identification, Octets(&self.product))?;
        let packing = Packing::of_edition_2(Octets(&self.packing))?;
        let bitmap = match (self.bitmap_indicator, &self.bitmap) {
            (NO_BITMAP, _) => None,
            (BITMAP_FOLLOWS | BITMAP_AS_BEFORE, Some(bitmap)) => Some(bitmap.clone()),
            (BITMAP_AS_BEFORE, None) => return Err(ArrayError::damaged("its bitmap is missing")),
            _ => return Err(predefined_bitmap()),
        };
        let count = Some(Octets(&self.packing).unsigned(6, 4)? as usize);
        Field { grid, product, packing, bitmap, data, count }.checked()
    }
}
