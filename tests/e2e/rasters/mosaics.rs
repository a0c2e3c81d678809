//! Folders of tiles and VRTs, which open as one layer.

use std::collections::BTreeSet;

use image::{ImageFormat, RgbImage};
use serde_json::{Value, json};

use super::{export, inspected};
use crate::reading::gdal::shell;
use crate::support::command::{BINARY, Home};
use crate::support::server::Server;
use crate::support::tiff::{NO_DATA, geotiff};
use crate::support::tiles::encoded;
use crate::support::{assert_has, assert_near};

const PARQUET: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/files/awkward/lz4.parquet");

/// The value in a column and a row of the whole, which starts at 10°E 50°N and has 100 pixels to a degree.
fn height(column: u32, row: u32) -> i16 {
    (column * 3 + row * 20) as i16
}

/// Writes `dem/R_C.tif`, three tiles across and two down, without the last.
fn write_tiles(home: &Home) {
    for index in 0..5 {
        let [column, row] = [index % 3, index / 3];
        let corner = [10.0 + f64::from(column), 50.0 - f64::from(row)];
        let tile =
            geotiff([100, 100], Some(corner), 0.01, |x, y| height(column * 100 + x, row * 100 + y));
        home.write(&format!("dem/{row}_{column}.tif"), tile);
    }
}

/// A VRT of those tiles, with `extra` in each source.
fn vrt(extra: &str) -> String {
    let source = |index: u32| {
        let [column, row] = [index % 3, index / 3];
        format!(
            "<ComplexSource><SourceFilename relativeToVRT='1'>dem/{row}_{column}.tif</SourceFilename>\
             <SourceBand>1</SourceBand><SrcRect xOff='0' yOff='0' xSize='100' ySize='100'/>\
             <DstRect xOff='{}' yOff='{}' xSize='100' ySize='100'/>{extra}</ComplexSource>",
            column * 100,
            row * 100
        )
    };
    format!(
        "<VRTDataset rasterXSize='300' rasterYSize='200'><SRS>EPSG:4326</SRS>\
         <GeoTransform>10, 0.01, 0, 50, 0, -0.01</GeoTransform><VRTRasterBand dataType='Int16' band='1'>\
         <NoDataValue>-9999</NoDataValue>{}</VRTRasterBand></VRTDataset>",
        (0..5).map(source).collect::<String>()
    )
}

fn layers(home: &Home, arguments: &str) -> Vec<Value> {
    home.run(&format!("info --json {arguments}")).json()["layers"].as_array().unwrap().clone()
}

#[test]
fn a_folder_and_a_vrt_are_one_layer_that_looks_like_the_whole() {
    let home = Home::new();
    write_tiles(&home);
    home.write("dem.vrt", vrt(""));
    let in_gap = |x, y| x >= 200 && y >= 100;
    home.write(
        "whole.tif",
        geotiff([300, 200], Some([10.0, 50.0]), 0.01, |x, y| {
            if in_gap(x, y) { NO_DATA } else { height(x, y) }
        }),
    );
    // The legend in the lower right corner names the layer.
    let picture = |file, shade| {
        let whole = export(&home, &[file, "--range", "0,5000", shade]);
        image::imageops::crop_imm(&whole, 0, 0, 640, 320).to_image()
    };
    for mosaic in ["dem/", "dem.vrt"] {
        let [layer] = &layers(&home, mosaic)[..] else { panic!("{mosaic} is not one layer") };
        assert_eq!([&layer["width"], &layer["height"], &layer["files"]], [300, 200, 5]);
        assert_eq!(inspected(&home, "48.995,11.005", mosaic)["values"], json!([height(100, 100)]));
        assert_eq!(inspected(&home, "48.5,12.5", mosaic)["values"], json!([null]));
        for shade in ["--offline", "--hillshade"] {
            assert!(picture(mosaic, shade) == picture("whole.tif", shade), "{mosaic} {shade}");
        }
    }
}

#[test]
fn only_the_files_in_view_are_fetched() {
    let home = Home::online();
    write_tiles(&home);
    home.write("dem.vrt", vrt(""));
    let server = Server::from_folder(home.path(""));
    let url = format!("{}/dem.vrt", server.url);
    let fetched = || -> BTreeSet<_> {
        server
            .requests()
            .into_iter()
            .map(|request| request.path)
            .filter(|path| path.ends_with(".tif"))
            .collect()
    };
    home.run_words(&["info", &url]).ok();
    assert_eq!(fetched(), BTreeSet::new());
    export(&home, &[&url, "--range", "0,5000", "--zoom", "12", "49.5,10.5"]);
    // The piece that holds the view is 256 pixels wide, and this mosaic has very small files.
    assert!(fetched().contains("/dem/0_0.tif"));
    let wide = vrt("")
        .replace("xOff='200'", "xOff='2000'")
        .replace("'300'", "'2100'")
        .replace("dem/0_2", "dem/far");
    home.write("wide.vrt", wide);
    export(
        &home,
        &[&format!("{}/wide.vrt", server.url), "--range", "0,5000", "--zoom", "12", "49.5,10.5"],
    );
    assert!(!fetched().contains("/dem/far.tif"));
}

