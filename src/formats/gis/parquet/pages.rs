//! The pages of a row group. They are unpacked here, within a limit and without the C library
//! that the crate would need for zstd.

use std::io::{Cursor, Read};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{ChunkReader, Length, RowGroupReader, SerializedPageReader};
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

use crate::formats::limits::MAX_BYTES;

/// Of values in a dictionary, for each of which the crate sets memory aside.
const MOST_VALUES_PER_BYTE: usize = 8;

/// One column of a row group.
#[derive(Clone)]
pub(super) struct Chunk {
    /// In the file.
    pub start: u64,
    pub bytes: Bytes,
}

pub(super) struct Group<'a> {
    pub metadata: &'a RowGroupMetaData,
    pub chunks: Vec<Chunk>,
}

struct Pages {
    packed: SerializedPageReader<Chunk>,
    compression: Compression,
}

fn damaged() -> ParquetError {
    ParquetError::General("a page is damaged".into())
}

impl Length for Chunk {
    fn len(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }
}

impl ChunkReader for Chunk {
    type T = Cursor<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        self.get_bytes(start, self.len().saturating_sub(start) as usize).map(Cursor::new)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        let within = |from: u64| self.bytes.get(from as usize..)?.get(..length);
        let part = start.checked_sub(self.start).and_then(within).ok_or_else(damaged)?;
        Ok(self.bytes.slice_ref(part))
    }
}

impl RowGroupReader for Group<'_> {
    fn metadata(&self) -> &RowGroupMetaData {
        self.metadata
    }

    fn num_columns(&self) -> usize {
        self.chunks.len()
    }

    fn get_column_page_reader(&self, index: usize) -> Result<Box<dyn PageReader>> {
        let column = self.metadata.column(index);
        let as_stored =
            column.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let chunk = Arc::new(self.chunks[index].clone());
        let rows = self.metadata.num_rows() as usize;
        let packed = SerializedPageReader::new(chunk, &as_stored, rows, None)?;
        Ok(Box::new(Pages { packed, compression: column.compression() }))
    }

    fn get_column_bloom_filter(&self, _: usize) -> Option<&Sbbf> {
        None
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                let levels = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                let (levels, values) = buf.split_at_checked(levels).ok_or_else(damaged)?;
                *buf = [levels, &unpack(buf.slice_ref(values), self.compression)?].concat().into();
            }
            Page::DataPage { buf, .. } => *buf = unpack(buf.clone(), self.compression)?,
            Page::DictionaryPage { buf, num_values, .. } => {
                *buf = unpack(buf.clone(), self.compression)?;
                if *num_values as usize > buf.len() * MOST_VALUES_PER_BYTE {
                    return Err(damaged());
                }
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

fn unpack(packed: Bytes, compression: Compression) -> Result<Bytes> {
    let bytes = &packed[..];
    let reader: Box<dyn Read> = match compression {
        Compression::UNCOMPRESSED => return Ok(packed),
        _ if bytes.is_empty() => return Ok(packed),
        Compression::SNAPPY => {
            let fits =
                snap::raw::decompress_len(bytes).is_ok_and(|length| length as u64 <= MAX_BYTES);
            let unpacked = fits.then(|| snap::raw::Decoder::new().decompress_vec(bytes).ok());
            return unpacked.flatten().map(Bytes::from).ok_or_else(damaged);
        }
        Compression::GZIP(_) => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        Compression::BROTLI(_) => Box::new(brotli_decompressor::Decompressor::new(bytes, 4096)),
        Compression::ZSTD(_) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|_| damaged())?)
        }
        other => {
            return Err(ParquetError::General(format!(
                "{other} is not read; save the file with snappy, gzip, zstd or brotli"
            )));
        }
    };
    let mut unpacked = Vec::new();
    match reader.take(MAX_BYTES).read_to_end(&mut unpacked) {
        Ok(count) if (count as u64) < MAX_BYTES => Ok(unpacked.into()),
        _ => Err(damaged()),
    }
}
