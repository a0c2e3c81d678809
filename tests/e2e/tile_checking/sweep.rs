//! Compares mapglass with the data that GDAL and tippecanoe make tiles from, over their options.

use crate::support::command::{BINARY, Home};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/tile_checking/sweep.py");

fn sweep(tool: &str) {
    println!("{}", Home::new().pipe(b"", "python3", &[SCRIPT, BINARY, tool]).ok());
}

#[test]
#[ignore = "needs GDAL and Shapely"]
fn the_tiles_of_gdal_give_back_their_features() {
    sweep("gdal");
}

#[test]
#[ignore = "needs tippecanoe and Shapely"]
fn the_tiles_of_tippecanoe_give_back_their_features() {
    sweep("tippecanoe");
}
