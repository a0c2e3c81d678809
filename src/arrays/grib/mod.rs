//! Reads GRIB editions 1 and 2, and presents their fields as a CF dataset.
//!
//! `scan` finds the messages and `message` divides them into fields. Each field has a `grid`, a `product`,
//! which says what it holds, and a `packing`. `variables` sorts the fields into arrays, and `dataset`
//! gives those their coordinates.
//!
//! No GRIB crate is used. `grib` lacks edition 1 and computes in `f32`, and `grib-reader` needs C for two
//! of the usual packings. Neither can read one value without the rest of its field.

mod dataset;
mod field;
mod grid;
mod message;
mod octets;
mod packing;
mod product;
mod scan;
mod source;
mod storage;
#[cfg(test)]
mod tests;
mod variables;

pub(crate) use self::scan::is_grib;
use super::{ArrayError, ArraySet};
use crate::io::SharedBytes;

const INEXACT_NOTE: &str = "values that are packed as JPEG 2000 with more than 21 bits may be off by \
    up to a millionth of their field's range";

/// Reads the headers of all messages. Fails if no field can be read.
pub(crate) fn open(bytes: SharedBytes) -> Result<ArraySet, ArrayError> {
    let contents = scan::scan(&bytes)?;
    if contents.fields.is_empty() {
        return Err(match contents.refusals.into_iter().next() {
            Some((error, _)) => error,
            None if contents.is_cut_short => ArrayError::CutShort,
            None => ArrayError::damaged("it holds no GRIB message"),
        });
    }
    let note = |(error, count): &(ArrayError, usize)| match count {
        1 => format!("a GRIB field is left out, because {error}"),
        _ => format!("{count} GRIB fields are left out, each because {error}"),
    };
    let mut notes: Vec<_> = contents.refusals.iter().map(note).collect();
    if contents.fields.iter().any(|field| field.packing.is_inexact()) {
        notes.push(INEXACT_NOTE.into());
    }
    Ok(ArraySet {
        arrays: dataset::arrays(variables::sort(contents.fields), &bytes),
        notes,
        is_cut_short: contents.is_cut_short,
        server: bytes.server(),
        ..ArraySet::default()
    })
}
