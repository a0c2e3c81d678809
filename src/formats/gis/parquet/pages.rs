//! Supplies the decompressed pages of a row group to the `parquet` crate.
//!
//! The crate is told that the pages are uncompressed, and they are decompressed here instead. That
//! enforces the size limits, and avoids the C library that the crate would need for zstd.

use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::Result;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{ChunkReader, Length, RowGroupReader, SerializedPageReader};
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

use super::error::GroupFault;
use super::expansion::Meter;
use crate::formats::limits::{Budget, MAX_BYTES};

/// Snappy cannot compress better than this, so a page that claims to is damaged.
const MAX_SNAPPY_RATIO: usize = 32;

/// The bytes of one column in one row group.
#[derive(Clone)]
pub(super) struct Chunk {
    /// The chunk's offset in the file.
    pub start: u64,
    pub bytes: Bytes,
}

/// A row group whose chunks have been read into memory.
pub(super) struct Group<'a> {
    pub metadata: &'a RowGroupMetaData,
    pub chunks: Vec<Chunk>,
    pub budget: &'a Arc<Mutex<Budget>>,
}

/// A page reader that decompresses each page of one chunk.
struct Pages {
    compressed: SerializedPageReader<Chunk>,
    compression: Compression,
    meter: Meter,
    budget: Arc<Mutex<Budget>>,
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
        let part = start.checked_sub(self.start).and_then(within).ok_or(GroupFault::Page)?;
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
        let compressed = SerializedPageReader::new(chunk, &as_stored, rows, None)?;
        Ok(Box::new(Pages {
            compressed,
            compression: column.compression(),
            meter: Meter::new(column.column_descr_ptr(), self.chunks.len(), rows as u64),
            budget: self.budget.clone(),
        }))
    }

    fn get_column_bloom_filter(&self, _: usize) -> Option<&Sbbf> {
        None
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

impl Pages {
    /// Decompresses a page, and takes what it will be decoded to from the budget.
    fn prepare(&mut self, page: &mut Page) -> Result<(), GroupFault> {
        let mut budget = self.budget.lock().unwrap_or_else(PoisonError::into_inner);
        let decompress = |bytes| decompress(bytes, self.compression, &budget);
        match page {
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                // In a version 2 page, the levels before the values are never compressed.
                let levels = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                let (levels, values) = buf.split_at_checked(levels).ok_or(GroupFault::Page)?;
                *buf = [levels, &decompress(buf.slice_ref(values))?].concat().into();
            }
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => {
                *buf = decompress(buf.clone())?;
            }
        }
        self.meter.charge(page, &mut budget)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.compressed.get_next_page()? else { return Ok(None) };
        self.prepare(&mut page)?;
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.compressed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.compressed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

/// The size that the page's header states is ignored, because it may be false.
fn decompress(
    compressed: Bytes,
    compression: Compression,
    budget: &Budget,
) -> Result<Bytes, GroupFault> {
    let check = |length: usize| match length as u64 {
        length if length > budget.left() => Err(budget.exceeded().into()),
        length if length > MAX_BYTES => Err(GroupFault::TooLarge),
        _ => Ok(()),
    };
    let bytes = &compressed[..];
    let reader: Box<dyn Read> = match compression {
        Compression::UNCOMPRESSED => return Ok(compressed),
        _ if bytes.is_empty() => return Ok(compressed),
        Compression::SNAPPY => {
            let length = snap::raw::decompress_len(bytes).map_err(|_| GroupFault::Page)?;
            if length / MAX_SNAPPY_RATIO > bytes.len() {
                return Err(GroupFault::Page);
            }
            check(length)?;
            let decompressed = snap::raw::Decoder::new().decompress_vec(bytes);
            return decompressed.map(Bytes::from).map_err(|_| GroupFault::Page);
        }
        Compression::GZIP(_) => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        Compression::BROTLI(_) => Box::new(brotli_decompressor::Decompressor::new(bytes, 4096)),
        Compression::ZSTD(_) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|_| GroupFault::Page)?)
        }
        other => return Err(GroupFault::Compression(other)),
    };
    let mut decompressed = Vec::new();
    let mut reader = reader.take(budget.left().min(MAX_BYTES) + 1);
    check(reader.read_to_end(&mut decompressed).map_err(|_| GroupFault::Page)?)?;
    Ok(decompressed.into())
}