#[test]
fn files_of_the_same_place_are_not_joined() {
    let home = Home::new();
    for (name, west) in [
        ("N49E010_dem", 10.0),
        ("N49E011_dem", 11.0),
        ("N49E010_slope", 10.0),
        ("N49E011_slope", 11.0),
    ] {
        home.write(
            &format!("two/{name}.tif"),
            geotiff([10, 10], Some([west, 50.0]), 0.1, |_, _| 1),
        );
    }
    for year in [2020, 2021] {
        home.write(
            &format!("years/{year}.tif"),
            geotiff([10, 10], Some([10.0, 50.0]), 0.1, |_, _| year),
        );
    }
    for (name, west) in
        [("clips/june", 10.0), ("clips/july", 10.3), ("scenes/a", 10.0), ("scenes/b", 10.8)]
    {
        home.write(&format!("{name}.tif"), geotiff([10, 10], Some([west, 50.0]), 0.1, |_, _| 1));
    }
    assert_eq!(layers(&home, "clips/").len(), 2);
    assert_has(&home.run("info scenes/").ok(), "some of its files overlap");
    let names = |folder| -> Vec<_> {
        layers(&home, folder).iter().map(|layer| layer["name"].clone()).collect()
    };
    assert_eq!(names("two/"), ["*_dem.tif", "*_slope.tif"]);
    assert_eq!(names("years/"), ["2020.tif", "2021.tif"]);
    assert_eq!(names("years/ --layer 2021"), ["2021.tif"]);
}

#[test]
fn other_files_in_a_folder_do_not_hide_its_tiles() {
    let home = Home::new();
    write_tiles(&home);
    home.write("dem/preview.jpg", encoded(&RgbImage::new(4, 4), ImageFormat::Jpeg));
    assert_eq!(layers(&home, "dem/")[0]["files"], 5);
    std::fs::remove_file(home.path("dem/preview.jpg")).unwrap();
    home.write("dem/index.parquet", std::fs::read(PARQUET).unwrap());
    assert_has(&home.run("info dem/").ok(), "left out its GeoTIFFs, which 'dem/*.tif' opens");
    assert_eq!(layers(&home, "dem/*.tif")[0]["files"], 5);
}

#[test]
fn a_vrts_own_overview_is_drawn_but_gives_no_values() {
    let home = Home::new();
    write_tiles(&home);
    home.write("dem.vrt", vrt(""));
    home.write("dem.vrt.ovr", geotiff([75, 50], None, 1.0, |_, _| 30_000));
    let middle = |zoom| {
        let picture =
            export(&home, &["dem.vrt", "--ramp", "gray", "--range", "20000,30000", "--zoom", zoom]);
        picture.get_pixel(315, 185).0
    };
    assert_eq!([middle("4"), middle("8")], [[255; 3], [0; 3]]);
    assert_eq!(inspected(&home, "49.995,10.005", "dem.vrt")["values"], json!([0]));
}

#[test]
fn a_missing_or_damaged_file_is_named_and_the_rest_is_shown() {
    let home = Home::new();
    write_tiles(&home);
    home.write("dem.vrt", vrt(""));
    home.write("dem/0_1.tif", "<html>404</html>");
    std::fs::remove_file(home.path("dem/1_0.tif")).unwrap();
    let drawn = home.run("render --source builtin dem.vrt");
    assert_has(
        &drawn.stderr,
        "1 of the 5 files that it lists cannot be found, such as dem/1_0.tif",
    );
    assert_has(&drawn.stderr, "0_1.tif is left as a hole");
    assert_has(&home.run("info dem/").ok(), "left out 0_1.tif");
    assert_eq!(inspected(&home, "49.995,10.005", "dem.vrt")["values"], json!([0]));
    assert_has(&home.run("inspect 49.5,11.5 dem.vrt").stderr, "0_1.tif is left as a hole");
}

