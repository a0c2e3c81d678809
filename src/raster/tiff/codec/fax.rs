//! The CCITT fax compressions, for images with one bit in each pixel. A "white" run is of zeros.

use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};
use tiff_reader::Ifd;

use crate::raster::error::UnsupportedTiff;
use crate::raster::tiff::shape::Shape;

// The tags with the options of Group 3 and Group 4, and two of their bits.
const T4_OPTIONS: u16 = 292;
const T6_OPTIONS: u16 = 293;
const TWO_DIMENSIONAL_BIT: u32 = 1;
const UNCOMPRESSED_MODE_BIT: u32 = 2;

pub(in crate::raster::tiff) struct Fax {
    mode: EncodingMode,
    rows_are_byte_aligned: bool,
}

/// The decoded rows, with eight pixels in a byte.
struct Rows {
    shape: Shape,
    bytes: Vec<u8>,
}

impl Fax {
    /// TIFF's own variant of Group 3, which has no code for the end of a line.
    pub const RUN_LENGTHS: Self =
        Self { mode: EncodingMode::Group3_1D, rows_are_byte_aligned: true };

    pub fn group_3(ifd: &Ifd) -> Result<Self, UnsupportedTiff> {
        let mode = match options(ifd, T4_OPTIONS)? & TWO_DIMENSIONAL_BIT {
            0 => EncodingMode::Group3_1D,
            _ => EncodingMode::Group3_2D,
        };
        Ok(Self { mode, rows_are_byte_aligned: false })
    }

    pub fn group_4(ifd: &Ifd) -> Result<Self, UnsupportedTiff> {
        options(ifd, T6_OPTIONS)?;
        Ok(Self { mode: EncodingMode::Group4, rows_are_byte_aligned: false })
    }

    pub fn decompress(&self, data: &[u8], shape: Shape) -> Option<Vec<u8>> {
        let settings = DecodeSettings {
            columns: shape.width.try_into().ok()?,
            rows: shape.rows.try_into().ok()?,
            end_of_block: false,
            // The decoder finds the codes for the ends of lines by itself.
            end_of_line: false,
            rows_are_byte_aligned: self.rows_are_byte_aligned,
            encoding: self.mode,
            strict: true,
            cancel: None,
        };
        let mut rows = Rows { shape, bytes: Vec::with_capacity(shape.needed_bytes()) };
        hayro_ccitt::decode(data, &mut rows, &settings).ok()?;
        Some(rows.bytes)
    }
}

fn options(ifd: &Ifd, tag: u16) -> Result<u32, UnsupportedTiff> {
    let bits = ifd.tag(tag).and_then(|tag| tag.value.as_u32()).unwrap_or(0);
    if bits & UNCOMPRESSED_MODE_BIT != 0 {
        return Err(UnsupportedTiff::Compression("CCITT fax in its uncompressed mode".into()));
    }
    Ok(bits)
}

impl Decoder for Rows {
    /// `changes` are the columns at which a run starts, beginning with the first run of ones.
    fn push_row(&mut self, changes: &[u32]) {
        const FIRST_PIXEL: u8 = 0x80;
        let start = self.bytes.len();
        self.bytes.resize(start + self.shape.row_bytes(), 0);
        let row = &mut self.bytes[start..];
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(self.shape.width, |&end| end as usize);
            for column in run[0] as usize..end.min(self.shape.width) {
                row[column / 8] |= FIRST_PIXEL >> (column % 8);
            }
        }
    }
}
