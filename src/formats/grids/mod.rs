//! Opens the output of weather, climate and ocean models: NetCDF, Zarr and GRIB.
//!
//! `arrays` reads the files, and `cf` finds out what their arrays mean. `Grids` lists the variables of
//! one or more files, and makes a cube of rasters of any of them.

mod catalog;
mod cf;
mod error;
mod field;
mod open;
mod pattern;
mod planes;
mod selection;
mod vectors;

pub(super) use self::open::{
    GRIB, NETCDF, ZARR, is_folder_of_grids, open_files, open_store, open_zip,
};
pub(super) use self::pattern::{files_of, watched_paths};
pub(crate) use self::pattern::{is_pattern_of_grids, with_runs_joined};
pub(super) use self::selection::select_steps;
