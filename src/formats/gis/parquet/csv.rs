//! Presents a Parquet file without geometry as CSV. `mapglass convert` reads all of that, and the
//! table reader finds the columns of positions in its start.

use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use super::columns::{Attribute, Leaves};
use super::error::{GroupFault, LostRows};
use super::file::ParquetFile;
use super::pages::Allowance;
use crate::features::{Cell, Value};
use crate::formats::error::ReadError;
use crate::formats::table::push_row;

/// How much CSV is generated at a time. It is enough for the table's layout to be detected.
const BATCH_BYTES: usize = 64 << 10;

/// A reader that generates CSV from the file's rows as it is read.
pub(super) struct Csv {
    file: Arc<ParquetFile>,
    attributes: Vec<Attribute>,
    allowance: Arc<Allowance>,
    unopened_groups: Range<usize>,
    group: Option<OpenGroup>,
    unread: Cursor<String>,
    /// Whether damaged rows are skipped. Otherwise they are a read error.
    pub skips_damage: bool,
    /// The first rows that were skipped.
    pub damage: Option<LostRows>,
    /// What has ended the reading of the whole file, if anything has.
    pub failure: Option<ReadError>,
}

struct OpenGroup {
    leaves: Leaves,
    /// The number of the group's first row in the file.
    first_row: u64,
    /// The rows that are still to be decoded, counted within the group.
    undecoded: Range<u64>,
    /// The loaded rows that are still to be written.
    unwritten: Range<usize>,
}

impl Csv {
    pub fn new(file: Arc<ParquetFile>) -> Self {
        let attributes = Attribute::all_of(file.metadata().schema());
        let mut header = String::new();
        let names: Vec<_> = attributes.iter().map(|attribute| attribute.name.clone()).collect();
        push_row(&mut header, &names);
        Self {
            attributes,
            allowance: file.allowance(),
            unopened_groups: 0..file.group_rows.len(),
            file,
            group: None,
            unread: Cursor::new(header),
            skips_damage: false,
            damage: None,
            failure: None,
        }
    }

    /// Appends rows to the unread text until there is enough, or the file ends.
    fn generate(&mut self) -> Result<(), ReadError> {
        while self.unread.get_ref().len() < BATCH_BYTES {
            let Some(mut group) = self.group.take().or_else(|| self.open_next_group()) else {
                break;
            };
            if let Some(index) = group.unwritten.next() {
                let text = |attribute| text_of(attribute, &group.leaves, index);
                let texts: Vec<_> = self.attributes.iter().map(text).collect();
                push_row(self.unread.get_mut(), &texts);
            } else if group.undecoded.is_empty() {
                continue;
            } else if let Err(fault) = group.load_next_slice(self.file.columns().len()) {
                let lost = LostRows::new(group.first_row, group.undecoded, fault.into_damage()?);
                if !self.skips_damage {
                    return Err(lost.into());
                }
                self.damage.get_or_insert(lost);
                continue;
            }
            self.group = Some(group);
        }
        Ok(())
    }

    fn open_next_group(&mut self) -> Option<OpenGroup> {
        let index = self.unopened_groups.next()?;
        let leaves = self.file.leaves(index, &self.allowance);
        let undecoded = 0..leaves.pages.row_count();
        Some(OpenGroup {
            leaves,
            first_row: self.file.group_rows[index].start,
            undecoded,
            unwritten: 0..0,
        })
    }
}

impl OpenGroup {
    fn load_next_slice(&mut self, column_count: usize) -> Result<(), GroupFault> {
        let columns: Vec<_> = (0..column_count).collect();
        let Range { start, end } = self.undecoded;
        let count = self.leaves.slice_rows(&columns).min(end - start);
        let slice = [start..start + count; 1];
        self.leaves.pages.prefetch(&columns, &slice)?;
        self.leaves.load(&columns, &slice)?;
        self.undecoded.start += count;
        self.unwritten = 0..count as usize;
        Ok(())
    }
}

/// The value of a loaded row, as the table reader expects it.
pub(super) fn text_of(attribute: &Attribute, leaves: &Leaves, index: usize) -> String {
    match attribute.cell(leaves, index, &mut String::new()) {
        Cell::Text(text) | Cell::Json(text) | Cell::Decimal(text) => text.into(),
        // A `Value` may be shown with an exponent.
        Cell::Float(number) if number.is_finite() => number.to_string(),
        other => Value::from(other).to_string(),
    }
}

impl Read for Csv {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() as usize == self.unread.get_ref().len() {
            self.unread = Cursor::default();
        }
        if self.failure.is_none() {
            self.failure = self.generate().err();
        }
        match &self.failure {
            Some(failure) => Err(io::Error::other(failure.clone())),
            None => self.unread.read(buffer),
        }
    }
}
