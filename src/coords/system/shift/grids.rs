//! Gets datum grids by name. `coords` does no I/O itself, so the program supplies a [`GridReader`].

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::ntv2::{GridError, GridFile};

/// Returns the contents of the grid file with this name, or `None` if the user has no such file.
pub(crate) type GridReader = fn(&str) -> Option<Result<Vec<u8>, GridError>>;

/// What came of looking for a grid. `None` if there is no file.
type Lookup = Option<Result<Arc<GridFile>, GridError>>;

static READER: OnceLock<GridReader> = OnceLock::new();
/// Many systems share a grid, so each name is looked up only once.
static LOOKUPS: Mutex<BTreeMap<String, Lookup>> = Mutex::new(BTreeMap::new());

/// Makes grids available to all systems that are created from now on.
pub(crate) fn set_grid_reader(reader: GridReader) {
    READER.get_or_init(|| reader);
}

pub(super) fn find(name: &str) -> Lookup {
    let read = READER.get()?;
    let mut lookups = LOOKUPS.lock().unwrap_or_else(PoisonError::into_inner);
    let load = || Some(read(name)?.and_then(GridFile::parse).map(Arc::new));
    lookups.entry(name.into()).or_insert_with(load).clone()
}

/// Whether a name from EPSG is that of an NTv2 file. Its other formats of grid cannot be read.
pub(super) fn is_ntv2(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".gsb")
}