#[test]
fn what_a_vrt_can_do_beyond_pasting_is_refused_by_name() {
    let home = Home::online();
    write_tiles(&home);
    for (text, name) in [
        (vrt("<LUT>0:0,9:1</LUT>"), "LUT"),
        (vrt("<Exponent>2</Exponent>"), "Exponent"),
        (vrt("").replace("ComplexSource", "KernelFilteredSource"), "KernelFilteredSource"),
        (
            vrt("").replace("band='1'", "band='1' subClass='VRTDerivedRasterBand'"),
            "VRTDerivedRasterBand",
        ),
        (
            vrt("").replace("<VRTDataset", "<VRTDataset subClass='VRTWarpedDataset'"),
            "VRTWarpedDataset",
        ),
        (vrt("").replace(".tif", ".jp2"), ".jp2 files"),
        (vrt("").replace("Int16", "CInt16"), "CInt16"),
        (vrt("").replace("dem/", "/vsitar/a.tar/"), "/vsitar/"),
        (vrt("").replace("dem/0_0.tif", "NETCDF:\"a.nc\":tas"), "subdataset of NETCDF"),
        (vrt("").replace("xSize='100'", "xSize='0'"), "SrcRect"),
    ] {
        home.write("a.vrt", text);
        home.run("info a.vrt").assert_refused(name);
    }
    home.write("self.vrt", vrt("").replace("dem/0_0.tif", "self.vrt"));
    assert_has(&home.run("inspect 49.5,10.5 self.vrt").stderr, "nested too deeply");
    home.write("a.vrt", vrt("").replace("dem/", &home.path("dem/")));
    let server = Server::from_folder(home.path(""));
    home.run(&format!("info {}/a.vrt", server.url))
        .assert_refused("may not name a file on this computer");
}

#[test]
#[cfg(unix)]
fn many_tiles_need_few_open_files_also_when_a_shell_lists_them() {
    let home = Home::new();
    for index in 0..300 {
        let corner = [10.0 + f64::from(index % 20) * 0.1, 50.0 - f64::from(index / 20) * 0.1];
        home.write(
            &format!("dem/{index}.tif"),
            geotiff([10, 10], Some(corner), 0.01, |_, _| index),
        );
    }
    let render = |files: &str| {
        let script =
            format!("ulimit -n 100; exec \"$0\" render --source builtin --size 60x20 {files}");
        let outcome = home.pipe(b"", "sh", &["-c", &script, BINARY]);
        assert_eq!(outcome.stderr, "");
        outcome.ok()
    };
    assert_eq!(render("dem/*.tif"), render("dem/"));
}

