//! Lists the pages of a column chunk, so that a reader can go straight to those with the wanted rows.
//! The list comes from the file's page index, or else from the headers of the pages.

use std::ops::Range;

use parquet::column::page::Page;
use parquet::file::metadata::ColumnChunkMetaData;

use super::fetcher::Fetcher;
use super::header::{Header, range_of};
use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::gis::parquet::thrift::Thrift;

/// A header is looked for in this many bytes, and then in more, since it may quote long values.
const HEADER_PROBES: [u64; 4] = [256, 16 << 10, 1 << 20, 16 << 20];
/// A chunk with more pages than this counts as damaged from there on.
const MAX_PAGES: usize = 1 << 20;

#[derive(Default)]
pub(in crate::formats::gis::parquet) struct PageTable {
    pub(super) dictionary: Option<Range<u64>>,
    /// The data pages. If the chunk is damaged, only those before the damage are listed.
    pub pages: Vec<PageEntry>,
}

pub(in crate::formats::gis::parquet) struct PageEntry {
    /// Where the page lies in the file, with its header.
    pub(super) bytes: Range<u64>,
    /// Its rows, counted within the group. The headers of old pages of lists do not show them.
    pub rows: Option<Range<u64>>,
    /// The least and the greatest value, in a column of floating-point numbers.
    pub range: Option<[f64; 2]>,
}

/// Where a column chunk lies in the file.
pub(super) fn bytes_of(chunk: &ColumnChunkMetaData) -> Range<u64> {
    // Some writers put 0 for an offset that does not apply.
    let offsets = [chunk.dictionary_page_offset().unwrap_or(0), chunk.data_page_offset()];
    let start = offsets.into_iter().filter(|&offset| offset > 0).min().unwrap_or(0).unsigned_abs();
    start..start + chunk.compressed_size().max(0).unsigned_abs()
}

/// Where the chunk's part of the page index lies: the offsets of its pages and, if it holds
/// floating-point numbers, their statistics.
pub(super) fn index_of(chunk: &ColumnChunkMetaData) -> [Option<Range<u64>>; 2] {
    use parquet::basic::Type::{DOUBLE, FLOAT};
    let range = |offset: Option<i64>, length: Option<i32>| {
        let start = u64::try_from(offset?).ok()?;
        Some(start..start + u64::try_from(length?).ok()?)
    };
    let offsets = range(chunk.offset_index_offset(), chunk.offset_index_length());
    if offsets.is_some() && matches!(chunk.column_type(), FLOAT | DOUBLE) {
        [offsets, range(chunk.column_index_offset(), chunk.column_index_length())]
    } else {
        [offsets, None]
    }
}

impl PageTable {
    pub(super) fn read(
        chunk: &ColumnChunkMetaData,
        row_count: u64,
        fetcher: &Fetcher,
    ) -> Result<Self, GroupFault> {
        if chunk.file_path().is_some_and(|path| !path.is_empty()) {
            return Err(GroupFault::InOtherFile);
        }
        // The pages can be found without an index, so a damaged one does no harm.
        let read = |range: Option<Range<u64>>| match range.map(|range| fetcher.read(range)) {
            Some(Err(failure @ GroupFault::Io(_))) => Err(failure),
            outcome => Ok(outcome.and_then(Result::ok).unwrap_or_default()),
        };
        let [offsets, statistics] = index_of(chunk);
        let Some(mut table) = Self::from_offset_index(&read(offsets)?, bytes_of(chunk), row_count)
        else {
            return Self::from_headers(chunk, fetcher);
        };
        table.add_statistics(&read(statistics)?, chunk);
        Ok(table)
    }

    /// The page that holds a row, if that is known.
    pub fn page_with(&self, row: u64) -> Option<&PageEntry> {
        let is_before = |page: &PageEntry| page.rows.as_ref().is_some_and(|rows| rows.end <= row);
        self.pages.get(self.pages.partition_point(is_before))
    }

