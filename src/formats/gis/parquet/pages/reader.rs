//! Supplies the decompressed pages of one column chunk to the `parquet` crate's decoders. A page that
//! is skipped is never read, and nor is a dictionary that no wanted page uses.

use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::Result;

use super::allowance::Allowance;
use super::cache::{self, Entry, Key};
use super::codec::decompress;
use super::expansion::Meter;
use super::fetcher::Fetcher;
use super::header::{Header, uses_dictionary};
use super::table::PageTable;
use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::limits::Budget;

/// What is needed to read any page of a chunk.
pub(super) struct Chunk {
    pub key: Key,
    pub physical: Physical,
    pub compression: Compression,
    pub table: Arc<PageTable>,
    pub fetcher: Arc<Fetcher>,
    pub allowance: Arc<Allowance>,
    /// Whether the pages go into the cache.
    pub keeps_pages: bool,
}

pub(super) struct Pages {
    chunk: Chunk,
    meter: Meter,
    /// The index of the next data page in the table.
    next: usize,
    /// Where the dictionary is, until it has been supplied.
    dictionary: Option<Range<u64>>,
    /// The next data page, if it was read and then had to wait for the dictionary to go first.
    waiting: Option<Page>,
}

impl Pages {
    pub fn new(chunk: Chunk, meter: Meter) -> Self {
        Self { dictionary: chunk.table.dictionary.clone(), chunk, meter, next: 0, waiting: None }
    }

    fn next_page(&mut self) -> Result<Option<Page>, GroupFault> {
        let Some(entry) = self.chunk.table.pages.get(self.next) else { return Ok(None) };
        let mut bytes = entry.bytes.clone();
        let mut page = self.waiting.take().map_or_else(|| self.chunk.page_at(&bytes), Ok)?;
        if uses_dictionary(&page)
            && let Some(dictionary) = self.dictionary.take()
        {
            self.waiting = Some(page);
            page = self.chunk.page_at(&dictionary)?;
            bytes = dictionary;
        } else {
            self.next += 1;
        }
        let key = Key { page: Some(bytes.start), ..self.chunk.key };
        self.chunk.allowance.charge_once(key, |budget| {
            // Any number of chunks may name the same bytes.
            budget.spend(bytes.end - bytes.start)?;
            self.meter.charge(&page, budget)
        })?;
        Ok(Some(page))
    }
}

impl Chunk {
    fn page_at(&self, bytes: &Range<u64>) -> Result<Page, GroupFault> {
        let key = Key { page: Some(bytes.start), ..self.key };
        if let Some(Entry::Page(page)) = cache::get(key) {
            return Ok(*page);
        }
        let page = self.unpack(&self.fetcher.read(bytes.clone())?, &self.allowance.left())?;
        if self.keeps_pages {
            cache::put(key, Entry::Page(page.clone().into()));
        }
        Ok(page)
    }

    /// Makes a page of its header and its stored bytes.
    fn unpack(&self, bytes: &Bytes, budget: &Budget) -> Result<Page, GroupFault> {
        let header = Header::parse(bytes, self.physical).ok_or(GroupFault::Page)?;
        let stored = bytes[header.length..].get(..header.stored_bytes as usize);
        let stored = bytes.slice_ref(stored.ok_or(GroupFault::Page)?);
        if header.checksum.is_some_and(|stated| stated != checksum_of(&stored)) {
            return Err(GroupFault::Checksum);
        }
        let size = header.decompressed_bytes as usize;
        let mut page = header.page.ok_or(GroupFault::Page)?;
        match &mut page {
            Page::DataPageV2 { buf, is_compressed: false, .. } => *buf = stored,
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                // In a version 2 page, the levels before the values are never compressed.
                let levels = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                let (levels, values) = stored.split_at_checked(levels).ok_or(GroupFault::Page)?;
                let size = size.saturating_sub(levels.len());
                let values = decompress(stored.slice_ref(values), self.compression, size, budget)?;
                *buf = [levels, &values].concat().into();
            }
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => {
                *buf = decompress(stored, self.compression, size, budget)?;
            }
        }
        Ok(page)
    }
}

fn checksum_of(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        Ok(self.next_page()?)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        Ok(self.chunk.table.pages.get(self.next).map(|page| PageMetadata {
            num_rows: page.rows.as_ref().map(|rows| (rows.end - rows.start) as usize),
            num_levels: None,
            is_dict: false,
        }))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.waiting = None;
        self.next += 1;
        Ok(())
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
