//! Shapefile, GeoPackage, FlatGeobuf and GeoParquet, and the ways in which they describe a CRS.
//!
//! The fixtures were made by ogr2ogr from `FIELDS`, so that GeoJSON gives the expected values.

use serde_json::{Value, json};

use super::gdal::{by_ogrinfo, shell};
use super::{Info, fixture};
use crate::support::archives::range_reply;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::{assert_has, assert_near, sample};

/// Two farm fields in Britain. The first has two parts and a hole. All attributes of the second are
/// null, except its name.
const FIELDS: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"name":"Côte","n":-7,"area":1.25,"code":"007","day":"2024-05-01"},
 "geometry":{"type":"MultiPolygon","coordinates":[
  [[[-2,52],[-1,52],[-1,53],[-2,53],[-2,52]],[[-1.6,52.4],[-1.4,52.4],[-1.4,52.6],[-1.6,52.4]]],
  [[[0,52],[0.5,52],[0.5,52.5],[0,52]]]]}},
{"type":"Feature","properties":{"name":"North","n":null,"area":null,"code":null,"day":null},
 "geometry":{"type":"MultiPolygon","coordinates":[[[[-4,56],[-3,56],[-3,57],[-4,56]]]]}}]}"#;
const FILES: [&str; 5] =
    ["fields.shp", "fields.gpkg", "fields.fgb", "fields.parquet", "native/fields.parquet"];

/// The features that `inspect --json` finds at `place`.
fn features_at(home: &Home, place: &str, file: &str) -> Value {
    home.run_words(&["inspect", "--json", place, file]).json()["layers"][0]["features"].clone()
}

/// A home with copies of the fixtures, which hold `FIELDS` in EPSG:27700.
fn home_with_fields() -> Home {
    let home = Home::new();
    for name in FILES.into_iter().chain(["fields.dbf", "fields.prj"]) {
        home.write(name, std::fs::read(fixture(name)).unwrap());
    }
    home
}

#[test]
fn attributes_holes_and_the_british_datum_survive_each_format() {
    let home = home_with_fields();
    for file in FILES {
        let info = Info::of(&home, file, &[]);
        assert_eq!(
            (info.counts(), &info.layer()["crs"]),
            ([2, 17], &"EPSG:27700".into()),
            "{file}"
        );
        // Without the datum shift, the bounds would be 0.002° off.
        info.assert_bounds([-4.0, 52.0, 0.5, 57.0], 1e-4);
        let mut properties = features_at(&home, "52.2,-1.8", file)[0]["properties"].clone();
        assert!(properties["day"].take().as_str().unwrap().starts_with("2024-05-01"), "{file}");
        let expected = json!({"name": "Côte", "n": -7, "area": 1.25, "code": "007", "day": null});
        assert_eq!(properties, expected, "{file}");
        // This position is in the hole.
        assert_eq!(features_at(&home, "52.45,-1.45", file), json!([]), "{file}");
        assert_eq!(features_at(&home, "56.1,-3.1", file)[0]["properties"]["n"], Value::Null);
    }
}

#[test]
fn bbox_and_layer_select_a_part_and_a_wrong_layer_lists_the_right_ones() {
    let home = home_with_fields();
    home.write("fields.json", FIELDS);
    for file in FILES.into_iter().chain(["fields.json"]) {
        let info = Info::of(&home, file, &["--bbox", "-3.5,55,-3.2,56.2", "--layer", "FIELDS"]);
        info.assert_bounds([-4.0, 56.0, -3.0, 57.0], 1e-4);
        home.run(&format!("info {file} --bbox 0,54,1,55")).assert_refused("nothing of it lies in");
        home.run(&format!("info {file} --layer roads"))
            .assert_refused("no layer \"roads\", but fields");
    }
    home.run("info fields.shp --bbox 1,2,3").assert_refused("west,south,east,north");
}

