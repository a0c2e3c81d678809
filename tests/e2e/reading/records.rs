//! Files of records, through the commands: Esri's JSON against GDAL, and `convert` of JSON lines.

use serde_json::{Value, json};

use super::Info;
use super::gdal::shell;
use crate::support::assert_has;
use crate::support::command::Home;

/// Each Esri geometry type, with the member that holds its parts and some parts on a small grid.
/// Outer rings run clockwise. Holes may come before their ring, and an island may lie in a lake.
fn esri_shapes() -> Vec<(&'static str, &'static str, Value)> {
    let clockwise = |low: i32, high: i32| {
        json!([[low, low], [low, high], [high, high], [high, low], [low, low]])
    };
    let hole = |low: i32, high: i32| {
        json!([[low, low], [high, low], [high, high], [low, high], [low, low]])
    };
    vec![
        ("Point", "x", json!([3, 4])),
        ("Multipoint", "points", json!([[1, 2], [5, 3]])),
        ("Polyline", "paths", json!([[[1, 2], [5, 3], [6, 9]], [[0, 0], [2, 1]]])),
        ("Polygon", "rings", json!([clockwise(0, 9)])),
        ("Polygon", "rings", json!([clockwise(0, 4), clockwise(5, 9), hole(6, 7), hole(1, 2)])),
        ("Polygon", "rings", json!([hole(1, 8), clockwise(0, 9), clockwise(3, 6), hole(4, 5)])),
    ]
}

/// Moves the grid's positions into a CRS, and appends `extra` numbers to each.
fn placed(parts: &Value, [x, y, step]: [f64; 3], extra: usize) -> Value {
    match (parts[0].as_f64(), parts[1].as_f64()) {
        (Some(column), Some(row)) => {
            [x + column * step, y + row * step, 7.0, 8.0][..2 + extra].into()
        }
        _ => {
            parts.as_array().unwrap().iter().map(|part| placed(part, [x, y, step], extra)).collect()
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn esri_json_is_read_as_gdal_reads_it() {
    let home = Home::new();
    let utm = shell(&home, "gdalsrsinfo --single-line -o wkt_esri EPSG:32633");
    let references = [
        (json!({"wkid": 4326}), [10.0, 50.0, 0.1]),
        (json!({"wkid": 102100, "latestWkid": 3857}), [1e6, 6e6, 1e3]),
        (json!({"wkid": 102718, "latestWkid": 2263}), [98e4, 19e4, 1e3]),
        (json!({"wkid": 54009}), [1e6, 5e6, 1e3]),
        (json!({"wkt": utm.trim()}), [5e5, 55e5, 1e3]),
    ];
    let dimensions = [[false, false], [true, false], [false, true], [true, true]];
    for (row, (kind, key, parts)) in esri_shapes().into_iter().enumerate() {
        for (column, (reference, grid)) in references.iter().enumerate() {
            let [has_z, has_m] = dimensions[(row + column) % dimensions.len()];
            let parts = placed(&parts, *grid, usize::from(has_z) + usize::from(has_m));
            let mut geometry = if key == "x" {
                json!({"x": parts[0], "y": parts[1]})
            } else {
                json!({key: parts})
            };
            geometry["hasZ"] = has_z.into();
            geometry["hasM"] = has_m.into();
            let set = json!({
                "geometryType": format!("esriGeometry{kind}"), "spatialReference": reference,
                "fields": [{"name": "N", "type": "esriFieldTypeString"}, {"name": "V", "type": "esriFieldTypeDouble"}],
                "features": [{"attributes": {"N": "a", "V": 1.5}, "geometry": geometry}],
            });
            home.write("esri.json", set.to_string());
            // GDAL 3.6 looks up a wkid only among EPSG's codes.
            let source = if reference["wkid"] == 54009 { "-s_srs ESRI:54009" } else { "" };
            let command =
                format!("ogr2ogr {source} -t_srs EPSG:4326 gdal.geojson ESRIJSON:esri.json");
            shell(&home, &format!("rm -f gdal.geojson; {command}"));
            let [ours, gdal] = ["esri.json", "gdal.geojson"].map(|file| Info::of(&home, file, &[]));
            assert_eq!(ours.0["format"], "esrijson");
            assert_eq!(ours.counts(), gdal.counts(), "{set}");
            assert_eq!(ours.layer()["fields"], gdal.layer()["fields"], "{set}");
            // This line counts the points, lines and areas, and so shows which rings are holes.
            let summary = |file| {
                let report = home.run(&format!("info {file}")).stdout;
                report.lines().find(|line| line.starts_with("features")).unwrap().to_owned()
            };
            assert_eq!(summary("esri.json"), summary("gdal.geojson"), "{set}");
            ours.assert_bounds(
                serde_json::from_value(gdal.layer()["bounds"].clone()).unwrap(),
                1e-4,
            );
        }
    }
}

#[test]
fn convert_reads_records_as_the_map_does() {
    let home = Home::new();
    for (lines, options) in [
        (
            "{\"class\":\"GST\",\"lat\":4.7,\"lon\":1.9}\n{\"class\":\"TPV\",\"mode\":3,\"lat\":48.1,\"lon\":11.5}\n",
            "",
        ),
        ("{\"a\":{\"latitude_i\":481000000,\"longitude_i\":115000000}}\n", ""),
        ("10:00:01 bus {\"n\":48.1,\"e\":11.5}\n", "--lat-column n --lon-column e"),
        ("id=a speed=5.25 lat=48,1 lon=11,5\n", ""),
    ] {
        home.write("records", lines);
        let outcome = home.run(&format!("convert records --add lat,lon {options}"));
        assert_eq!(outcome.stdout, format!("{}\t48.100000\t11.500000\n", lines.trim_end()));
        assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
    }
    home.write("records", "{\"lat\":48.1,\"lon\":11.5}\n");
    assert_has(
        &home.run("convert records --add lat --from EPSG:32632").stderr,
        "--from was not applied",
    );
}

#[test]
fn a_table_with_json_in_its_cells_stays_a_table() {
    for text in [
        "name\tgeom\nA\t{\"type\":\"Point\",\"coordinates\":[11.5,48.1]}\n",
        "name,lat,lon,tags\nA,48.1,11.5,a=1 b=2 c=3\n",
        "name;lat;lon;was\nA;48.1;11.5;{\"lat\":1,\"lon\":2}\n",
    ] {
        let info = Info::from_text("table", text);
        assert_eq!(info.0["format"], "csv");
        info.assert_only_at([48.1, 11.5]);
    }
}
