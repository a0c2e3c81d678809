//! Finds the messages of a file, among whatever else it holds.

use memchr::memmem;

use super::field::Field;
use super::grid::Grids;
use super::message::{Message, START_BYTES};
use super::source::Source;
use crate::arrays::ArrayError;
use crate::io::SharedBytes;

const SIGNATURE: &[u8] = b"GRIB";
/// The header of a bulletin or a record may come before the first message.
const MAX_PREAMBLE_BYTES: usize = 1024;
/// Further reasons to leave fields out are counted together.
const MAX_REASONS: usize = 8;

#[derive(Default)]
pub(super) struct Contents {
    pub fields: Vec<Field>,
    /// Why fields were left out, and how many.
    pub refusals: Vec<(ArrayError, usize)>,
    pub is_cut_short: bool,
}

/// Whether a file that starts with these bytes is GRIB.
pub(crate) fn is_grib(start: &[u8]) -> bool {
    let is_message = |offset: usize| match start[offset + SIGNATURE.len()..] {
        // The first section of edition 1 has its length next, and that of edition 2 its number later.
        [_, _, _, 1, 0, high, low, ..] => high > 0 || low >= 28,
        [_, _, _, 2, 0, 0, 0, _, _, _, _, _, 0, 0, _, _, 1, ..] => true,
        _ => false,
    };
    let preamble = &start[..start.len().min(MAX_PREAMBLE_BYTES)];
    // A zip archive may hold a message that is not compressed.
    !start.starts_with(b"PK\x03\x04") && memmem::find_iter(preamble, SIGNATURE).any(is_message)
}

pub(super) fn scan(bytes: &SharedBytes) -> Result<Contents, ArrayError> {
    let mut source = Source::new(bytes);
    let mut grids = Grids::default();
    let mut contents = Contents::default();
    let mut offset = 0;
    while let Some(start) = find_signature(&mut source, offset)? {
        offset = start + SIGNATURE.len() as u64;
        match Message::at(&mut source, start) {
            Ok(None) => {}
            Ok(Some(message)) => {
                if std::mem::take(&mut contents.is_cut_short) {
                    contents.add(Err(ArrayError::CutShort))?;
                }
                offset = message.end;
                let walk =
                    message.read_fields(&mut source, &mut grids, |field| contents.add(field));
                walk.or_else(|error| contents.add(Err(error)))?;
            }
            // The search goes on, because a wrong length must not hide the messages that follow.
            Err(ArrayError::CutShort) => contents.is_cut_short = true,
            Err(error) => contents.add(Err(error))?,
        }
    }
    let rest = source.length() - offset;
    if (1..START_BYTES).contains(&rest) {
        contents.is_cut_short |= SIGNATURE.starts_with(&source.read(offset, rest)?);
    }
    Ok(contents)
}

fn find_signature(source: &mut Source, mut offset: u64) -> Result<Option<u64>, ArrayError> {
    let length = SIGNATURE.len() as u64;
    while offset + length <= source.length() {
        let window = source.at_least(offset, length)?;
        if let Some(position) = memmem::find(window, SIGNATURE) {
            return Ok(Some(offset + position as u64));
        }
        offset += window.len() as u64 - (length - 1);
    }
    Ok(None)
}

impl Contents {
    /// Only a failure to read the file is passed on.
    fn add(&mut self, field: Result<Field, ArrayError>) -> Result<(), ArrayError> {
        match field {
            Ok(field) => self.fields.push(field),
            Err(error @ ArrayError::Io(_)) => return Err(error),
            Err(error) => self.refuse(error),
        }
        Ok(())
    }

    fn refuse(&mut self, error: ArrayError) {
        let text = error.to_string();
        if let Some((_, count)) = self.refusals.iter_mut().find(|(own, _)| own.to_string() == text)
        {
            *count += 1;
        } else if self.refusals.len() < MAX_REASONS {
            self.refusals.push((error, 1));
        } else if let Some((_, count)) = self.refusals.get_mut(MAX_REASONS) {
            *count += 1;
        } else {
            self.refusals.push((ArrayError::unsupported("some other form"), 1));
        }
    }
}