#[test]
fn a_shapefile_opens_by_any_of_its_files_and_names_a_missing_one() {
    let home = home_with_fields();
    assert_eq!(Info::of(&home, "fields.dbf", &[]).counts(), [2, 17]);
    std::fs::remove_file(home.path("fields.dbf")).unwrap();
    assert_has(&Info::of(&home, "fields.shp", &[]).notes(), "no .dbf file");
    std::fs::rename(home.path("fields.prj"), home.path("grid.prj")).unwrap();
    let refusal = home.run("info fields.shp");
    for part in ["no .prj file", "--from"] {
        refusal.assert_refused(part);
    }
    Info::of(&home, "fields.shp", &["--from", "grid.prj"])
        .assert_bounds([-4.0, 52.0, 0.5, 57.0], 1e-4);
}

#[test]
fn a_url_is_downloaded_with_its_sidecars_and_its_key_is_never_shown() {
    let server = Server::new(|request| match request.path.split_once("?key=secret") {
        Some((path, "")) => std::fs::read(fixture(path)).map_or(Reply::status(404), Reply::ok),
        _ => Reply::status(401),
    });
    let home = Home::online();
    let url = |name| format!("{}/{name}?key=secret", server.url);
    for file in FILES {
        let info = Info::of(&home, &url(file), &[]);
        info.assert_bounds([-4.0, 52.0, 0.5, 57.0], 1e-4);
        assert!(
            info.layer()["fields"][0]["name"] == "name" && !info.0.to_string().contains("secret")
        );
    }
    home.run_words(&["render", "--color-by", "n", &url("fields.shp")]).ok();
    let missing = home.run_words(&["info", &url("none.csv")]);
    missing.assert_refused("none.csv: the server answers 404");
    assert!(!missing.stderr.contains("secret"));
    let asked = server.requests().len();
    home.run_words(&["info", "--offline", &url("fields.fgb")]).assert_refused("offline");
    assert_eq!(server.requests().len(), asked);
}

#[test]
fn a_folder_of_photos_is_one_layer_and_names_those_without_a_place() {
    let home = Home::new();
    for name in ["trip/a.jpg", "trip/B.JPG"] {
        home.write(name, std::fs::read(fixture("photo.jpg")).unwrap());
    }
    home.write("trip/c.png", crate::support::tiles::flat([0; 3]));
    let info = Info::of(&home, "trip/", &[]);
    assert_eq!((info.counts(), &info.layer()["left_out"]), ([2, 2], &1.into()));
    assert_eq!(info.layer()["bounds"], Info::from_fixture("photo.jpg").layer()["bounds"]);
    assert_has(&info.notes(), "c.png: ");
}

