//! Reads a Shapefile's attributes from its dBase (`.dbf`) file.
//!
//! The file has a 32-byte header, a 32-byte descriptor for each field, and then fixed-width rows in
//! the same order as the shapes. Each row starts with a byte that says whether it is deleted.

use std::io::{self, BufReader, Seek, SeekFrom};

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::formats::gis::bytes::{array_at, read_record};
use crate::formats::gis::collector::Column;
use crate::formats::gis::error::{Damage, RecordError};
use crate::formats::input::Input;
use crate::io::Seekable;

const BLOCK_BYTES: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

// Offsets in the header.
const HEADER_LENGTH_OFFSET: usize = 8;
const ROW_LENGTH_OFFSET: usize = 10;
const LANGUAGE_DRIVER_OFFSET: usize = 29;

/// Why a Shapefile has no attributes.
#[derive(Debug, thiserror::Error)]
pub(super) enum NoTable {
    #[error("it has no .dbf file beside it")]
    Missing,
    #[error("its .dbf file is damaged")]
    Damaged,
}

struct Field {
    name: String,
    /// The dBase type: `N` or `F` for a number, `D` for a date, `L` for a boolean, `C` for text.
    kind: u8,
    width: usize,
}

pub(super) struct Table {
    input: BufReader<Box<dyn Seekable>>,
    header_bytes: usize,
    fields: Vec<Field>,
    row_bytes: usize,
    /// If the encoding is unknown, text is read as UTF-8 where that is valid and otherwise as
    /// Windows-1252.
    encoding: Option<&'static Encoding>,
    row: Vec<u8>,
    /// A note for the user, if the `.cpg` file could not be used.
    pub note: Option<String>,
}

impl Table {
    /// `code_page` is the text of the .cpg file. The shapes can do without a damaged table, so only
    /// a failure to read is an outer error.
    pub fn open(input: Input, code_page: Option<&str>) -> io::Result<Result<Self, NoTable>> {
        match Self::read_header(input, code_page) {
            Ok(table) => Ok(Ok(table)),
            Err(error) => error.into_damage().map(|_| Err(NoTable::Damaged)),
        }
    }

    fn read_header(input: Input, code_page: Option<&str>) -> Result<Self, RecordError> {
        let mut input = BufReader::new(input.into_seekable()?);
        let mut header = Vec::new();
        read_record(&mut input, BLOCK_BYTES, &mut header)?;
        let length = |offset| array_at(&header, offset).map_or(0, u16::from_le_bytes).into();
        let header_bytes: usize = length(HEADER_LENGTH_OFFSET);
        let row_bytes: usize = length(ROW_LENGTH_OFFSET);
        let stated = code_page.and_then(encoding_from_name);
        let note = match (code_page, stated) {
            (Some(name), None) => {
                Some(format!("its .cpg file names the unknown encoding {name:.20}"))
            }
            _ => None,
        };
        let encoding = stated.or_else(|| encoding_from_driver(header[LANGUAGE_DRIVER_OFFSET]));
        read_record(&mut input, header_bytes.saturating_sub(BLOCK_BYTES), &mut header)?;
        let blocks = header.chunks_exact(BLOCK_BYTES).take_while(|block| block[0] != END_OF_FIELDS);
        // A descriptor has the name in its first 11 bytes, then the type, and the width at offset
        // 16.
        let field = |block: &[u8]| {
            let name = block[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            Field { name: decoded(name, encoding), kind: block[11], width: block[16].into() }
        };
        let fields: Vec<_> = blocks.map(field).collect();
        // A row must have room for its fields and for the byte that marks it as deleted.
        if fields.iter().map(|field| field.width).sum::<usize>() >= row_bytes {
            return Err(Damage::Header.into());
        }
        Ok(Self { input, header_bytes, fields, row_bytes, encoding, row: Vec::new(), note })
    }

    pub fn columns(&self) -> Vec<Column> {
        let column = |field: &Field| Column {
            name: field.name.clone(),
            is_text: !b"NFDL".contains(&field.kind),
        };
        self.fields.iter().map(column).collect()
    }

    /// Moves to a row, counted from 0.
    pub fn seek_to_row(&mut self, row: u64) -> io::Result<()> {
        let offset = self.header_bytes as u64 + row * self.row_bytes as u64;
        self.input.seek(SeekFrom::Start(offset)).map(drop)
    }

    /// Reads the next row without decoding it.
    pub fn next_row(&mut self) -> Result<(), RecordError> {
        read_record(&mut self.input, self.row_bytes, &mut self.row)
    }

    /// Whether the row that was read last is marked as deleted.
    pub fn is_row_deleted(&self) -> bool {
        self.row[0] == DELETED
    }

    /// Replaces `cells` with the values of the row that was read last.
    pub fn decode_row(&self, cells: &mut Vec<String>) {
        cells.clear();
        let mut rest = &self.row[1..];
        for field in &self.fields {
            let bytes = rest.split_off(..field.width).unwrap_or_default();
            let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
            cells.push(value(field.kind, decoded(bytes.trim_ascii(), self.encoding)));
        }
    }
}

/// Converts a field's text to the form in which its type is recognised later, such as `2024-05-01`
/// for a date. A missing value becomes empty.
fn value(kind: u8, text: String) -> String {
    match (kind, text.as_bytes()) {
        (b'N' | b'F', _) if text.parse::<i64>().is_ok() && !text.starts_with(['0', '+']) => text,
        // Parsing removes padding zeros. A field of asterisks, which means "no value", becomes
        // empty.
        (b'N' | b'F', _) => {
            text.parse::<f64>().map(|number| number.to_string()).unwrap_or_default()
        }
        (b'D', [b'1'..=b'9', ..]) if text.len() == 8 && text.is_ascii() => {
            format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..])
        }
        (b'L', [b'T' | b't' | b'Y' | b'y']) => "true".into(),
        (b'L', [b'F' | b'f' | b'N' | b'n']) => "false".into(),
        (b'D' | b'L', _) => String::new(),
        _ => text,
    }
}

fn decoded(bytes: &[u8], encoding: Option<&'static Encoding>) -> String {
    match (encoding, str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0.into(),
    }
}

/// Looks up the encoding named in a `.cpg` file, such as `UTF-8`, `1251`, `ANSI 1252` or `88592`.
fn encoding_from_name(name: &str) -> Option<&'static Encoding> {
    let number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
    let label = match number {
        "65001" => "utf-8".into(),
        "866" => "ibm866".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        _ => match number.strip_prefix("8859") {
            Some(part) => format!("iso-8859-{}", part.trim_start_matches(['-', '_'])),
            None => format!("windows-{number}"),
        },
    };
    Encoding::for_label(name.as_bytes()).or_else(|| Encoding::for_label(label.as_bytes()))
}

/// Looks up the encoding for the header's language driver id. Western ids are ignored, because
/// programs write them whatever the real encoding is.
fn encoding_from_driver(id: u8) -> Option<&'static Encoding> {
    encoding_from_name(match id {
        0x13 | 0x7b => "932",
        0x26 | 0x65 => "866",
        0x4d | 0x7a => "936",
        0x4e | 0x79 => "949",
        0x4f | 0x78 => "950",
        0x50 | 0x7c => "874",
        0x7d => "1255",
        0x7e => "1256",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        0xcc => "1257",
        _ => return None,
    })
}
