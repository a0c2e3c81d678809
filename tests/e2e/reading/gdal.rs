//! Checks against the real GIS tools. What GDAL writes must be read as GDAL reads it, and the
//! conversion commands that mapglass suggests for unsupported formats must work.

use serde_json::Value;

use super::{Info, fixture};
use crate::support::command::{Home, Outcome};

const FEATURES: &str = r#"{"type":"FeatureCollection","name":"things","features":[
{"type":"Feature","properties":{"name":"Zürich, HB","n":1},"geometry":{"type":"Point","coordinates":[8.5402,47.3782]}},
{"type":"Feature","properties":{"name":"Aare","n":2},"geometry":{"type":"LineString","coordinates":[[7.45,46.95],[7.9,47.35],[8.23,47.6]]}},
{"type":"Feature","properties":{"name":"Field","n":3},"geometry":{"type":"MultiPolygon","coordinates":[
  [[[6,46],[7,46],[7,46.5],[6,46]],[[6.7,46.1],[6.9,46.1],[6.9,46.3],[6.7,46.1]]],[[[9,46],[9.5,46],[9.5,46.5],[9,46]]]]}}]}"#;
const TOWNS: &str = "name,lat,lon\nMunich,48.1372,11.5756\nBerlin,52.52,13.405\n";
const TOWN_BOUNDS: [f64; 4] = [11.5756, 48.1372, 13.405, 52.52];

/// Runs a shell script in the home, expects every command of it to succeed, and returns its stdout.
#[track_caller]
pub fn shell(home: &Home, script: &str) -> String {
    let outcome: Outcome = home.command("sh").args(["-ec", script]).output().unwrap().into();
    assert_eq!(outcome.code, 0, "{script}: {}", outcome.stderr);
    outcome.stdout
}

/// GDAL's count of a file's features, and their bounds in degrees. `file` may start with options
/// for ogr2ogr.
pub(super) fn by_ogrinfo(home: &Home, file: &str) -> (Value, [f64; 4]) {
    let report = shell(
        home,
        &format!(
            "rm -f check.gpkg; ogr2ogr -t_srs EPSG:4326 -nlt GEOMETRY check.gpkg {file}; ogrinfo -so -al check.gpkg"
        ),
    );
    let after = |key: &str| report.split_once(key).unwrap().1.lines().next().unwrap();
    // ogrinfo prints `Extent: (west, south) - (east, north)`.
    let edges = after("Extent: ").replace(") - (", ",").replace(['(', ')', ' '], "");
    let edges: Vec<f64> = edges.split(',').map(|edge| edge.parse().unwrap()).collect();
    (after("Feature Count: ").parse().unwrap(), edges.try_into().unwrap())
}

#[test]
#[ignore = "needs GDAL"]
fn counts_and_bounds_equal_ogrinfos() {
    let home = Home::new();
    home.write("source.json", FEATURES);
    let (count, bounds) = by_ogrinfo(&home, "source.json");
    for (file, options, our_options) in [
        ("a.geojson", "", &[][..]),
        ("a.geojsonl", "-f GeoJSONSeq", &[]),
        ("rs.geojsons", "-f GeoJSONSeq -lco RS=YES", &[]),
        ("rfc.geojson", "-lco RFC7946=YES -lco WRITE_BBOX=YES", &[]),
        ("utm.geojson", "-t_srs EPSG:32632", &[]),
        ("swiss.geojson", "-t_srs EPSG:2056 -dim XYZ", &[]),
        ("a.kml", "-f KML", &[]),
        ("a.kmz", "-f LIBKML", &[]),
        ("a.csv", "-lco GEOMETRY=AS_WKT", &[]),
        (
            "b.csv",
            "-lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON -lco WRITE_BOM=YES -dim XYZM",
            &[],
        ),
        ("c.csv", "-lco GEOMETRY=AS_WKT -t_srs EPSG:3035", &["--from", "EPSG:3035"]),
    ] {
        shell(&home, &format!("ogr2ogr {options} {file} source.json"));
        let info = Info::of(&home, file, our_options);
        assert_eq!((&info.layer()["features"], info.counts()[1]), (&count, 16), "{file}");
        info.assert_bounds(bounds, 2e-5);
    }
    for name in ["line.geojson", "wide-box.geojson", "nan.geojson", "point.topojson"] {
        let (count, bounds) = by_ogrinfo(&home, &format!("-s_srs EPSG:4326 {}", fixture(name)));
        let info = Info::from_fixture(name);
        assert_eq!(info.layer()["features"], count, "{name}");
        info.assert_bounds(bounds, 1e-6);
    }
}

