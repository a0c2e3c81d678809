//! Presents a Parquet file without geometry as CSV, so that the table reader can find its
//! coordinate columns as it does in any other table.

use std::io::{self, Cursor, Read};

use super::cells::FlatColumns;
use super::error::LostRows;
use super::file::ParquetFile;
use crate::formats::error::ReadError;
use crate::formats::limits::Limit;
use crate::formats::table::push_row;

/// How much CSV is generated at a time. It is enough for the table's layout to be detected.
const BATCH_BYTES: usize = 64 << 10;

/// A reader that generates CSV from the file's rows as it is read.
pub(super) struct Csv {
    file: ParquetFile,
    columns: FlatColumns,
    unread: Cursor<String>,
    /// Whether damaged rows are skipped and listed in `damage`. Otherwise they are a read error.
    pub skips_damage: bool,
    pub damage: Vec<LostRows>,
    /// What has ended the reading of the whole file, if anything has.
    pub failure: Option<ReadError>,
}

impl Csv {
    pub fn new(file: ParquetFile) -> Result<Self, Limit> {
        file.check_size()?;
        let columns = FlatColumns::new(file.schema(), None);
        let mut header = String::new();
        let names: Vec<_> = columns.schema().into_iter().map(|column| column.name).collect();
        push_row(&mut header, &names);
        Ok(Self {
            file,
            columns,
            unread: Cursor::new(header),
            skips_damage: false,
            damage: Vec::new(),
            failure: None,
        })
    }

    pub fn text_columns(&self) -> Vec<usize> {
        let columns = self.columns.schema().into_iter().enumerate();
        columns.filter(|(_, column)| column.is_text).map(|(index, _)| index).collect()
    }
}

impl Read for Csv {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.unread.position() as usize;
        if read == self.unread.get_ref().len() {
            self.unread = Cursor::default();
        }
        let text = self.unread.get_mut();
        let mut texts = Vec::new();
        while text.len() < BATCH_BYTES && self.failure.is_none() {
            match self.file.next_row() {
                Ok(None) => break,
                Ok(Some(Ok((_, row)))) => {
                    self.columns.read(&row, &mut texts);
                    push_row(text, &texts);
                }
                Ok(Some(Err(lost))) if self.skips_damage => self.damage.push(*lost),
                Ok(Some(Err(lost))) => return Err(io::Error::other(*lost)),
                Err(failure) => self.failure = Some(failure),
            }
        }
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        self.unread.read(buffer)
    }
}
