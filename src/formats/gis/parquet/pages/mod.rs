//! Finds, fetches and decompresses the pages of a row group, within the limits on expanding files.
//!
//! A row group holds a chunk of each column, and a chunk is a series of compressed pages. The page
//! is therefore the least that can be read.

mod allowance;
mod cache;
mod codec;
mod expansion;
mod fetcher;
mod header;
mod reader;
mod table;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parquet::column::page::PageReader;
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};

pub(super) use self::allowance::Allowance;
use self::cache::{Entry, Key};
use self::expansion::Meter;
use self::fetcher::{Fetcher, PARALLEL_REQUESTS};
pub(super) use self::header::range_of;
use self::header::{Header, uses_dictionary};
use self::reader::{Chunk, Pages};
use self::table::PageTable;
use super::error::GroupFault;
use crate::formats::parallel;
use crate::io::SharedBytes;

/// A chunk or a dictionary of up to this size is fetched whole, which is quicker than finding out
/// whether all of it is needed.
const SMALL_BYTES: u64 = 32 << 10;

/// The bytes of a file, and the number under which its pages are cached.
pub(super) struct PageFile {
    pub bytes: SharedBytes,
    number: u64,
}

/// The pages of one row group, as one thread reads them for one query.
pub(super) struct GroupPages {
    footer: Arc<ParquetMetaData>,
    file_number: u64,
    group: usize,
    fetcher: Arc<Fetcher>,
    allowance: Arc<Allowance>,
    /// The table of each column that has been listed.
    tables: Vec<Option<Arc<PageTable>>>,
    /// Whether the pages go into the cache, because they are likely to be needed again soon.
    pub keeps_pages: bool,
}

impl PageFile {
    pub fn new(bytes: SharedBytes) -> Self {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        Self { bytes, number: OPENED.fetch_add(1, Ordering::Relaxed) }
    }

    pub fn group(
        &self,
        group: usize,
        footer: Arc<ParquetMetaData>,
        allowance: Arc<Allowance>,
    ) -> GroupPages {
        GroupPages {
            file_number: self.number,
            group,
            fetcher: Fetcher::new(self.bytes.clone()).into(),
            allowance,
            tables: vec![None; footer.row_group(group).num_columns()],
            footer,
            keeps_pages: false,
        }
    }
}

impl Drop for PageFile {
    fn drop(&mut self) {
        cache::forget(self.number);
    }
}

impl GroupPages {
    pub fn metadata(&self) -> &RowGroupMetaData {
        self.footer.row_group(self.group)
    }

    pub fn row_count(&self) -> u64 {
        self.metadata().num_rows().max(0).unsigned_abs()
    }

    /// The table of a column's pages.
    pub fn table(&mut self, column: usize) -> Result<Arc<PageTable>, GroupFault> {
        self.list(&[column], false)?;
        self.tables[column].clone().ok_or(GroupFault::Page)
    }

    /// Reads the tables of these columns. `is_whole` says that nearly all pages will be read.
    pub fn list(&mut self, columns: &[usize], is_whole: bool) -> Result<(), GroupFault> {
        let mut unlisted = Vec::new();
        for &column in columns {
            if self.tables[column].is_some() {
                continue;
            }
            match cache::get(self.key(column, None)) {
                Some(Entry::Table(table)) => self.tables[column] = Some(table),
                _ => unlisted.push(column),
            }
        }
        let mut threads = 1;
        if self.fetcher.is_remote() {
            let needed = unlisted.iter().flat_map(|&column| self.needed_to_list(column, is_whole));
            self.fetcher.prefetch(needed.collect())?;
            threads = PARALLEL_REQUESTS;
        }
        let tables = parallel::map(&unlisted, threads, |&column| self.read_table(column));
        for (column, table) in unlisted.into_iter().zip(tables) {
            self.tables[column] = Some(table?);
        }
        Ok(())
    }

    /// Fetches the pages of these columns that hold these rows, if the file is on a server.
    pub fn prefetch(&mut self, columns: &[usize], runs: &[Range<u64>]) -> Result<(), GroupFault> {
        if !self.fetcher.is_remote() || runs.is_empty() {
            return Ok(());
        }
        let wanted_rows: u64 = runs.iter().map(|run| run.end - run.start).sum();
        self.list(columns, wanted_rows == self.row_count())?;
        let mut pages = Vec::new();
        // Each large dictionary, with the first wanted page of its column.
        let mut dictionaries = Vec::new();
        for &column in columns {
            let table = self.table(column)?;
            let is_missing =
                |bytes: &Range<u64>| cache::get(self.key(column, Some(bytes.start))).is_none();
            let first = pages.len();
            pages.extend(table.pages_with(runs).map(|page| page.bytes.clone()).filter(is_missing));
            match (table.dictionary.clone().filter(is_missing), pages.get(first)) {
                (Some(small), Some(_)) if small.end - small.start <= SMALL_BYTES => {
                    pages.push(small);
                }
                (Some(large), Some(page)) => dictionaries.push((column, large, page.clone())),
                _ => {}
            }
        }
        self.fetcher.prefetch(pages)?;
        // A writer stops using a dictionary once it is full, so the later pages do not need it.
        dictionaries.retain(|(column, _, page)| {
            let physical = self.metadata().column(*column).column_type();
            let header =
                self.fetcher.held_part(page).and_then(|page| Header::parse(&page, physical));
            header.and_then(|header| header.page).is_some_and(|page| uses_dictionary(&page))
        });
        self.fetcher.prefetch(dictionaries.into_iter().map(|(_, bytes, _)| bytes).collect())
    }

    /// Frees what has been fetched in advance.
    pub fn release(&self) {
        self.fetcher.release();
    }

    /// A reader of a column's pages from the first on.
    pub fn reader(&mut self, column: usize) -> Result<Box<dyn PageReader>, GroupFault> {
        let table = self.table(column)?;
        let metadata = self.metadata().column(column);
        let chunk = Chunk {
            key: self.key(column, None),
            physical: metadata.column_type(),
            compression: metadata.compression(),
            table,
            fetcher: self.fetcher.clone(),
            allowance: self.allowance.clone(),
            keeps_pages: self.keeps_pages,
        };
        let meter = Meter::new(metadata.column_descr_ptr(), self.tables.len(), self.row_count());
        Ok(Box::new(Pages::new(chunk, meter)))
    }

    /// The ranges that are worth fetching before a column's table is read.
    fn needed_to_list(&self, column: usize, is_whole: bool) -> Vec<Range<u64>> {
        let chunk = self.metadata().column(column);
        let bytes = table::bytes_of(chunk);
        let index: Vec<_> = table::index_of(chunk).into_iter().flatten().collect();
        // Without an index, the pages of a list can only be read one after another.
        let needs_all = is_whole || chunk.column_descr().max_rep_level() > 0;
        if index.is_empty() && (needs_all || bytes.end - bytes.start <= SMALL_BYTES) {
            return vec![bytes];
        }
        index
    }

    fn read_table(&self, column: usize) -> Result<Arc<PageTable>, GroupFault> {
        let table =
            PageTable::read(self.metadata().column(column), self.row_count(), &self.fetcher)?;
        let key = self.key(column, None);
        let bytes = size_of_val(&table.pages[..]) as u64;
        self.allowance.charge_once(key, |budget| Ok(budget.spend(bytes)?))?;
        let table = Arc::new(table);
        cache::put(key, Entry::Table(table.clone()));
        Ok(table)
    }

    fn key(&self, column: usize, page: Option<u64>) -> Key {
        Key { file: self.file_number, group: self.group, column, page }
    }
}
