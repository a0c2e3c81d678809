//! A file without geometry as CSV, so that its positions are found as those of any table are.

use std::io::{self, Cursor, Read};

use super::cells::Cells;
use super::file::{Damage, ParquetFile};
use crate::formats::table::push_row;

/// Enough rows at a time for the table's layout to be judged.
const BATCH_BYTES: usize = 64 << 10;

pub(super) struct Csv {
    file: ParquetFile,
    cells: Cells,
    unread: Cursor<String>,
    /// Whether damage is listed in `damage`, and is no error.
    pub goes_past_damage: bool,
    pub damage: Vec<Damage>,
}

impl Csv {
    pub fn new(file: ParquetFile) -> Self {
        let cells = Cells::of(file.schema(), None);
        let mut header = String::new();
        push_row(
            &mut header,
            &Vec::from_iter(cells.columns().into_iter().map(|column| column.name)),
        );
        Self {
            file,
            cells,
            unread: Cursor::new(header),
            goes_past_damage: false,
            damage: Vec::new(),
        }
    }

    pub fn text_columns(&self) -> Vec<usize> {
        let columns = self.cells.columns().into_iter().enumerate();
        columns.filter(|(_, column)| column.is_text).map(|(at, _)| at).collect()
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
        while text.len() < BATCH_BYTES
            && let Some((_, row)) = self.file.next_row()
        {
            match row {
                Ok(row) => {
                    self.cells.read(&row, &mut texts);
                    push_row(text, &texts);
                }
                Err(damage) if self.goes_past_damage => self.damage.push(damage),
                Err(damage) => {
                    return Err(io::Error::other(format!("{}: {}", damage.rows, damage.cause)));
                }
            }
        }
        self.unread.read(buffer)
    }
}