#[test]
fn a_file_that_is_cut_short_gives_what_it_has_and_no_damage_panics() {
    let home = home_with_fields();
    let mut random = fastrand::Rng::with_seed(4);
    for file in ["fields.shp", "fields.fgb"] {
        let bytes = std::fs::read(fixture(file)).unwrap();
        home.write(file, &bytes[..bytes.len() - 20]);
        let info = Info::of(&home, file, &[]);
        assert_eq!(info.counts()[0], 1);
        assert_has(&info.notes(), "feature 2: the file ends here");
        home.write(file, bytes);
    }
    for (file, opened) in [
        ("fields.shp", "fields.shp"),
        ("fields.dbf", "fields.shp"),
        ("fields.prj", "fields.shp"),
        ("fields.fgb", "fields.fgb"),
        ("native/fields.parquet", "native/fields.parquet"),
    ] {
        let whole = std::fs::read(fixture(file)).unwrap();
        for round in 0..40 {
            let mut bytes = whole.clone();
            for _ in 0..4 {
                bytes[random.usize(8..whole.len())] =
                    random.choice([0, 255, random.clone().u8(..)]).unwrap();
            }
            home.write(file, bytes);
            let part = if round % 2 == 0 { "" } else { "--bbox -3,51,0,54" };
            let outcome = home.run(&format!("info {opened} {part}"));
            assert!(matches!(outcome.code, 0 | 2), "{file}, round {round}: {}", outcome.stderr);
        }
        home.write(file, whole);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn what_ogr2ogr_writes_in_any_system_has_its_count_and_bounds() {
    let home = Home::new();
    home.write("fields.json", FIELDS);
    let lines = "-nlt MULTILINESTRING -dim XYZM -t_srs EPSG:3035";
    for options in
        ["", "-t_srs EPSG:32630 -dim XYZ", "-t_srs EPSG:3857", "-t_srs ESRI:54009", lines]
    {
        for file in ["a.shp", "a.gpkg", "a.fgb", "a.shp.zip", "a.gpkg.gz", "folder"] {
            let plain = file.trim_end_matches(".gz");
            let format = if file == "folder" { "-f 'ESRI Shapefile'" } else { "" };
            let pack = if plain == file { "" } else { "gzip a.gpkg" };
            shell(
                &home,
                &format!(
                    "rm -rf a.* folder; ogr2ogr {format} {options} {plain} fields.json; {pack}"
                ),
            );
            let info = Info::of(&home, file, &[]);
            assert_eq!(info.counts(), [2, 17], "{file} {options}");
            info.assert_bounds([-4.0, 52.0, 0.5, 57.0], 2e-5);
        }
    }
    shell(
        &home,
        "ogr2ogr two.gpkg fields.json -nln all; ogr2ogr -update two.gpkg fields.json -nln north -where 'n is null'",
    );
    assert_eq!(Info::of(&home, "two.gpkg", &[]).0["layers"][1]["name"], "north");
    assert_eq!(Info::of(&home, "two.gpkg", &["--layer", "north"]).counts(), [1, 4]);
}

#[test]
#[ignore = "needs GDAL"]
fn a_box_finds_through_an_index_what_gdal_finds() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(1);
    let rows = (0..5000)
        .map(|n| format!("{n},{},{}\n", 45.0 + random.f64() * 9.0, 5.0 + random.f64() * 9.0));
    home.write("points.csv", "n,lat,lon\n".to_owned() + &rows.collect::<String>());
    let read = "-s_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat";
    let (count, bounds) = by_ogrinfo(&home, &format!("{read} -spat 8 47 9.5 48 points.csv"));
    for file in ["a.shp", "a.gpkg", "a.fgb", "indexed.shp"] {
        let index = if file == "indexed.shp" { "-lco SPATIAL_INDEX=YES" } else { "" };
        shell(&home, &format!("ogr2ogr {read} {index} -t_srs EPSG:25832 {file} points.csv"));
        let info = Info::of(&home, file, &["--bbox", "8,47,9.5,48"]);
        assert_eq!(info.layer()["features"], count, "{file}");
        info.assert_bounds(bounds, 1e-5);
    }
    // Zero the length of the first record. That record is far from the box, so only a reader that
    // ignores the index runs into the damage.
    let mut shapes = std::fs::read(home.path("indexed.shp")).unwrap();
    shapes[104..108].fill(0);
    home.write("indexed.shp", shapes);
    let info = Info::of(&home, "indexed.shp", &["--bbox", "8,47,9.5,48"]);
    assert_eq!((&info.layer()["features"], info.notes()), (&count, String::new()));
    // The .shx file leads past the damage, so only that record is lost.
    let whole = Info::of(&home, "indexed.shp", &[]);
    assert_eq!(whole.counts()[0], 4999);
    assert_eq!(whole.notes(), "feature 1: a record has no length");

    let file = std::fs::read(home.path("a.fgb")).unwrap();
    let server = Server::new(move |request| range_reply(&file, "a", request));
    let info =
        Info::of(&Home::online(), &format!("{}/a.fgb", server.url), &["--bbox", "8,47,9.5,48"]);
    assert_eq!(info.layer()["features"], count);
    assert!(server.requests().iter().all(|request| request.headers.contains_key("range")));
}

#[test]
#[ignore = "needs GDAL"]
fn a_crs_is_identified_in_any_dialect_even_without_its_code() {
    let home = Home::new();
    for (code, place) in [
        (27700, "51.5,-0.1"),
        (28992, "52.4,4.9"),
        (2056, "47.4,8.5"),
        (31467, "50.1,8.7"),
        (23030, "40.4,-3.7"),
        (2263, "40.7,-74"),
        (2193, "-41.3,174.8"),
        (3413, "70,-45"),
        (4277, "51.5,-0.1"),
        (3857, "60,30"),
    ] {
        home.write("place.txt", place);
        let converted = |crs: &str| {
            let line = home.run_words(&["convert", "place.txt", "--add", crs]).ok();
            let last_two = line.trim().rsplit(',').take(2);
            last_two.map(|number| number.parse::<f64>().unwrap()).collect::<Vec<_>>()
        };
        // The numbers are taken from the end of the line, so y comes first.
        let expected = converted(&format!("EPSG:{code}"));
        for dialect in ["wkt_esri", "wkt1", "wkt2", "PROJJSON"] {
            // Get GDAL's definition, and then remove the code, so that only the parameters identify
            // it.
            let text = shell(&home, &format!("gdalsrsinfo --single-line -o {dialect} EPSG:{code}"));
            let text =
                text.replace(&code.to_string(), "0").replace(",AUTHORITY[\"EPSG\",\"0\"]", "");
            home.write("numbers.csv", format!("x,y\n{},{}\n", expected[1], expected[0]));
            home.write("crs.prj", text.replace(",ID[\"EPSG\",0]", "").replace("\"id\"", "\"no\""));
            let info = Info::of(&home, "numbers.csv", &["--from", "crs.prj"]);
            assert_eq!(info.layer()["crs"], format!("EPSG:{code}"), "{dialect}");
        }
    }
    for name in [
        "ESRI:54004",
        "ESRI:54008",
        "ESRI:54009",
        "ESRI:54034",
        "ESRI:102001",
        "ESRI:102003",
        "ESRI:102004",
        "ESRI:102008",
        "ESRI:102009",
        "ESRI:102022",
        "ESRI:102039",
        "ESRI:102100",
        "urn:ogc:def:crs:EPSG::5070",
    ] {
        let place = if name == "ESRI:102022" { [20.0, 5.0] } else { [-100.0, 45.0] };
        let theirs = shell(
            &home,
            &format!(
                "echo {} {} | gdaltransform -s_srs CRS:84 -t_srs {name} -output_xy",
                place[0], place[1]
            ),
        );
        home.write("numbers.csv", format!("x,y\n{}", theirs.replace(' ', ",")));
        let bounds = Info::of(&home, "numbers.csv", &["--from", name]).layer()["bounds"].clone();
        for axis in 0..2 {
            assert_near(bounds[axis].as_f64().unwrap(), place[axis], 5e-5);
        }
    }
}

mod samples {
    use super::*;

    #[test]
    #[ignore = "needs GDAL and the samples"]
    fn real_files_have_gdals_counts_and_bounds_and_keep_their_accents() {
        let home = Home::new();
        for name in [
            "shp/virginia-utm.shp",
            "shp/countries-latin1.shp",
            "shp/sweden-sweref.shp",
            "world.gpkg",
            "countries.fgb",
        ] {
            let file = sample(&format!("geodata/{name}"));
            let (count, mut bounds) = by_ogrinfo(&home, &file);
            let info = Info::of(&home, &file, &[]);
            if name == "countries.fgb" {
                // Antarctica is a ring around the pole in this file. GDAL treats it as a flat
                // shape, which does not reach the pole.
                bounds[1] = -90.0;
            }
            assert_eq!(
                (&info.layer()["features"], info.notes()),
                (&count, String::new()),
                "{name}"
            );
            info.assert_bounds(bounds, 2e-5);
        }
        let found = features_at(&home, "7.5,-5.5", &sample("geodata/shp/countries-latin1.shp"));
        assert_eq!(found[0]["name"], "Côte d'Ivoire");
    }
}
