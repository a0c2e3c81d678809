//! Measures what a page expands to, before the `parquet` crate decodes it.
//!
//! A few bytes of run lengths can repeat a long dictionary entry, or fill one row's list, millions
//! of times. The crate would allocate all of that before a single row could be looked at.

use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescPtr;

use crate::formats::gis::bytes::u32_at;
use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::gis::parquet::integers::{for_each_run, sum_of_lengths};
use crate::formats::limits::{Budget, FREE_BYTES_PER_ROW};

/// What a number counts for, and a text besides its letters.
const VALUE_BYTES: u64 = 8;
/// The memory that the crate takes for each text in a dictionary, besides its letters.
const ENTRY_BYTES: u64 = 32;
/// A row is decoded as a whole. Its lists may hold this many values before they count for more.
const SHORT_LIST_VALUES: u64 = 1024;
/// The memory that the crate takes for each value of a row that it is decoding.
const HELD_VALUE_BYTES: u64 = 128;

/// Measures the pages of one column chunk, which must be given in order.
pub(super) struct Meter {
    column: ColumnDescPtr,
    /// How many columns share what a row may hold for free.
    column_count: u64,
    rows_left: u64,
    /// The length of each text in the dictionary.
    entry_lengths: Vec<u32>,
    /// How many values the latest row has so far. A row may continue in the next page.
    values_in_row: u64,
}

/// The sections of a data page. Levels are `None` if they are not stored as runs.
struct Sections<'a> {
    repetition_levels: Option<&'a [u8]>,
    definition_levels: Option<&'a [u8]>,
    values: &'a [u8],
}

impl Meter {
    pub fn new(column: ColumnDescPtr, column_count: usize, rows: u64) -> Self {
        let column_count = column_count.max(1) as u64;
        Self { column, column_count, rows_left: rows, entry_lengths: Vec::new(), values_in_row: 0 }
    }

    /// Takes what a decompressed page expands to from the budget.
    pub fn charge(&mut self, page: &Page, budget: &mut Budget) -> Result<(), GroupFault> {
        if page.is_dictionary_page() {
            return self.charge_dictionary(page, budget);
        }
        let count = u64::from(page.num_values());
        let sections = self.sections(page).ok_or(GroupFault::Page)?;
        let present = self.count_present(sections.definition_levels, count);
        let (rows, held) = self.count_rows(sections.repetition_levels, count);
        let mut free = rows * FREE_BYTES_PER_ROW / self.column_count;
        let mut spend = |bytes: u64| {
            let excess = bytes.saturating_sub(free);
            free = free.saturating_sub(bytes);
            budget.spend(excess)
        };
        // The counts are paid for first, because that bounds the time of going through the values.
        let held_bytes = HELD_VALUE_BYTES + self.column.name().len() as u64;
        spend(count + present * VALUE_BYTES + held * held_bytes)?;
        let bytes = self.text_bytes(page.encoding(), sections.values, present);
        Ok(spend(bytes.ok_or(GroupFault::Page)?)?)
    }

    fn charge_dictionary(&mut self, page: &Page, budget: &mut Budget) -> Result<(), GroupFault> {
        let mut rest = &page.buffer()[..];
        let count = page.num_values() as usize;
        // No value takes less than a bit. The crate allocates memory for every one that is claimed.
        if count > rest.len() * 8 {
            return Err(GroupFault::Page);
        }
        let is_text = self.column.physical_type() == Physical::BYTE_ARRAY;
        let entry_bytes =
            if is_text || self.fixed_length() > 0 { ENTRY_BYTES } else { VALUE_BYTES };
        budget.spend(rest.len() as u64 + count as u64 * entry_bytes)?;
        self.entry_lengths.clear();
        while is_text
            && self.entry_lengths.len() < count
            && let Some(length) = u32_at(rest, 0)
        {
            rest.split_off(..length.saturating_add(4)).ok_or(GroupFault::Page)?;
            self.entry_lengths.push(length as u32);
        }
        Ok(())
    }

