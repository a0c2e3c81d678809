//! The tiles and the gridded coverages of GeoPackages, and the order of an MBTiles file's rows.
//! The expected values are GDAL's.

use std::io::Read;
use std::sync::Arc;

use serde_json::{Value, json};

use super::export;
use crate::reading::gdal::shell;
use crate::render::picture;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::share;
use crate::support::server::Server;

fn fixture(name: &str) -> String {
    format!("{}/tests/data/rasters/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Copies a fixture into the home as `a.db`, and changes it.
fn edited(home: &Home, name: &str, sql: &str) -> String {
    let mut bytes = std::fs::read(fixture(name)).unwrap();
    if name.ends_with("gz") {
        let packed = std::mem::take(&mut bytes);
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    }
    let path = home.write("a.db", bytes);
    rusqlite::Connection::open(&path).unwrap().execute_batch(sql).unwrap();
    path
}

fn layers(home: &Home, arguments: &str) -> Vec<Value> {
    home.run(&format!("{arguments} --json")).json()["layers"].as_array().unwrap().clone()
}

#[test]
fn tiles_on_their_own_grid_are_a_raster_also_on_a_server() {
    let home = Home::online();
    std::fs::rename(edited(&home, "ortho-utm.gpkg.gz", ""), home.path("a.gpkg")).unwrap();
    let server = Server::from_file(home.path("a.gpkg"), Arc::default());
    for file in [fixture("ortho-utm.gpkg.gz"), format!("{}/a.gpkg", server.url)] {
        let pixel = &layers(&home, &format!("inspect 46.9405,10.3218 {file}"))[0];
        assert_eq!([&pixel["column"], &pixel["row"]], [20, 19]);
        assert_eq!(pixel["values"], json!([200, 100, 95]));
        let info = &layers(&home, &format!("info {file}"))[0];
        assert_eq!([&info["width"], &info["height"]], [40, 40]);
        let map = export(&home, &["--zoom", "20", "46.9405,10.3218", &file]);
        assert!(share(&map, [200, 100, 95]) > 0.2);
    }
}

#[test]
fn every_table_of_tiles_is_a_layer_that_can_be_chosen() {
    let home = Home::new();
    let file = fixture("two-tile-tables.gpkg.gz");
    let names = |flags| -> Vec<_> {
        let all = layers(&home, &format!("info {file} {flags}"));
        all.iter().map(|layer| layer["name"].clone()).collect()
    };
    assert_eq!(names(""), ["first", "second"]);
    assert_eq!(names("--layer second"), ["second"]);
    home.run(&format!("info {file} --layer third")).assert_refused("first, second");
    // Both tables hold a chequerboard of two greys. They lie far apart, and the map opens on one.
    assert!(share(&export(&home, &[&file]), [220; 3]) > 0.01);
    for place in ["48.85,2.3321", "47.3446,8.9966"] {
        let map = export(&home, &["--zoom", "16", place, &file]);
        assert!(share(&map, [20; 3]) > 0.3 && share(&map, [220; 3]) > 0.3, "{place}");
    }
    home.write("a.csv", "47.3452,8.9976\n");
    let sampled = home.run(&format!("convert a.csv --sample {file} --layer second")).ok();
    assert_eq!(sampled, "47.3452,8.9976,220,220,220,255\n");
    let as_source = home.run(&format!("render --size 80x24 --source {file} 48.85,2.3321"));
    assert_has(&as_source.stderr, "the first of its tables");
}

#[test]
fn a_coverage_obeys_its_scales_its_null_and_its_unit() {
    let home = Home::new();
    let file = fixture("heights.gpkg.gz");
    // The table of floats lacks the tile at the third place.
    for (place, expected) in [
        ("49.955,10.055", [Some(106.25), Some(1213.0)]),
        ("49.795,10.255", [Some(931.25), Some(2863.0)]),
        ("49.795,10.355", [None, Some(2887.0)]),
        ("49.995,10.055", [None, None]),
    ] {
        let found = layers(&home, &format!("inspect {place} {file}"));
        assert_eq!([0, 1].map(|layer| found[layer]["scaled"][0].as_f64()), expected);
        assert_eq!(found[0]["units"], json!(["ft"]));
    }
    home.run(&format!("render --size 80x24 --terrain {file} 49.9,10.2")).ok();
}

#[test]
fn a_package_that_contradicts_itself_is_refused_or_reported() {
    let home = Home::new();
    for (sql, cause) in [
        ("DELETE FROM gpkg_tile_matrix_set", "does not say where its tiles lie"),
        ("DELETE FROM \"ortho-utm\"", "it has no tiles"),
        ("UPDATE gpkg_tile_matrix SET tile_width = 1000000", "larger than the limit"),
        ("UPDATE gpkg_tile_matrix SET tile_width = 0", "not a positive number"),
        ("UPDATE gpkg_contents SET min_x = 1, max_x = 2", "outside its grid"),
        ("UPDATE gpkg_contents SET data_type = 'voxels'", "\"voxels\""),
        ("UPDATE gpkg_contents SET data_type = '2d-gridded-coverage'", "what its numbers mean"),
    ] {
        edited(&home, "ortho-utm.gpkg.gz", sql);
        home.run("info a.db").assert_refused(cause);
    }
    edited(&home, "ortho-utm.gpkg.gz", "UPDATE \"ortho-utm\" SET tile_data = x'00'");
    assert_has(&home.run("inspect 46.9405,10.3218 a.db").stderr, "damaged");
    edited(&home, "ortho-utm.gpkg.gz", "UPDATE gpkg_contents SET min_x = NULL");
    assert_eq!(layers(&home, "info a.db")[0]["width"], 256);
}

#[test]
fn the_rows_of_mbtiles_count_from_the_north_if_scheme_and_bounds_agree() {
    let home = Home::new();
    for sql in [
        "",
        "DELETE FROM metadata WHERE name = 'bounds'",
        // A program that packs a folder may flip the rows and copy the scheme all the same.
        "UPDATE tiles SET tile_row = 511 - tile_row",
    ] {
        edited(&home, "rows-from-north.mbtiles", sql);
        let map = picture(&home, "--source a.db --zoom 10 -- -34.6,-58.4");
        assert!(share(&map, [255, 0, 255]) > 0.5, "{sql}");
    }
}

/// Writes gradients as `rgb.tif` in UTM, and as `dem.tif` with a corner that has no data.
const MAKE_SOURCES: &str = "
import numpy as np
from osgeo import gdal
y, x = np.mgrid[:500, :700]
dem = np.where(x + y < 200, -99, x * 1.37 + y * 0.61 + (x * 7 + y * 13) % 5)
for name, kind, bands in [('rgb', gdal.GDT_Byte, [x / 3, y / 2, (x + y) / 5]), ('dem', gdal.GDT_Float32, [dem])]:
    made = gdal.GetDriverByName('GTiff').Create(name + '.tif', 700, 500, len(bands), kind)
    made.SetProjection('EPSG:32632'); made.SetGeoTransform((6e5, 30, 0, 52e5, 0, -30))
    for index, band in enumerate(bands):
        made.GetRasterBand(index + 1).WriteArray(band)
    if name == 'dem':
        made.GetRasterBand(1).SetNoDataValue(-99)
    made = None
";

/// Each is a source with its options, and by how much a value may differ. Two decoders of JPEG or of
/// WebP round differently.
const PACKAGES: [(&str, f64); 21] = [
    ("rgb.tif", 3.0),
    ("rgb.tif -co TILE_FORMAT=PNG", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG8", 0.0),
    ("rgb.tif -co TILE_FORMAT=JPEG -co QUALITY=95", 3.0),
    ("rgb.tif -co TILE_FORMAT=WEBP", 3.0),
    ("rgb.tif -co TILE_FORMAT=PNG -b 1", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -b 1 -b 2", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -co BLOCKXSIZE=100 -co BLOCKYSIZE=48 -co VERSION=1.0", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -outsize 700 300", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -co TILING_SCHEME=GoogleMapsCompatible", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -co TILING_SCHEME=InspireCRS84Quad", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -co TILING_SCHEME=GoogleCRS84Quad", 0.0),
    ("rgb.tif -co TILE_FORMAT=PNG -co TILING_SCHEME=PseudoTMS_GlobalMercator", 0.0),
    ("dem.tif", 1e-4),
    ("dem.tif -co BLOCKSIZE=512 -co GRID_CELL_ENCODING=grid-value-is-corner", 1e-4),
    ("dem.tif -co TILE_FORMAT=PNG", 0.0),
    ("dem.tif -co TILE_FORMAT=PNG -co PRECISION=0.01", 1e-4),
    ("dem.tif -ot Int16", 0.0),
    ("dem.tif -ot UInt16 -a_nodata 0", 0.0),
    ("dem.tif -co TILING_SCHEME=GoogleMapsCompatible", 1e-4),
    ("dem.tif -ot Int16 -co TILING_SCHEME=PseudoTMS_GlobalGeodetic", 0.0),
];

/// Prints GDAL's size of the package, and then random positions with its values there.
const READ_PACKAGE: &str = "
import json, random
from osgeo import gdal, osr
random.seed(1)
file = gdal.Open('a.gpkg')
degrees = osr.SpatialReference(); degrees.ImportFromEPSG(4326)
to_degrees = osr.CoordinateTransformation(file.GetSpatialRef(), degrees)
pixels = file.ReadAsArray().reshape(-1, file.RasterYSize, file.RasterXSize)
null = file.GetRasterBand(1).GetNoDataValue()
points = []
for _ in range(500):
    x, y = random.randrange(file.RasterXSize), random.randrange(file.RasterYSize)
    lat, lon, _ = to_degrees.TransformPoint(*gdal.ApplyGeoTransform(file.GetGeoTransform(), x + .5, y + .5))
    points.append([f'{lat:.9f},{lon:.9f}', [None if v == null else float(v) for v in pixels[:, y, x]]])
print(json.dumps(points))
";

#[test]
#[ignore = "needs GDAL"]
fn every_kind_of_package_has_gdals_values() {
    let home = Home::new();
    home.write("make.py", MAKE_SOURCES);
    home.write("read.py", READ_PACKAGE);
    shell(&home, "/usr/bin/python3 make.py");
    for (options, tolerance) in PACKAGES {
        let script =
            format!("rm -f a.gpkg; gdal_translate -q {options} a.gpkg; /usr/bin/python3 read.py");
        let points: Vec<(String, Vec<Option<f64>>)> =
            serde_json::from_str(&shell(&home, &script)).unwrap();
        home.write("a.csv", points.iter().map(|(at, _)| format!("{at}\n")).collect::<String>());
        let output = home.run("convert a.csv --lat-column 1 --lon-column 2 --sample a.gpkg").ok();
        assert_eq!(output.lines().count(), points.len());
        for (row, (_, theirs)) in output.lines().zip(points) {
            let ours: Vec<Option<f64>> = row.split(',').skip(2).map(|it| it.parse().ok()).collect();
            // GDAL gives zeros where a picture is transparent or has no tile.
            let is_blank = |value: &Option<f64>| value.is_none_or(|value| value == 0.0);
            if ours.iter().all(Option::is_none) && theirs.iter().all(is_blank) {
                continue;
            }
            assert_eq!(ours.len(), theirs.len(), "{options}");
            for (ours, theirs) in ours.into_iter().zip(theirs) {
                let is_near = ours.zip(theirs).is_some_and(|(a, b)| (a - b).abs() <= tolerance);
                assert!(is_near, "{options}: {row} for {theirs:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn overviews_of_any_zoom_factor_lie_where_the_full_raster_does() {
    let home = Home::new();
    shell(
        &home,
        "gdal_create -q -outsize 2000 1900 -bands 3 -a_srs EPSG:4326 -a_ullr 11 48 11.2 47.81 a.tif
        printf 'WKT,n\\n\"POLYGON((11.12 47.86,11.14 47.86,11.14 47.88,11.12 47.88,11.12 47.86))\",1\\n' > a.csv
        gdal_rasterize -q -b 2 -burn 255 a.csv a.tif 2> /dev/null",
    );
    for (scheme, factors) in [("CUSTOM", "3 7"), ("CUSTOM", "2 4 8"), ("InspireCRS84Quad", "2 4 8")]
    {
        let options = format!("-co TILE_FORMAT=PNG -co TILING_SCHEME={scheme}");
        let make = format!("rm -f a.gpkg; gdal_translate -q {options} a.tif a.gpkg");
        shell(
            &home,
            &format!("{make}; gdaladdo -q -r average -oo TILE_FORMAT=PNG a.gpkg {factors}"),
        );
        assert_eq!(layers(&home, "info a.gpkg")[0]["overviews"], factors.split(' ').count());
        // On a grid that starts elsewhere, GDAL itself writes overviews up to half a pixel off.
        let tolerance = if scheme == "CUSTOM" { 1.0 } else { 1.5 };
        for zoom in [11, 12] {
            let map = export(&home, &["--zoom", &zoom.to_string(), "47.9,11.1", "a.gpkg"]);
            let expected = super::pixel_of([47.87, 11.13], [47.9, 11.1], zoom);
            for (ours, theirs) in super::green_center(&map).into_iter().zip(expected) {
                assert!(
                    (ours - theirs).abs() < tolerance,
                    "{scheme} {factors} at {zoom}: {ours} for {theirs}"
                );
            }
        }
    }
}
