//! Real NetCDF, Zarr and GRIB files, from the folder `grids` beside the other samples.

use crate::grids::compare;
use crate::support::sample;

#[test]
#[ignore = "needs the samples, xarray and ecCodes"]
fn real_grids_read_as_in_xarray_and_eccodes() {
    compare("real_files.py", &sample("../grids"));
}
