//! What a raster's numbers mean: scale, offset, unit, band names, colours and no-data values.

use serde_json::{Value, json};

use super::{SIZE, export, fixture};
use crate::reading::gdal::shell;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::Session;
use crate::support::tiff::geotiff;

fn pixel(home: &Home, place: &str, file: &str, options: &[&str]) -> Value {
    home.run_words(&[&["inspect", "--json", place, file], options].concat()).json()["layers"][0]
        .take()
}

fn least_value(home: &Home, file: &str, options: &[&str]) -> f64 {
    let info = home.run_words(&[&["info", "--stats", "--json", file], options].concat()).json();
    info["layers"][0]["stats"][0]["min"].as_f64().unwrap()
}

#[test]
fn an_aux_file_moves_a_geotiff_also_without_spaces_in_its_transform() {
    let report = Home::new().run_words(&["info", "--json", &fixture("pam-moved")]).json();
    assert_eq!(report["layers"][0]["bounds"], json!([20.0, 39.0, 21.0, 40.0]));
}

#[test]
fn a_scale_applies_to_the_value_and_leaves_the_stored_number() {
    let home = Home::new();
    let found = pixel(&home, "49.5,10.5", &fixture("scaled"), &[]);
    assert_eq!([&found["values"], &found["scaled"]], [&json!([14650]), &json!([19.85])]);
    assert_has(&home.run_words(&["inspect", "49.5,10.5", &fixture("scaled")]).ok(), "19.85");
}

#[test]
fn an_aux_file_names_a_band_and_the_legend_and_the_range_use_its_values() {
    let home = Home::new();
    home.write("a.tif", geotiff([100, 100], Some([10.0, 50.0]), 0.01, |x, _| 14_000 + x as i16));
    let band = "<Description>heat</Description><UnitType>K</UnitType><Scale>0.02</Scale>";
    home.write(
        "a.tif.aux.xml",
        format!("<PAMDataset><PAMRasterBand band='1'>{band}</PAMRasterBand></PAMDataset>"),
    );
    assert_has(&home.run("inspect 49.5,10.505 a.tif").ok(), "band 1 (heat)  281 K");
    let map = |range: &str| {
        home.run(&format!("render --source builtin --size 60x20 a.tif --range {range}")).ok()
    };
    assert_has(&map("280,282"), "282 K");
    assert_eq!(map("14000,14100"), map("280,282"));
    let session = Session::explore(&home, [120, 36], "--source builtin 49.5,10.505 a.tif");
    session.wait_for_row("heat", "281 K");
}

#[test]
fn terrain_is_in_metres_whatever_the_file_stores() {
    for (name, place, height) in [
        ("scaled-dem", "46.9406,10.3216", "1,590 m"),
        ("feet-band-unit", "39.7444,-105.2266", "1,582 m"),
        ("feet-vertical-crs", "39.7444,-105.2266", "1,582 m"),
    ] {
        let arguments = format!("--source builtin {place} --terrain {}", fixture(name));
        Session::explore(&Home::new(), [120, 36], &arguments).wait_for_row("height", height);
    }
}

#[test]
fn no_data_may_be_rounded_or_come_from_an_aux_file_or_from_the_user() {
    let home = Home::new();
    assert!(least_value(&home, &fixture("nodata-rounded"), &[]) > -1e6);
    assert_eq!(pixel(&home, "49.5,10.5", &fixture("pam-nodata"), &[])["values"], json!([null]));
    let replaced = pixel(&home, "49.5,10.5", &fixture("pam-nodata"), &["--nodata", "-1"]);
    assert_eq!(replaced["values"], json!([-9999]));
    assert_eq!(least_value(&home, &fixture("collar16"), &[]), 0.0);
    assert!(least_value(&home, &fixture("collar16"), &["--nodata", "0"]) > 0.0);
}

#[test]
fn bands_have_the_colours_that_the_file_gives_them() {
    let picture = export(&Home::new(), &[&fixture("bgr")]);
    let [west, east] =
        [SIZE[0] / 2 - 100, SIZE[0] / 2 + 100].map(|x| picture.get_pixel(x, SIZE[1] / 2).0);
    assert!(west[2] > west[0] && east[0] > east[2], "{west:?} {east:?}");
}

#[test]
#[ignore = "needs GDAL"]
fn every_unit_scale_and_name_that_gdal_writes_is_read_as_gdal_reads_it() {
    let home = Home::new();
    home.write("in.tif", geotiff([20, 20], Some([10.0, 50.0]), 0.01, |x, y| (100 * x + y) as i16));
    for options in [
        "-a_scale 0.1",
        "-a_scale -2.5 -a_offset 1e4 -ot Float32",
        "-a_offset -273.15 -of COG",
        "-a_scale 0.5 -a_offset 7 -a_srs EPSG:4326+5773",
        "-a_scale 3 -a_srs EPSG:4269+6360",
        "-a_srs EPSG:4269+8228",
        "-a_scale 0.25 -a_offset 1 -co PROFILE=GeoTIFF",
    ] {
        shell(&home, &format!("rm -f a.tif*; gdal_translate -q {options} in.tif a.tif"));
        let info: Value = serde_json::from_str(&shell(&home, "gdalinfo -json a.tif")).unwrap();
        let band = &info["bands"][0];
        let found = pixel(&home, "49.945,10.125", "a.tif", &[]);
        let expected =
            1205.0 * band["scale"].as_f64().unwrap_or(1.0) + band["offset"].as_f64().unwrap_or(0.0);
        assert!(
            (found["scaled"][0].as_f64().unwrap() - expected).abs() < 1e-6,
            "{options}: {found}"
        );
        assert_eq!(found["units"][0], band["unit"], "{options}");
    }
}

#[test]
fn chosen_bands_are_not_faded_by_a_band_that_is_marked_as_alpha() {
    let home = Home::new();
    let file = fixture("infrared-as-alpha");
    let middle = |theme: &str, options: &[&str]| {
        let picture = export(&home, &[&[file.as_str(), "--theme", theme], options].concat());
        picture.get_pixel(SIZE[0] / 2 + 40, SIZE[1] / 2 + 40).0
    };
    // An opaque picture looks the same over any map.
    assert_ne!(middle("dark", &[]), middle("light", &[]));
    assert_eq!(middle("dark", &["--bands", "1,2,3"]), middle("light", &["--bands", "1,2,3"]));
}
