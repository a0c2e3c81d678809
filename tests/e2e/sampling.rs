//! `mapglass convert --sample`, which appends a raster's values or an area's attributes to each row.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};
use zip::CompressionMethod;

use crate::reading::gdal::shell;
use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::packing::zip;
use crate::support::tiff::{NO_DATA, geotiff};

/// Covers 10° to 11° east and 49° to 50° north. The first column has no data.
fn dem() -> Vec<u8> {
    let value = |x, y| if x == 0 { NO_DATA } else { (100 * y + x) as i16 };
    geotiff([100, 100], Some([10.0, 50.0]), 0.01, value)
}

fn area(properties: Value, rings: Value) -> Value {
    let geometry = json!({"type": "Polygon", "coordinates": rings});
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}

fn square(west: f64, south: f64, side: f64) -> Value {
    let east = west + side;
    let north = south + side;
    json!([[west, south], [east, south], [east, north], [west, north], [west, south]])
}

fn collection(features: impl IntoIterator<Item = Value>) -> String {
    json!({"type": "FeatureCollection", "features": Vec::from_iter(features)}).to_string()
}

#[test]
fn each_row_gets_its_pixel_and_rows_without_one_are_counted() {
    let home = Home::new();
    home.write("dem.tif", dem());
    home.write(
        "a.csv",
        "lat,lon\r\n49.875,10.345\r\n\r\n1,2\r\n3,4\r\n49.5,10.005\r\n49.005,10.995",
    );
    let outcome = home.run("convert a.csv --sample dem.tif");
    assert_eq!(
        outcome.stderr,
        "mapglass: a.csv: 2 rows lie outside dem.tif, so their new cells from it are empty\n\
         mapglass: a.csv: 1 row lies where dem.tif has no data, so its new cells from it are empty\n"
    );
    assert_eq!(
        outcome.ok(),
        "lat,lon,dem\r\n49.875,10.345,1234\r\n\r\n1,2,\r\n3,4,\r\n49.5,10.005,\r\n49.005,10.995,9999"
    );
    assert_has(&home.run("convert a.csv --sample dem.tif --nodata 1234").ok(), "10.345,\r\n");
}

#[test]
fn a_band_gives_its_name_its_scale_and_its_unit() {
    let home = Home::new();
    home.write("a.tif", dem());
    let band = "<Description>heat</Description><UnitType>K</UnitType>\
                <Scale>0.02</Scale><Offset>250</Offset>";
    let pam = format!("<PAMDataset><PAMRasterBand band=\"1\">{band}</PAMRasterBand></PAMDataset>");
    home.write("a.tif.aux.xml", pam);
    home.write("a.csv", "lat;lon\n49,875;10,345\nnorth;1\n");
    let outcome = home.run("convert a.csv --sample a.tif --sample a.tif --add country");
    assert_eq!(
        outcome.stdout,
        "lat;lon;country;heat;a_heat\n49,875;10,345;DE;274,68;274,68\nnorth;1;;;\n"
    );
    assert_has(&outcome.stderr, "a.tif: the column \"heat\" is in K");
    assert_eq!(outcome.code, 1);
}

#[test]
fn scattered_rows_keep_their_order_and_damage_is_a_failure() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = String::from("lat,lon\n");
    let mut expected = String::from("lat,lon,dem\n");
    for _ in 0..20_000 {
        let [x, y] = [random.u32(1..100), random.u32(0..100)];
        let row = format!("49.{:02}5,10.{x:02}5", 99 - y);
        table += &format!("{row}\n");
        expected += &format!("{row},{}\n", 100 * y + x);
    }
    home.write("a.csv", table);
    let whole = dem();
    home.write("dem.tif", &whole);
    assert!(home.run("convert a.csv --sample dem.tif").ok() == expected);

    home.write("dem.tif", &whole[..whole.len() / 2]);
    let outcome = home.run("convert a.csv --sample dem.tif");
    assert_has(&outcome.stderr, "rows lie where dem.tif is damaged");
    assert_eq!((outcome.code, outcome.stdout.lines().count()), (1, 20_001));
}

