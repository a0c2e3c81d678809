//! Reads the XML files in a workbook's zip as a stream of tags and text, with limits on what they
//! may expand to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{BufReader, Read, Seek, Take};

use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::error::{Damage, WorkbookError};
use crate::formats::limits::{Limit, MAX_BYTES, MAX_CELL_BYTES, MAX_DEPTH, MAX_WORKBOOK_EXPANSION};

/// Up to this many bytes take so little time to read that any compression ratio is accepted.
const HARMLESS_BYTES: u64 = 16 << 20;

trait File: Read + Seek {}

impl<T: Read + Seek> File for T {}

pub(super) struct Package {
    zip: ZipArchive<Box<dyn File>>,
    /// The index of each member by its path in lower case, since paths in xlsx ignore case.
    members: HashMap<String, usize>,
    /// How many more bytes may be unpacked. Several sheets may name the same member.
    bytes_left: u64,
    /// The error to give when those run out.
    limit: Limit,
}

/// One step through an XML file. Names are without their namespace prefixes.
pub(super) enum Item<'a> {
    Start(&'a Tag<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The value of the first attribute with this name, whatever its prefix.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let mut valid = attributes.with_checks(false).map_while(Result::ok);
        let value = valid.find(|it| it.key.local_name().into_inner() == name)?.value;
        Some(if value.contains('&') {
            decode_html_entities(&value).into_owned().into()
        } else {
            value
        })
    }

    pub fn number(&self, name: &str) -> Option<u64> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is_true(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }
}

impl Package {
    pub fn new(mut file: impl Read + Seek + 'static) -> Result<Self, WorkbookError> {
        let length =
            file.seek(std::io::SeekFrom::End(0)).map_err(|error| Damage::Zip(error.into()))?;
        let zip = ZipArchive::new(Box::new(file) as Box<dyn File>).map_err(Damage::from)?;
        let paths = zip.file_names().map(|path| key(&path.unwrap_or_default()));
        let members = paths.zip(0..).collect();
        let by_ratio = length.saturating_mul(MAX_WORKBOOK_EXPANSION).max(HARMLESS_BYTES);
        let limit =
            if by_ratio < MAX_BYTES { Limit::WorkbookExpansion } else { Limit::WorkbookXml };
        Ok(Self { zip, members, bytes_left: by_ratio.min(MAX_BYTES), limit })
    }

    pub fn has(&self, path: &str) -> bool {
        self.members.contains_key(&key(path))
    }

    /// Passes each item of the XML file at `path` to `visit`. An empty element has an end too.
    pub fn read(
        &mut self,
        path: &str,
        mut visit: impl FnMut(Item) -> Result<(), WorkbookError>,
    ) -> Result<(), WorkbookError> {
        let index = self.members.get(&key(path));
        let index = *index.ok_or_else(|| Damage::MissingPart { path: path.into() })?;
        let member = self.zip.by_index(index).map_err(Damage::from)?;
        let size = member.size();
        self.bytes_left = self.bytes_left.checked_sub(size).ok_or(self.limit)?;
        // Only the declared size was counted. The one byte more lets the zip check its checksum.
        let mut reader = Reader::from_reader(BufReader::new(member.take(size + 1)).take(0));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let mut buffer = Vec::new();
        let mut depth = 0;
        loop {
            match next_event(&mut reader, &mut buffer)? {
                Event::Start(_) if depth == MAX_DEPTH => return Err(Limit::Depth.into()),
                Event::Start(tag) => {
                    depth += 1;
                    visit(Item::Start(&Tag(tag)))?;
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Item::End(tag.local_name().into_inner()))?;
                }
                Event::Text(text) => visit(Item::Text(&text))?,
                Event::CData(text) => visit(Item::Text(&text))?,
                Event::GeneralRef(name) => {
                    visit(Item::Text(&decode_html_entities(&format!("&{};", &*name))))?;
                }
                Event::Eof if depth > 0 => return Err(Damage::CutShort.into()),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

/// Reads one tag or one run of text, which is held in memory whole and so must be limited.
fn next_event<'a>(
    reader: &mut Reader<Take<BufReader<impl Read>>>,
    buffer: &'a mut Vec<u8>,
) -> Result<Event<'a>, WorkbookError> {
    buffer.clear();
    reader.get_mut().set_limit(MAX_CELL_BYTES as u64);
    let event = reader.read_event_into(buffer);
    if reader.get_ref().limit() == 0 {
        return Err(Limit::CellText.into());
    }
    Ok(event.map_err(Damage::from)?)
}

/// Appends to the text of a cell, which may come in any number of pieces.
pub(super) fn append(cell: &mut String, piece: &str) -> Result<(), WorkbookError> {
    if cell.len() + piece.len() > MAX_CELL_BYTES {
        return Err(Limit::CellText.into());
    }
    cell.push_str(piece);
    Ok(())
}

/// Some programs on Windows write paths with backslashes.
fn key(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_lowercase()
}
