//! Reads long texts from the memo file beside a `.dbf` file: dBase's `.dbt` or FoxPro's `.fpt`. Both
//! consist of blocks, and a row holds the number of the block at which its text starts.

use crate::formats::gis::bytes::array_at;
use crate::formats::gis::error::RecordError;
use crate::formats::gis::pieces::{Pieces, RecordFile};

const DEFAULT_BLOCK_BYTES: u16 = 512;
const DBT_BLOCK_SIZE_OFFSET: u64 = 20;
const FPT_BLOCK_SIZE_OFFSET: u64 = 6;
/// From dBase IV on, a text starts with this mark and its length, which includes these eight bytes.
const DBT_MARK: [u8; 4] = [0xff, 0xff, 0x08, 0x00];
const PREFIX_BYTES: u32 = 8;
/// In dBase III, a text ends with this byte, and is no longer than that.
const END_OF_TEXT: u8 = 0x1a;
const MAX_UNCOUNTED_BYTES: u64 = 64 << 10;

pub(super) struct MemoFile {
    pub file: RecordFile,
    is_foxpro: bool,
    block_bytes: u64,
}

impl MemoFile {
    pub fn open(file: RecordFile, is_foxpro: bool) -> Result<Self, RecordError> {
        let stated = if is_foxpro {
            u16::from_be_bytes(file.scan().array(FPT_BLOCK_SIZE_OFFSET)?)
        } else {
            u16::from_le_bytes(file.scan().array(DBT_BLOCK_SIZE_OFFSET)?)
        };
        let block_bytes = if stated == 0 { DEFAULT_BLOCK_BYTES } else { stated }.into();
        Ok(Self { file, is_foxpro, block_bytes })
    }

    /// The memo that a field's bytes lead to. It is empty if they lead to none.
    pub fn read<'a>(&self, file: &'a mut Pieces, field: &[u8]) -> Result<&'a [u8], RecordError> {
        let block = match field {
            b"    " => None,
            &[_, _, _, _] => array_at(field, 0).map(u32::from_le_bytes),
            digits => str::from_utf8(digits.trim_ascii()).ok().and_then(|text| text.parse().ok()),
        };
        let Some(block @ 1..) = block else { return Ok(&[]) };
        let start = u64::from(block) * self.block_bytes;
        let length = if self.is_foxpro {
            u32::from_be_bytes(file.array(start + 4)?)
        } else if file.get(start, 1)? == &DBT_MARK[..1] && file.array(start)? == DBT_MARK {
            u32::from_le_bytes(file.array(start + 4)?).saturating_sub(PREFIX_BYTES)
        } else {
            let count = MAX_UNCOUNTED_BYTES.min(self.file.length() - start);
            let bytes = file.get(start, count as usize)?;
            return Ok(&bytes[..memchr::memchr(END_OF_TEXT, bytes).unwrap_or(bytes.len())]);
        };
        file.get(start + u64::from(PREFIX_BYTES), length as usize)
    }
}