#[test]
#[ignore = "needs GDAL"]
fn whatever_gdalbuildvrt_writes_has_gdals_values() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(3);
    // The tiles overlap, and every seventh column has no data.
    for (name, corner, step) in
        [("a", [10.0, 50.0], 0.01), ("b", [10.6, 49.8], 0.01), ("c", [10.2, 49.4], 0.02)]
    {
        let seed = random.u32(..100);
        let value = |x: u32, y| {
            if (x + seed).is_multiple_of(7) {
                NO_DATA
            } else {
                ((x * 5 + y * 3 + seed) % 200) as i16 + 1
            }
        };
        home.write(&format!("{name}.tif"), geotiff([100, 60], Some(corner), step, value));
    }
    shell(
        &home,
        "for f in a b; do gdal_translate -q -ot Byte -a_nodata 0 $f.tif t.tif; \
         gdal_translate -q -a_nodata none -b 1 -b 1 -b 1 -b mask -colorinterp red,green,blue,alpha t.tif rgba_$f.tif; \
         gdal_translate -q -a_nodata none -b 1 -b 1 -b 1 -mask mask --config GDAL_TIFF_INTERNAL_MASK YES t.tif masked_$f.tif; \
         gdal_translate -q -of PNG t.tif $f.png; gdal_translate -q -ot Float32 -a_scale 0.5 -a_offset 3 $f.tif scaled_$f.tif; \
         gdalwarp -q -ot Float32 -dstnodata nan $f.tif nan_$f.tif; done; gdalbuildvrt -q inner.vrt b.tif",
    );
    let mut compared = 0;
    for command in [
        "gdalbuildvrt out.vrt a.tif b.tif",
        "gdalbuildvrt out.vrt b.tif a.tif",
        "gdalbuildvrt -resolution highest out.vrt c.tif a.tif",
        "gdalbuildvrt -tr 0.005 0.005 -tap out.vrt a.tif c.tif",
        "gdalbuildvrt -te 10.3 49.3 11.2 49.9 out.vrt a.tif b.tif",
        "gdalbuildvrt -srcnodata 17 -vrtnodata -1 out.vrt a.tif b.tif",
        "gdalbuildvrt -srcnodata None -vrtnodata 5 out.vrt a.tif b.tif",
        "gdalbuildvrt -hidenodata out.vrt a.tif b.tif",
        "gdalbuildvrt -separate out.vrt a.tif b.tif",
        "gdalbuildvrt -separate out.vrt a.tif nan_b.tif",
        "gdalbuildvrt -r bilinear -a_srs EPSG:4326 out.vrt a.tif b.tif",
        "gdalbuildvrt out.vrt rgba_a.tif rgba_b.tif",
        "gdalbuildvrt -b 3 -b 1 out.vrt rgba_a.tif rgba_b.tif",
        "gdalbuildvrt out.vrt masked_a.tif masked_b.tif",
        "gdalbuildvrt -addalpha out.vrt masked_a.tif masked_b.tif",
        "gdalbuildvrt -addalpha out.vrt a.png b.png",
        "gdalbuildvrt out.vrt scaled_a.tif scaled_b.tif",
        "gdalbuildvrt out.vrt nan_a.tif nan_b.tif",
        "gdalbuildvrt out.vrt a.tif inner.vrt",
        "gdalbuildvrt out.vrt $PWD/a.tif b.tif; gdaladdo -q out.vrt 2; gdalinfo -stats -hist out.vrt",
        "gdal_translate -of VRT -srcwin 10 5 50 40 -scale 0 200 0 20 a.tif out.vrt",
    ] {
        shell(&home, &format!("rm -f out.vrt*; {command}"));
        let places: Vec<_> =
            (0..200).map(|_| [49.2 + random.f64() * 0.8, 10.0 + random.f64() * 1.6]).collect();
        home.write(
            "p.csv",
            places
                .iter()
                .fold("lat,lon\n".to_owned(), |all, [lat, lon]| all + &format!("{lat},{lon}\n")),
        );
        let theirs = shell(
            &home,
            "/usr/bin/python3 -c \"
import csv, json
from osgeo import gdal
d = gdal.Open('out.vrt'); t = d.GetGeoTransform(); bands = [d.GetRasterBand(n + 1) for n in range(d.RasterCount)]
def value(b, x, y):
    if not (0 <= x < d.RasterXSize and 0 <= y < d.RasterYSize): return None
    v = float(b.ReadAsArray()[int(y), int(x)])
    is_masked = b.GetMaskFlags() != gdal.GMF_ALL_VALID and not b.GetMaskBand().ReadAsArray()[int(y), int(x)]
    return None if is_masked or v != v else v * (b.GetScale() or 1) + (b.GetOffset() or 0)
print(json.dumps([[value(b, (float(r['lon']) - t[0]) / t[1], (float(r['lat']) - t[3]) / t[5]) for b in bands] for r in csv.DictReader(open('p.csv'))]))\"",
        );
        let theirs: Vec<Vec<Option<f64>>> = serde_json::from_str(&theirs).unwrap();
        let ours = home.run("convert p.csv --sample out.vrt").ok();
        for (line, expected) in ours.lines().skip(1).zip(theirs) {
            let cells: Vec<_> = line.split(',').collect();
            let found =
                cells[cells.len() - expected.len()..].iter().map(|cell| cell.parse::<f64>().ok());
            for (found, expected) in found.zip(expected) {
                // Where no file lies, GDAL makes up a 0, or gives the hidden no-data value.
                let is_gap = found.is_none()
                    && (expected == Some(0.0)
                        || expected == Some(NO_DATA.into()) && command.contains("hide"));
                // GDAL's mask also covers the pixels that an alpha band makes transparent.
                let is_transparent =
                    expected.is_none() && line.ends_with(",0") && command.contains("rgba");
                // With -addalpha, GDAL calls a masked pixel opaque.
                let is_masked =
                    line.ends_with(",,,,") && command.contains("-addalpha out.vrt masked");
                assert!(
                    found == expected || is_masked || is_gap || is_transparent,
                    "{command}: {line} for {expected:?}"
                );
                compared += usize::from(found.is_some());
            }
        }
    }
    assert!(compared > 3000, "{compared}");

    shell(&home, "mkdir dem; cp a.tif b.tif dem; gdalbuildvrt -q out.vrt dem/*.tif");
    let theirs: Value =
        serde_json::from_str(&shell(&home, "gdalinfo -stats -json out.vrt")).unwrap();
    for mosaic in ["out.vrt", "dem/"] {
        let ours = &layers(&home, &format!("--stats {mosaic}"))[0]["stats"][0];
        for (own, other) in
            [("min", "minimum"), ("max", "maximum"), ("mean", "mean"), ("stddev", "stdDev")]
        {
            assert_near(
                ours[own].as_f64().unwrap(),
                theirs["bands"][0][other].as_f64().unwrap(),
                0.01,
            );
        }
    }
}
