//! Opens a `.dbf` file, with the files beside it that say how to read its text.

use std::ops::Range;

use super::charset::Charset;
use super::code_page::CodePage;
use super::field::{Field, Kind, before_nul, read_fields};
use super::memo::MemoFile;
use crate::features::FieldType;
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::gis::pieces::{Pieces, RecordFile};
use crate::formats::input::Input;
use crate::io::Access;

// Offsets in the header.
const COUNT_OFFSET: u64 = 4;
const HEADER_LENGTH_OFFSET: u64 = 8;
const ROW_LENGTH_OFFSET: u64 = 10;
const LANGUAGE_DRIVER_OFFSET: u64 = 29;
/// An encoding is guessed from the rows in about this many bytes.
const SAMPLE_BYTES: u64 = 256 << 10;
const REMOTE_SAMPLE_BYTES: u64 = 32 << 10;

pub(in crate::formats::gis::shapefile) struct Table {
    pub(super) rows: RowFile,
    stated_count: u64,
    /// Where Visual FoxPro's null flags are in a row.
    pub(super) null_flags: Range<usize>,
    pub(super) charset: Charset,
    pub(super) memos: Option<MemoFile>,
}

pub(super) struct RowFile {
    pub file: RecordFile,
    pub fields: Vec<Field>,
    header_bytes: u64,
    pub row_bytes: usize,
}

impl Table {
    /// `code_page` is the text of the `.cpg` file. What the user should know is added to `notes`.
    pub fn open(
        input: Input,
        code_page: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Self, RecordError> {
        let beside = input.without_bytes();
        let file = RecordFile::new(input.into_bytes(Access::Scan)?);
        let mut header = file.scan();
        let stated_count = u32::from_le_bytes(header.array(COUNT_OFFSET)?).into();
        let header_bytes = u16::from_le_bytes(header.array(HEADER_LENGTH_OFFSET)?);
        let row_bytes = u16::from_le_bytes(header.array(ROW_LENGTH_OFFSET)?).into();
        let [driver] = header.array(LANGUAGE_DRIVER_OFFSET)?;
        let mut fields =
            read_fields(header.get(0, header_bytes.into())?, row_bytes).ok_or(Damage::Header)?;
        let null_flags = fields.iter().find(|field| field.kind == Kind::NullFlags);
        let null_flags = null_flags.map_or(0..0, |field| field.range.clone());
        fields.retain(|field| field.kind != Kind::NullFlags);
        let rows = RowFile { file, fields, header_bytes: header_bytes.into(), row_bytes };

        let named = code_page.and_then(CodePage::from_name);
        if let (Some(name), None) = (code_page, &named) {
            notes.push(format!("its .cpg file names the unknown encoding {name:.20}"));
        }
        let sample =
            if named.is_some() { Vec::new() } else { rows.text_from(0, &mut rows.file.scan())? };
        let charset = Charset::new(named, driver, &sample);
        notes.extend(charset.note());
        let has_memos =
            rows.fields.iter().any(|field| matches!(field.kind, Kind::Memo | Kind::BinaryMemo));
        let memos = if has_memos { open_memos(&beside)? } else { None };
        if has_memos && memos.is_none() {
            notes
                .push("it has no .dbt or .fpt file beside it, so its memo fields are empty".into());
        }
        Ok(Self { rows, stated_count, null_flags, charset, memos })
    }

    pub fn columns(&self) -> Vec<(String, FieldType)> {
        let column =
            |field: &Field| (self.charset.decode(&field.name).into(), field.kind.field_type());
        self.rows.fields.iter().map(column).collect()
    }

    /// The number of rows, without any that are cut off.
    pub fn row_count(&self) -> u64 {
        // Some programs leave the count at 0. Others leave bytes after the last row.
        if self.stated_count > 0 {
            self.stated_count.min(self.rows.count())
        } else {
            self.rows.count()
        }
    }

    pub fn is_remote(&self) -> bool {
        self.rows.file.is_remote()
    }

    pub fn is_cut_short(&self) -> bool {
        self.rows.count() < self.stated_count
    }

    pub fn file_bytes(&self) -> u64 {
        self.rows.file.length() + self.memos.as_ref().map_or(0, |memos| memos.file.length())
    }

    /// The note to give if the table has no row for some of this many shapes.
    pub fn shortage_note(&self, shape_count: u64) -> Option<String> {
        let first = self.rows.count() + 1;
        let cause = Damage::CutShort;
        let note = || format!("from feature {first} on it has no attributes: in the .dbf, {cause}");
        (first <= shape_count).then(note)
    }
}

fn open_memos(table: &Input) -> Result<Option<MemoFile>, RecordError> {
    for (extension, is_foxpro) in [("dbt", false), ("fpt", true)] {
        if let Some(input) = table.sidecar(extension) {
            match MemoFile::open(RecordFile::new(input.into_bytes(Access::Scan)?), is_foxpro) {
                Err(RecordError::Damaged(_)) => {}
                outcome => return outcome.map(Some),
            }
        }
    }
    Ok(None)
}

impl RowFile {
    pub fn count(&self) -> u64 {
        self.file.length().saturating_sub(self.header_bytes) / self.row_bytes as u64
    }

    pub fn range_of(&self, row: u64) -> Range<u64> {
        let start = self.header_bytes + row * self.row_bytes as u64;
        start..start + self.row_bytes as u64
    }

    /// The values of the text fields in a row.
    pub fn texts<'a>(&'a self, row: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let fields = self.fields.iter().filter(|field| field.kind == Kind::Text);
        fields.map(|field| before_nul(&row[field.range.clone()]).trim_ascii())
    }

    /// The names of the fields and the texts from this row on, as far as they are not plain ASCII.
    pub fn text_from(&self, first: u64, file: &mut Pieces) -> Result<Vec<u8>, RecordError> {
        let mut sample = Vec::new();
        let mut add = |text: &[u8]| {
            if !text.is_ascii() {
                sample.extend(text.iter().chain(b"\n"));
            }
        };
        for field in &self.fields {
            add(&field.name);
        }
        let bytes = if self.file.is_remote() { REMOTE_SAMPLE_BYTES } else { SAMPLE_BYTES };
        let count = bytes.div_ceil(self.row_bytes as u64).min(self.count().saturating_sub(first));
        let rows = file.get(self.range_of(first).start, count as usize * self.row_bytes)?;
        for text in rows.chunks_exact(self.row_bytes).flat_map(|row| self.texts(row)) {
            add(text);
        }
        Ok(sample)
    }
}
