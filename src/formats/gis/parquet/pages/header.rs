//! Reads the header that precedes each page. The numbers of its fields are from `parquet.thrift`.

use bytes::Bytes;
use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::Page;

use crate::formats::gis::parquet::thrift::Thrift;

/// The encodings in the order of their codes. The code 1 was never used.
#[expect(deprecated, reason = "old files pack their levels in this way")]
const ENCODINGS: [Option<Encoding>; 11] = [
    Some(Encoding::PLAIN),
    None,
    Some(Encoding::PLAIN_DICTIONARY),
    Some(Encoding::RLE),
    Some(Encoding::BIT_PACKED),
    Some(Encoding::DELTA_BINARY_PACKED),
    Some(Encoding::DELTA_LENGTH_BYTE_ARRAY),
    Some(Encoding::DELTA_BYTE_ARRAY),
    Some(Encoding::RLE_DICTIONARY),
    Some(Encoding::BYTE_STREAM_SPLIT),
    Some(Encoding::ALP),
];

#[derive(Default)]
pub(super) struct Header {
    /// The size of the header itself.
    pub length: usize,
    /// The size of what follows the header.
    pub stored_bytes: u32,
    /// The size that the writer claims for the decompressed page.
    pub decompressed_bytes: u32,
    /// The CRC-32 of the stored bytes.
    pub checksum: Option<u32>,
    /// The page without its bytes. `None` for a kind of page that readers are meant to skip.
    pub page: Option<Page>,
    /// The least and the greatest value, in a column of floating-point numbers.
    pub range: Option<[f64; 2]>,
}

impl Header {
    /// Returns `None` if the header is damaged, or is longer than `bytes`.
    pub fn parse(bytes: &[u8], physical: Physical) -> Option<Self> {
        let mut header = Self::default();
        let mut thrift = Thrift { rest: bytes };
        let mut has_size = false;
        thrift.fields(|thrift, field| {
            match field.number {
                2 => header.decompressed_bytes = thrift.integer()?,
                3 => {
                    header.stored_bytes = thrift.integer()?;
                    has_size = true;
                }
                4 => header.checksum = Some(thrift.integer::<i32>()?.cast_unsigned()),
                5 => header.read_version_1(thrift, physical)?,
                7 => header.read_dictionary(thrift)?,
                8 => header.read_version_2(thrift, physical)?,
                _ => thrift.skip(field)?,
            }
            Some(())
        })?;
        header.length = bytes.len() - thrift.rest.len();
        has_size.then_some(header)
    }

    fn read_dictionary(&mut self, thrift: &mut Thrift) -> Option<()> {
        let mut num_values = 0;
        let mut encoding = Encoding::PLAIN;
        thrift.fields(|thrift, field| {
            match field.number {
                1 => num_values = thrift.integer()?,
                2 => encoding = read_encoding(thrift)?,
                _ => thrift.skip(field)?,
            }
            Some(())
        })?;
        let buf = Bytes::new();
        self.page = Some(Page::DictionaryPage { buf, num_values, encoding, is_sorted: false });
        Some(())
    }

    fn read_version_1(&mut self, thrift: &mut Thrift, physical: Physical) -> Option<()> {
        let mut num_values = 0;
        let mut encoding = Encoding::PLAIN;
        let mut def_level_encoding = Encoding::RLE;
        let mut rep_level_encoding = Encoding::RLE;
        thrift.fields(|thrift, field| {
            match field.number {
                1 => num_values = thrift.integer()?,
                2 => encoding = read_encoding(thrift)?,
                3 => def_level_encoding = read_encoding(thrift)?,
                4 => rep_level_encoding = read_encoding(thrift)?,
                5 => self.read_statistics(thrift, physical)?,
                _ => thrift.skip(field)?,
            }
            Some(())
        })?;
        self.page = Some(Page::DataPage {
            buf: Bytes::new(),
            num_values,
            encoding,
            def_level_encoding,
            rep_level_encoding,
            statistics: None,
        });
        Some(())
    }

    fn read_version_2(&mut self, thrift: &mut Thrift, physical: Physical) -> Option<()> {
        let mut num_values = 0;
        let mut num_nulls = 0;
        let mut num_rows = 0;
        let mut encoding = Encoding::PLAIN;
        let mut def_levels_byte_len = 0;
        let mut rep_levels_byte_len = 0;
        let mut is_compressed = true;
        thrift.fields(|thrift, field| {
            match field.number {
                1 => num_values = thrift.integer()?,
                2 => num_nulls = thrift.integer()?,
                3 => num_rows = thrift.integer()?,
                4 => encoding = read_encoding(thrift)?,
                5 => def_levels_byte_len = thrift.integer()?,
                6 => rep_levels_byte_len = thrift.integer()?,
                7 => is_compressed = field.is_true(),
                8 => self.read_statistics(thrift, physical)?,
                _ => thrift.skip(field)?,
            }
            Some(())
        })?;
        self.page = Some(Page::DataPageV2 {
            buf: Bytes::new(),
            num_values,
            encoding,
            num_nulls,
            num_rows,
            def_levels_byte_len,
            rep_levels_byte_len,
            is_compressed,
            statistics: None,
        });
        Some(())
    }

    fn read_statistics(&mut self, thrift: &mut Thrift, physical: Physical) -> Option<()> {
        let mut min: &[u8] = &[];
        let mut max: &[u8] = &[];
        thrift.fields(|thrift, field| {
            // Each limit has an old field and a new one, which agree for floating-point numbers.
            match field.number {
                1 | 5 => max = thrift.binary()?,
                2 | 6 => min = thrift.binary()?,
                _ => thrift.skip(field)?,
            }
            Some(())
        })?;
        self.range = range_of([min, max], physical);
        Some(())
    }
}

fn read_encoding(thrift: &mut Thrift) -> Option<Encoding> {
    *ENCODINGS.get(thrift.integer::<usize>()?)?
}

/// Whether the values of a data page are indexes into the dictionary.
pub(super) fn uses_dictionary(page: &Page) -> bool {
    matches!(page.encoding(), Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY)
}

/// Decodes the least and the greatest value that statistics state, if they are floating-point
/// numbers.
pub(in crate::formats::gis::parquet) fn range_of(
    limits: [&[u8]; 2],
    physical: Physical,
) -> Option<[f64; 2]> {
    let [min, max] = limits.map(|bytes| match physical {
        Physical::FLOAT => Some(f32::from_le_bytes(bytes.try_into().ok()?).into()),
        Physical::DOUBLE => Some(f64::from_le_bytes(bytes.try_into().ok()?)),
        _ => None,
    });
    // The comparison also rules out NaN, which old writers let into their statistics.
    Some([min?, max?]).filter(|[min, max]| min <= max)
}