    /// The pages that hold any of these rows, which must be in order.
    pub(super) fn pages_with<'a>(
        &'a self,
        runs: &'a [Range<u64>],
    ) -> impl Iterator<Item = &'a PageEntry> {
        self.pages.iter().filter(|page| {
            page.rows.as_ref().is_none_or(|rows| {
                let next = runs.partition_point(|run| run.end <= rows.start);
                runs.get(next).is_some_and(|run| run.start < rows.end)
            })
        })
    }

    /// Returns `None` unless the index describes consecutive rows within the chunk.
    fn from_offset_index(index: &[u8], chunk: Range<u64>, row_count: u64) -> Option<Self> {
        let mut pages = Vec::new();
        Thrift { rest: index }.fields(|thrift, field| match field.number {
            1 => thrift.list(MAX_PAGES, read_location).map(|list| pages = list),
            _ => thrift.skip(field),
        })?;
        let mut rows_end = row_count;
        let mut bytes_end = chunk.end;
        for page in pages.iter_mut().rev() {
            let rows = page.rows.as_mut()?;
            if rows.start >= rows_end || page.bytes.end > bytes_end {
                return None;
            }
            rows.end = rows_end;
            rows_end = rows.start;
            bytes_end = page.bytes.start;
        }
        let dictionary = Some(chunk.start..bytes_end).filter(|bytes| !bytes.is_empty());
        (rows_end == 0 && bytes_end >= chunk.start).then_some(Self { dictionary, pages })
    }

    /// Takes the range of each page from a column index, unless that is damaged.
    fn add_statistics(&mut self, index: &[u8], chunk: &ColumnChunkMetaData) {
        let mut minimums = Vec::new();
        let mut maximums = Vec::new();
        let outcome = Thrift { rest: index }.fields(|thrift, field| match field.number {
            2 => thrift.list(MAX_PAGES, Thrift::binary).map(|list| minimums = list),
            3 => thrift.list(MAX_PAGES, Thrift::binary).map(|list| maximums = list),
            _ => thrift.skip(field),
        });
        if outcome.is_some() && [minimums.len(), maximums.len()] == [self.pages.len(); 2] {
            for ((page, min), max) in self.pages.iter_mut().zip(minimums).zip(maximums) {
                page.range = range_of([min, max], chunk.column_type());
            }
        }
    }

    fn from_headers(chunk: &ColumnChunkMetaData, fetcher: &Fetcher) -> Result<Self, GroupFault> {
        let is_flat = chunk.column_descr().max_rep_level() == 0;
        let mut table = Self::default();
        let mut unread = bytes_of(chunk);
        let mut next_row = Some(0);
        for _ in 0..MAX_PAGES {
            let Some(header) = read_header(chunk, &unread, fetcher)? else { break };
            let length = header.length as u64 + u64::from(header.stored_bytes);
            let bytes = unread.start..unread.start + length;
            unread.start = bytes.end;
            let row_count = match header.page {
                None => continue,
                // Arrow writes such pages in lists, and the `parquet` crate takes one for the end.
                Some(
                    Page::DataPage { num_values: 0, .. } | Page::DataPageV2 { num_values: 0, .. },
                ) => continue,
                Some(Page::DictionaryPage { .. }) => {
                    table.dictionary = Some(bytes);
                    continue;
                }
                Some(Page::DataPage { num_values, .. }) => is_flat.then_some(num_values),
                Some(Page::DataPageV2 { num_rows, .. }) => Some(num_rows),
            };
            let rows =
                next_row.zip(row_count).map(|(first, count)| first..first + u64::from(count));
            next_row = rows.as_ref().map(|rows| rows.end);
            table.pages.push(PageEntry { bytes, rows, range: header.range });
        }
        Ok(table)
    }
}

/// Reads one page's entry of an offset index. The end of its rows is still unknown.
fn read_location(thrift: &mut Thrift) -> Option<PageEntry> {
    let mut offset = 0;
    let mut length = 0;
    let mut first_row = 0;
    thrift.fields(|thrift, field| {
        match field.number {
            1 => offset = thrift.integer::<u64>()?,
            2 => length = thrift.integer::<u32>()?,
            3 => first_row = thrift.integer()?,
            _ => thrift.skip(field)?,
        }
        Some(())
    })?;
    let bytes = offset..offset + u64::from(length);
    Some(PageEntry { bytes, rows: Some(first_row..first_row), range: None })
}

/// Reads the header at the start of `unread`. Returns `None` at the end of the chunk, or at damage.
fn read_header(
    chunk: &ColumnChunkMetaData,
    unread: &Range<u64>,
    fetcher: &Fetcher,
) -> Result<Option<Header>, GroupFault> {
    let mut end = unread.start;
    for length in HEADER_PROBES {
        if end >= unread.end {
            break;
        }
        end = unread.end.min(unread.start.saturating_add(length));
        if let Some(header) = Header::parse(&fetcher.read(unread.start..end)?, chunk.column_type())
        {
            return Ok(Some(header));
        }
    }
    Ok(None)
}