/// Runs the conversion command that mapglass suggests for `file`, and describes the result.
#[track_caller]
fn converted(home: &Home, file: &str) -> Info {
    let refusal = home.run_words(&["info", file]);
    refusal.assert_refused("convert it with: ");
    let command = refusal.stderr.split_once("convert it with: ").unwrap().1;
    shell(home, &format!("rm -f out.*; {command}"));
    let result = command.split_whitespace().find(|word| word.starts_with("out.")).unwrap();
    Info::of(home, result, &[])
}

fn home_with_towns() -> Home {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    shell(
        &home,
        "ogr2ogr -a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo AUTODETECT_TYPE=YES towns.json towns.csv",
    );
    home
}

#[test]
#[ignore = "needs GDAL, GPSBabel and osmium"]
fn the_printed_command_converts_each_file_of_features() {
    let home = home_with_towns();
    home.write("t.osm", r#"<osm version="0.6"><node id="1" version="1" lat="48.1372" lon="11.5756"><tag k="name" v="A"/></node>
        <node id="2" version="1" lat="52.52" lon="13.405"><tag k="name" v="B"/></node></osm>"#);
    home.write("t.gpx", r#"<gpx version="1.1"><trk><name>T</name><trkseg>
        <trkpt lat="48.1372" lon="11.5756"><ele>5</ele><time>2024-05-01T10:00:00Z</time></trkpt>
        <trkpt lat="52.52" lon="13.405"><ele>5</ele><time>2024-05-01T15:00:00Z</time></trkpt></trkseg></trk></gpx>"#);
    let ogr = |options: &str| format!("ogr2ogr {options} OUT towns.json");
    let babel = |format: &str| format!("gpsbabel -t -i gpx -f t.gpx -o {format} -F OUT");
    for (file, make) in [
        // Each file, with the command that makes it. `true` means that it is already written above.
        ("t.gdb", ogr("-f OpenFileGDB -t_srs EPSG:25832")),
        ("t.sqlite", ogr("-dsco SPATIALITE=YES")),
        ("t.mif", ogr("-f 'MapInfo File'")),
        ("t.tab", ogr("-f 'MapInfo File'")),
        ("t.dxf", ogr("-select ''")),
        ("t.gml", ogr("-t_srs EPSG:25832")),
        ("t.rss", ogr("-f GeoRSS -dsco USE_EXTENSIONS=YES")),
        ("t.gmt", ogr("-f OGR_GMT")),
        ("it's.dbf", ogr("-nlt NONE")),
        ("t.osm", "true".into()),
        ("t.osm.pbf", "osmium cat t.osm -o OUT".into()),
        ("t.fit", babel("garmin_fit")),
        ("t.igc", babel("igc")),
        ("mapsource.gdb", babel("gdb")),
        ("t.plt", babel("ozi")),
        ("t.wpt", "gpsbabel -i geojson -f towns.json -o ozi -F OUT".into()),
    ] {
        shell(&home, &make.replace("OUT", &format!("\"{file}\"")));
        converted(&home, file).assert_bounds(TOWN_BOUNDS, 1e-4);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn the_printed_command_converts_each_raster() {
    let home = Home::new();
    let create = "gdal_create -outsize 300 300 -a_srs EPSG:4326 -a_ullr 11 49 12 48 -burn 90";
    shell(&home, &format!("{create} -bands 3 picture.tif; {create} -ot Float32 values.tif"));
    for (file, make) in [
        ("a.jp2", "gdal_translate picture.tif a.jp2"),
        ("a.vrt", "gdalwarp -of VRT picture.tif a.vrt"),
        ("a.img", "gdal_translate values.tif a.img"),
        ("a.asc", "gdal_translate -of AAIGrid values.tif a.asc"),
        (
            "N48E011.hgt",
            "gdal_translate -of SRTMHGT -ot Int16 -outsize 1201 1201 values.tif N48E011.hgt",
        ),
    ] {
        shell(&home, make);
        converted(&home, file).assert_bounds([11.0, 48.0, 12.0, 49.0], 0.02);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn tiles_that_gdal_writes_lie_where_it_put_them() {
    let home = Home::new();
    shell(
        &home,
        "gdal_create -outsize 300 300 -a_srs EPSG:4326 -a_ullr 11 49 12 48 -bands 3 -burn 0 -burn 200 -burn 0 a.tif
        gdal2tiles.py -q -z 7-8 a.tif tms; gdal2tiles.py -q --xyz -z 7-8 a.tif xyz
        gdal_translate -of MBTiles a.tif a.mbtiles
        gdal_translate -of GPKG -co TILING_SCHEME=GoogleMapsCompatible a.tif a.gpkg",
    );
    for source in ["tms", "xyz", "a.mbtiles", "a.gpkg"] {
        let map = crate::render::picture(&home, &format!("--source {source} --zoom 11 48.5,11.5"));
        assert!(crate::support::picture::share(&map, [0, 200, 0]) > 0.98, "{source}");
    }
}
