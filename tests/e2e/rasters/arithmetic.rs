//! `--expr`, within one file and across files on different grids.

use serde_json::{Value, json};

use super::{fixture, reopening_command};
use crate::reading::gdal::shell;
use crate::support::command::Home;
use crate::support::session::Session;
use crate::support::tiff::{NO_DATA, geotiff};
use crate::support::{assert_has, assert_near};

/// `before.tif` is its column, with a row of no data. `after.tif` has pixels twice as large, starts
/// further east, and is 1000 plus its row.
fn before_and_after() -> Home {
    let home = Home::new();
    home.write(
        "before.tif",
        geotiff(
            [100, 100],
            Some([10.0, 50.0]),
            0.01,
            |x, y| if y == 9 { NO_DATA } else { x as i16 },
        ),
    );
    home.write("after.tif", geotiff([50, 50], Some([10.2, 50.0]), 0.02, |_, y| 1000 + y as i16));
    home
}

/// The result's value, which is in the last layer.
fn result(home: &Home, place: &str, files: &[&str], expression: &str) -> Value {
    let report = home
        .run_words(&[&["inspect", "--json", place, "--expr", expression], files].concat())
        .json();
    report["layers"].as_array().unwrap().last().unwrap()["scaled"][0].clone()
}

#[test]
fn two_files_on_different_grids_are_subtracted_and_no_data_stays() {
    let home = before_and_after();
    let files = ["before.tif", "after.tif"];
    for expression in ["after - before", "B - A", "b.b1 - a.b1", "'after.tif' - b1"] {
        assert_eq!(
            result(&home, "49.495,10.555", &files, expression),
            json!(1025 - 55),
            "{expression}"
        );
    }
    for without_data in ["49.905,10.555", "49.495,10.1", "49.495,11.1"] {
        assert_eq!(result(&home, without_data, &files, "after - before"), Value::Null);
    }
    home.write("p.csv", "lat,lon\n49.495,10.555\n");
    let sampled =
        home.run("convert p.csv --sample before.tif --sample after.tif --expr after-before").ok();
    home.run("convert p.csv --sample before.tif --sample after.tif --expr nri")
        .assert_refused("nri");
    assert!(sampled.trim_end().ends_with(",55,970"), "{sampled}");
}

#[test]
fn bands_are_taken_after_their_scale_and_by_their_names() {
    let home = before_and_after();
    assert_eq!(result(&home, "49.5,10.5", &[&fixture("scaled")], "b1 * 2"), json!(39.7));
    home.write("before.tif.aux.xml", "<PAMDataset><PAMRasterBand band='1'><Description>nir</Description></PAMRasterBand></PAMDataset>");
    assert_eq!(result(&home, "49.5,10.555", &["before.tif"], "(NIR - 5) / (b1 + 45)"), json!(0.5));
    assert_eq!(result(&home, "49.5,10.005", &["before.tif"], "1 / b1"), Value::Null);
    assert_eq!(result(&home, "49.5,10.555", &["before.tif"], "feet = before * 2"), json!(110));
    let greatest = &home.run("info --json --stats before.tif --expr 9-abs(b1-40)").json()["layers"]
        [0]["stats"][0]["max_at"];
    assert_near(greatest["lat"].as_f64().unwrap(), 49.995, 1e-9);
    assert_near(greatest["lon"].as_f64().unwrap(), 10.405, 1e-9);
    let stats = home.run("info --json --stats before.tif --expr b1>=75").json();
    assert_eq!(stats["layers"][0]["stats"][0]["mean"], 0.25);
}

#[test]
fn a_name_that_stands_for_nothing_is_refused() {
    let home = before_and_after();
    home.write("far.tif", geotiff([5, 5], Some([20.0, 50.0]), 0.01, |_, _| 1));
    home.write("p.csv", "lat,lon\n49.495,10.555\n");
    for (arguments, cause) in [
        ("before.tif --expr b2", "the bands are b1"),
        ("before.tif --expr after.b1", "not on the command line"),
        ("before.tif --expr (b1", "ends too soon"),
        ("before.tif far.tif --expr A-B", "do not overlap"),
        ("before.tif p.csv --expr A-B", "p.csv to be a single raster"),
        ("p.csv --expr b1", "needs a raster file"),
        ("before.tif after.tif --expr nri", "before.tif: --expr names \"nri\""),
    ] {
        home.run(&format!("render {arguments}")).assert_refused(cause);
        home.run(&format!("inspect 49.5,10.5 {arguments}")).assert_refused(cause);
    }
}

#[test]
fn the_explorer_shows_only_the_result_and_its_command_keeps_the_files() {
    let home = before_and_after();
    let arguments =
        "--source builtin --zoom 9 49.495,10.555 before.tif after.tif --expr after-before";
    let session = Session::explore(&home, [120, 40], arguments);
    let screen = session.wait_for_row("value", "970");
    assert_eq!(screen.contents().matches("col, row").count(), 1);
    assert_has(&reopening_command(&session), "--operands after=after.tif,before=before.tif");
}

#[test]
#[ignore = "needs GDAL"]
fn files_in_different_systems_give_what_gdalwarp_and_gdal_calc_do() {
    let home = Home::new();
    home.write(
        "a.tif",
        geotiff([300, 200], Some([10.0, 50.0]), 0.001, |x, y| {
            if x % 31 == 0 { NO_DATA } else { ((x * 7 + y * 13) % 251) as i16 }
        }),
    );
    shell(
        &home,
        "gdalwarp -q -t_srs EPSG:32632 -tr 200 200 a.tif b.tif; \
         gdalwarp -q -et 0 -t_srs EPSG:4326 -te 10 49.8 10.3 50 -ts 300 200 b.tif back.tif; \
         gdal_calc.py --quiet -A a.tif -B back.tif --type Float64 --outfile c.tif --calc '(A-B)/(A+B+1.0)'",
    );
    let theirs: Value = serde_json::from_str(&shell(&home, "gdalinfo -stats -json c.tif")).unwrap();
    let theirs = &theirs["bands"][0]["metadata"][""];
    let ours = home.run("info --json --stats a.tif b.tif --expr (A-B)/(A+B+1)").ok();
    let ours: Value = serde_json::from_str(ours.lines().last().unwrap()).unwrap();
    let ours = &ours["layers"][1]["stats"][0];
    for (own, other) in [("min", "MINIMUM"), ("max", "MAXIMUM"), ("mean", "MEAN")] {
        let expected = theirs[format!("STATISTICS_{other}")].as_str().unwrap().parse().unwrap();
        assert_near(ours[own].as_f64().unwrap(), expected, 1e-9);
    }
}