#[test]
fn a_row_from_a_pipe_is_answered_before_the_next_one_comes() {
    let home = Home::new();
    home.write("dem.tif", dem());
    let mut command = home.command(BINARY);
    command.args(["convert", "-", "--sample", "dem.tif"]).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, value) in [("49.875,10.345", 1234), ("49.005,10.995", 9999)] {
        writeln!(stdin, "{line}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("{line},{value}"));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn each_row_gets_the_attributes_of_its_area() {
    let home = Home::new();
    let with_hole = json!([square(10.0, 50.0, 1.0), square(10.4, 50.4, 0.2)]);
    let zones = [
        area(json!({"name": "A, \u{1b}one", "rate": 1.5}), with_hole),
        area(json!({"name": "B"}), json!([square(11.0, 50.0, 1.0)])),
        area(json!({"name": "C"}), json!([square(11.5, 50.5, 1.0)])),
        area(json!({"name": "D"}), json!([[[179, 0], [-179, 0], [-179, 1], [179, 1], [179, 0]]])),
        area(json!({"name": "E"}), json!([[[20, 60], [21, 61], [20, 61], [20, 60]]])),
    ];
    home.write("zones.geojson", collection(zones));
    let rows = [
        ("in,50.1,10.1", "\"A, one\",1.5"),
        ("hole,50.5,10.5", ","),
        ("border,50.2,11", "B,"),
        ("overlap,50.7,11.7", "B,"),
        ("date line,0.5,-179.5", "D,"),
        // An edge that was straight on a Mercator map would pass 200 m north of this one.
        ("slant,60.5001,20.5", "E,"),
    ];
    home.write("a.csv", format!("name,lat,lon\n{}", rows.map(|row| row.0).join("\n")));
    let outcome = home.run("convert a.csv --sample zones.geojson");
    assert_has(&outcome.stderr, "1 row lies in no area of zones.geojson");
    assert_has(&outcome.stderr, "1 row lies in several areas of zones.geojson");
    let expected = rows.map(|(row, cells)| format!("{row},{cells}")).join("\n");
    assert_eq!(outcome.ok(), format!("name,lat,lon,zones_name,rate\n{expected}"));
}

#[test]
fn a_large_layer_gives_the_same_answers_for_few_rows_and_for_many() {
    let home = Home::new();
    let corner = |number: u32| [f64::from(number % 100) / 10.0, f64::from(number / 100) / 10.0];
    let plot = |number| {
        let [west, south] = corner(number);
        area(json!({"plot": number}), json!([square(west, south, 0.09)]))
    };
    home.write("plots.geojson", collection((0..9000).map(plot)));
    for step in [4001, 7] {
        let row =
            |number| format!("{:.2},{:.2}", corner(number)[1] + 0.05, corner(number)[0] + 0.05);
        let numbers = || (0..9000).rev().step_by(step);
        let table: String = numbers().map(|number| row(number) + "\n").collect();
        let expected: String = numbers().map(|n| format!("{},{n}\n", row(n))).collect();
        home.write("a.csv", format!("lat,lon\n{table}"));
        let output = home.run("convert a.csv --sample plots.geojson --memory 1MB").ok();
        assert_eq!(output, format!("lat,lon,plot\n{expected}"));
    }
}

#[test]
fn what_cannot_be_sampled_is_refused_with_the_way_out() {
    let home = Home::new();
    home.write("a.csv", "lat,lon\n0.5,0.5\n");
    home.write("dem.tif", dem());
    let zones = collection([area(json!({"code": 7}), json!([square(0.0, 0.0, 1.0)]))]);
    let members = ["x.geojson", "y.geojson"].map(|name| (name.into(), zones.clone().into_bytes()));
    home.write("two.zip", zip(&members, CompressionMethod::Stored));
    for (flags, cause) in [
        ("--sample two.zip", "choose one with --layer: x.geojson, y.geojson"),
        ("--sample a.csv", "holds no areas"),
        ("--sample osm", "map tiles"),
        ("--sample dem.tif -o dem.tif", "cannot replace a sampled file"),
        ("--add utm --nodata 0", "only to the files of --sample"),
    ] {
        home.run(&format!("convert a.csv {flags}")).assert_refused(cause);
    }
    home.run("convert - --sample -").assert_refused("stdin");
    let chosen = home.run("convert a.csv --sample two.zip --layer y");
    assert_eq!(chosen.ok(), "lat,lon,code\n0.5,0.5,7\n");
}

/// Makes rasters of noise, and positions all over them and a thousandth of a pixel from their edges.
const MAKE_RASTERS: &str = r#"
import numpy as np
from osgeo import gdal, osr
random = np.random.default_rng(1)
W, H = 300, 200
def system(code):
    crs = osr.SpatialReference(); crs.SetFromUserInput(code); crs.SetAxisMappingStrategy(0); return crs
for number, (code, transform, kind, bands, options) in enumerate([
    ("EPSG:4326", (10, .01, 0, 50, 0, -.01), "Int16", 1, ""),
    ("EPSG:4326", (-180, 1.1, 0, 88, 0, -.88), "Byte", 3, "INTERLEAVE=BAND COMPRESS=LZW"),
    ("EPSG:32633", (4e5, 30, 0, 53e5, 0, -30), "Float32", 2, "TILED=YES BLOCKXSIZE=64 BLOCKYSIZE=48"),
    ("EPSG:32760", (7e5, 1000, 0, 82e5, 0, -1000), "UInt16", 1, "TILED=YES COMPRESS=DEFLATE"),
    ("EPSG:3857", (1e6, 80, 30, 6e6, 20, -90), "Float64", 1, "COMPRESS=ZSTD"),
    ("EPSG:3031", (-15e4, 1000, 0, 1e5, 0, -1000), "Int32", 1, "TILED=YES"),
    ("EPSG:3035", (43e5, 100, 0, 30e5, 0, 100), "UInt32", 4, ""),
    ("EPSG:2263", (98e4, 50, 0, 2e5, 0, -50), "Int16", 1, "BLOCKYSIZE=7"),
]):
    made = gdal.GetDriverByName("GTiff").Create(
        f"{number}.tif", W, H, bands, gdal.GetDataTypeByName(kind), options.split())
    made.SetSpatialRef(system(code)); made.SetGeoTransform(transform)
    for index in range(bands):
        band = made.GetRasterBand(index + 1)
        values = random.random((H, W)) * 250
        values[random.random((H, W)) < .1] = 99
        band.WriteArray(values); band.SetNoDataValue(99)
        if number % 3 == 0:
            band.SetScale(.02 * (index + 1)); band.SetOffset(-3)
    made = None
    pixels = list(random.random((2000, 2)) * [W + 20, H + 20] - 10)
    pixels += [(x + d, y + e) for x in (0, 64, W) for y in (0, 48, H) for d in (-1e-3, 1e-3) for e in (-1e-3, 1e-3)]
    to_degrees = osr.CoordinateTransformation(system(code), system("EPSG:4326"))
    with open(f"{number}.txt", "w") as out:
        for x, y in pixels:
            lon, lat, _ = to_degrees.TransformPoint(*gdal.ApplyGeoTransform(transform, x, y))
            if abs(lat) < 90 and abs(lon) < 180:
                print(f"{lon:.11f} {lat:.11f}", file=out)
"#;

/// The value of each band in one report of `gdallocationinfo`. It lists none outside the raster.
fn gdals_values(report: &str) -> Vec<Option<f64>> {
    let value = |band: &str| {
        let after = |label| band.lines().find_map(|line| line.trim().strip_prefix(label));
        let stored = after("Value: ").unwrap();
        (stored != "99").then(|| after("Descaled Value: ").unwrap_or(stored).parse().unwrap())
    };
    report.split("  Band ").skip(1).map(value).collect()
}

#[test]
#[ignore = "needs GDAL"]
fn the_values_are_those_of_gdallocationinfo() {
    let home = Home::new();
    home.write("make.py", MAKE_RASTERS);
    shell(&home, "/usr/bin/python3 make.py");
    for number in 0..8 {
        let script = format!("gdallocationinfo -wgs84 {number}.tif < {number}.txt || true");
        let theirs = shell(&home, &script);
        let flags = format!("--lon-column 1 --lat-column 2 --sample {number}.tif");
        let ours = home.run(&format!("convert {number}.txt {flags}")).ok();
        assert_eq!(ours.lines().count(), theirs.matches("Report:").count());
        assert!(ours.lines().count() > 1800);
        for (row, report) in ours.lines().zip(theirs.split("Report:").skip(1)) {
            let expected = gdals_values(report);
            let cells: Vec<_> = row.split(' ').skip(2).collect();
            assert!(cells.len() >= expected.len().max(1), "{row}");
            for (band, cell) in cells.into_iter().enumerate() {
                let is_same = match (cell.parse::<f64>(), expected.get(band).copied().flatten()) {
                    (Ok(ours), Some(theirs)) => {
                        (ours - theirs).abs() <= 1e-7 * theirs.abs() + 1e-12
                    }
                    (_, theirs) => cell.is_empty() && theirs.is_none(),
                };
                assert!(is_same, "{number}.tif: {row} for {report}");
            }
        }
    }
}

/// Makes ragged areas with holes, and a table of positions with the area that GEOS finds for each.
const MAKE_AREAS: &str = r#"
import math, random
from osgeo import ogr, osr
random.seed(1)
crs = osr.SpatialReference(); crs.ImportFromEPSG(4326)
file = ogr.GetDriverByName("GPKG").CreateDataSource("a.gpkg")
layer = file.CreateLayer("a", crs, ogr.wkbPolygon); layer.CreateField(ogr.FieldDefn("n", ogr.OFTInteger))
def ring(x, y, low, high):
    turns = [(random.uniform(low, high), step * math.pi / 20) for step in range(40)]
    return "(" + ",".join(f"{x + r * math.cos(a)} {y + r * math.sin(a)}" for r, a in turns + turns[:1]) + ")"
areas = []
for n in range(400):
    x, y = random.uniform(0, 30), random.uniform(40, 70)
    areas.append(ogr.CreateGeometryFromWkt(f"POLYGON({ring(x, y, .4, 1.5)},{ring(x, y, .1, .3)})"))
    feature = ogr.Feature(layer.GetLayerDefn()); feature["n"] = n; feature.SetGeometry(areas[-1])
    layer.CreateFeature(feature)
file = None
boxes = [area.GetEnvelope() for area in areas]
print("lon,lat,expected")
for _ in range(20000):
    x, y = random.uniform(0, 30), random.uniform(40, 70)
    point = ogr.CreateGeometryFromWkt(f"POINT({x} {y})")
    near = (n for n, (w, e, s, t) in enumerate(boxes) if w <= x <= e and s <= y <= t)
    print(x, y, next((n for n in near if areas[n].Contains(point)), ""), sep=",")
"#;

#[test]
#[ignore = "needs GDAL"]
fn the_areas_are_those_that_geos_finds() {
    let home = Home::new();
    home.write("make.py", MAKE_AREAS);
    shell(&home, "/usr/bin/python3 make.py > a.csv; ogr2ogr a.shp a.gpkg");
    for sample in ["a.gpkg", "a.gpkg --memory 1MB", "a.shp --memory 1MB"] {
        let output = home.run(&format!("convert a.csv --sample {sample}")).ok();
        assert_eq!(output.lines().count(), 20_001);
        for row in output.lines().skip(1) {
            assert_eq!(row.split(',').nth(2), row.split(',').next_back(), "{sample}: {row}");
        }
    }
}
