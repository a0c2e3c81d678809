//! Reads NetCDF: the `classic` formats, and NetCDF-4, which is `hdf5` with some conventions.

mod classic;
mod contiguous;
mod elements;
mod hdf5;
mod source;
#[cfg(test)]
mod tests;

use self::source::Source;
use super::{ArrayError, ArraySet};
use crate::io::SharedBytes;

/// Finding an attribute by its name takes a search through all of them.
const MAX_ATTRIBUTES: usize = 16_384;

/// Whether a file that starts with these bytes is NetCDF or HDF5.
pub(crate) fn is_netcdf(start: &[u8]) -> bool {
    classic::has_signature(start) || hdf5::has_signature(start)
}

pub(crate) fn open(bytes: SharedBytes) -> Result<ArraySet, ArrayError> {
    let server = bytes.server();
    let source = Source::new(bytes);
    let is_classic = classic::has_signature(&source.metadata_up_to(0, 4)?);
    let set = if is_classic { classic::open(source)? } else { hdf5::open(source)? };
    Ok(ArraySet { server, ..set })
}

fn check_attribute_count(count: usize) -> Result<(), ArrayError> {
    if count > MAX_ATTRIBUTES {
        return Err(ArrayError::unsupported(format!("more than {MAX_ATTRIBUTES} attributes")));
    }
    Ok(())
}