    fn sections<'a>(&self, page: &'a Page) -> Option<Sections<'a>> {
        let mut rest = &page.buffer()[..];
        // Without a length given, a section starts with its own.
        let mut take = |length: Option<usize>| {
            let length = length.or_else(|| u32_at(rest.split_off(..4)?, 0))?;
            rest.split_off(..length)
        };
        let [repetition_levels, definition_levels] = match *page {
            Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => [
                Some(take(Some(rep_levels_byte_len as usize))?),
                Some(take(Some(def_levels_byte_len as usize))?),
            ],
            Page::DataPage { rep_level_encoding, def_level_encoding, num_values, .. } => {
                let mut levels = |max_level, encoding| match width_of(max_level) {
                    0 => Some(None),
                    _ if encoding == Encoding::RLE => take(None).map(Some),
                    // The first writers packed the levels without any runs.
                    width => {
                        let bits = u64::from(num_values) * u64::from(width);
                        take(Some(bits.div_ceil(8) as usize)).map(|_| None)
                    }
                };
                [
                    levels(self.column.max_rep_level(), rep_level_encoding)?,
                    levels(self.column.max_def_level(), def_level_encoding)?,
                ]
            }
            Page::DictionaryPage { .. } => return None,
        };
        Some(Sections { repetition_levels, definition_levels, values: rest })
    }

    /// How many of the page's values are not null.
    fn count_present(&self, levels: Option<&[u8]>, count: u64) -> u64 {
        let Some(levels) = levels else { return count };
        let max_level = self.column.max_def_level();
        let mut present = count;
        for_each_run(levels, width_of(max_level), count, |level, repeats| {
            if level < max_level.unsigned_abs().into() {
                present -= repeats;
            }
        });
        present
    }

    /// How many rows start in the page, and how many of its values lie beyond a short list.
    fn count_rows(&mut self, levels: Option<&[u8]>, count: u64) -> (u64, u64) {
        let short = SHORT_LIST_VALUES / self.column_count;
        let mut rows = 0;
        let mut held = 0;
        let mut visit = |level, repeats: u64| {
            if level == 0 {
                rows += repeats;
                self.values_in_row = 0;
            } else {
                self.values_in_row += repeats;
                held += self.values_in_row.saturating_sub(short).min(repeats);
            }
        };
        let width = width_of(self.column.max_rep_level());
        match levels {
            Some(levels) => for_each_run(levels, width, count, visit),
            // Without runs to read, a list is taken to be as long as it can be.
            None => visit(width, count),
        }
        let rows = rows.min(self.rows_left);
        self.rows_left -= rows;
        (rows, held)
    }

    /// The bytes of the texts among the page's `count` values. Returns `None` if they are damaged.
    fn text_bytes(&self, encoding: Encoding, mut values: &[u8], count: u64) -> Option<u64> {
        let stored = values.len() as u64;
        match encoding {
            _ if values.is_empty() => Some(0),
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => {
                let mut sum = stored + count * self.fixed_length();
                if !self.entry_lengths.is_empty() {
                    let width = *values.split_off_first()?;
                    for_each_run(values, width.into(), count, |index, repeats| {
                        let length = self.entry_lengths.get(index as usize).copied().unwrap_or(0);
                        sum += u64::from(length) * repeats;
                    });
                }
                Some(sum)
            }
            Encoding::DELTA_LENGTH_BYTE_ARRAY => {
                sum_of_lengths(&mut values, count).and(Some(stored))
            }
            // Each text repeats the start of the one before it, and only the remainder is stored.
            Encoding::DELTA_BYTE_ARRAY => {
                let repeated = sum_of_lengths(&mut values, count)?;
                sum_of_lengths(&mut values, count).and(Some(stored.saturating_add(repeated)))
            }
            // Numbers that are stored in full have been paid for already.
            _ => Some(stored.saturating_sub(count * VALUE_BYTES)),
        }
    }

    /// The length of each value in a column of byte strings of one length, and otherwise 0.
    fn fixed_length(&self) -> u64 {
        let is_fixed = self.column.physical_type() == Physical::FIXED_LEN_BYTE_ARRAY;
        if is_fixed { self.column.type_length().unsigned_abs().into() } else { 0 }
    }
}

/// How many bits a level takes.
fn width_of(max_level: i16) -> u32 {
    i16::BITS - max_level.leading_zeros()
}
