//! The output of models: NetCDF, Zarr and GRIB, from the file to the screen.

mod commands;
mod exploring;
pub mod model;
mod remote;

use crate::reading::gdal::shell;
use crate::support::command::{BINARY, Home};

/// Runs one of the scripts in this folder, which compare the program with other tools.
pub fn compare(script: &str, arguments: &str) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/grids");
    println!(
        "{}",
        shell(&Home::new(), &format!("python3 -B {folder}/{script} {BINARY} {arguments}"))
    );
}

#[test]
#[ignore = "needs xarray, netCDF4 and zarr"]
fn values_are_those_of_xarray() {
    compare("values.py", "");
}

#[test]
#[ignore = "needs xarray and cftime"]
fn dates_are_those_of_cftime() {
    compare("times.py", "");
}

#[test]
#[ignore = "needs xarray and pyproj"]
fn cells_and_arrows_lie_as_proj_has_them() {
    compare("places.py", "");
}

#[test]
#[ignore = "needs GDAL"]
fn the_files_that_gdal_writes_keep_their_place_and_values() {
    let home = Home::new();
    let place = "-a_srs EPSG:32632 -a_ullr 600000 5400000 700000 5300000";
    shell(&home, &format!("gdal_create -outsize 100 100 {place} -burn 90 -ot Float32 a.tif"));
    for (file, driver) in [("a.nc", "netCDF"), ("a.grb2", "GRIB"), ("a.zarr", "Zarr")] {
        shell(&home, &format!("gdal_translate -of {driver} a.tif {file}"));
        let at = |file| {
            home.run(&format!("inspect --json 48.3N,11.2E {file}")).json()["layers"][0].clone()
        };
        let [found, expected] = [file, "a.tif"].map(at);
        assert_eq!(found["scaled"][0].as_f64(), Some(90.0), "{file}");
        assert_eq!(found["column"], expected["column"], "{file}");
        // NetCDF and GRIB count the rows from the south.
        let [row, from_north] = [found, expected].map(|own| own["row"].as_u64().unwrap());
        assert!([from_north, 99 - from_north].contains(&row), "{file}");
    }
}
