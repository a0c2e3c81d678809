//! Compares rasters with GDAL, which also writes the files. Pixel values must equal those of
//! `gdallocationinfo`, and the picture must line up with that of `gdalwarp`.

use serde_json::Value;

use super::{SIZE, assert_within, export, green_center, inspected};
use crate::reading::gdal::shell;
use crate::support::command::Home;
use crate::support::tiff::{NO_DATA, geotiff};
use crate::support::tiles::tile_position;
use crate::support::{assert_near, sample};

/// Asserts that mapglass and GDAL find the same column, row and band values at a position.
fn assert_same_pixel(home: &Home, file: &str, [lat, lon]: [f64; 2], tolerance: f64) {
    let report = shell(home, &format!("gdallocationinfo -wgs84 {file} {lon} {lat}"));
    let ours = inspected(home, &format!("{lat},{lon}"), file);
    assert!(
        report.contains(&format!("({}P,{}L)", ours["column"], ours["row"])),
        "{file}: {ours} for {report}"
    );
    let theirs: Vec<f64> = report
        .lines()
        .filter_map(|line| line.trim().strip_prefix("Value: ")?.parse().ok())
        .collect();
    let values = ours["values"].as_array().unwrap();
    assert_eq!(values.len(), theirs.len(), "{file}");
    for (ours, theirs) in values.iter().zip(theirs).filter(|(ours, _)| !ours.is_null()) {
        assert_near(ours.as_f64().unwrap(), theirs, tolerance + theirs.abs() * 1e-7);
    }
    assert!(!values.iter().all(Value::is_null), "{file}");
}

#[test]
#[ignore = "needs GDAL"]
fn every_layout_compression_and_type_has_gdals_values() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(5);
    home.write(
        "in.tif",
        geotiff([700, 600], Some([11.0, 49.0]), 0.001, |x, y| ((x * 7 + y * 13) % 251) as i16),
    );
    // "RGB" in the options below stands for these, which make three different bands out of one.
    let rgb = "-ot Byte -b 1 -b 1 -b 1 -scale_2 0 255 255 0 -scale_3 0 255 0 99 -scale_1 0 255 0 255 -colorinterp red,green,blue";
    for options in [
        "-co COMPRESS=LZW -co PREDICTOR=2",
        "-co COMPRESS=DEFLATE -co TILED=YES -co BIGTIFF=YES -ot UInt16",
        "-co COMPRESS=ZSTD -co PREDICTOR=3 -ot Float32 -scale 0 250 -1.5 0.25",
        "-co COMPRESS=PACKBITS -co ENDIANNESS=BIG -ot Int32 -scale 0 250 0 -2000000000",
        "-co ENDIANNESS=BIG -co BLOCKYSIZE=600 -ot Float64 -scale 0 250 0 1e-30",
        "-co COMPRESS=LERC -co TILED=YES -co BLOCKXSIZE=48 -co BLOCKYSIZE=16 -ot UInt32",
        "-co COMPRESS=LERC_ZSTD -ot Float32",
        "-ot Int64 -co COMPRESS=LZW",
        "-ot Byte -co PIXELTYPE=SIGNEDBYTE -scale 0 250 0 100",
        "-ot Byte -co NBITS=1 -scale 0 250 0 1",
        "-ot UInt16 -co NBITS=12",
        "-mo AREA_OR_POINT=Point",
        "-co PROFILE=BASELINE -co TFW=YES",
        "-of COG",
        "RGB -co INTERLEAVE=BAND -co COMPRESS=DEFLATE",
        "RGB -co INTERLEAVE=BAND -co TILED=YES -b mask -co ALPHA=YES",
        "RGB -co COMPRESS=WEBP -co WEBP_LOSSLESS=YES",
        "RGB -of COG -co COMPRESS=JPEG",
        "RGB -co COMPRESS=JPEG",
        "RGB -of PNG -co WORLDFILE=YES",
        "-of PNG -ot UInt16",
    ] {
        let file = if options.contains("PNG") { "out.png" } else { "out.tif" };
        shell(
            &home,
            &format!(
                "rm -f out.*; gdal_translate -q -a_nodata none {} in.tif {file}",
                options.replace("RGB", rgb)
            ),
        );
        for _ in 0..3 {
            let place = [48.4 + 0.6 * random.f64(), 11.0 + 0.7 * random.f64()];
            // Two JPEG decoders round differently.
            let tolerance = if options.contains("JPEG") { 4.0 } else { 0.0 };
            assert_same_pixel(&home, file, place, tolerance);
        }
    }
}

/// Writes `in.tif`, a black RGB raster with a green square off its centre. `corner` is the
/// longitude and latitude of its north-west corner.
fn write_square(home: &Home, corner: [f64; 2]) {
    let is_green = |x, y| (150..190).contains(&x) && (100..140).contains(&y);
    home.write(
        "grey.tif",
        geotiff([400, 300], Some(corner), 0.001, |x, y| if is_green(x, y) { 255 } else { 0 }),
    );
    let green = "-ot Byte -b 1 -b 1 -b 1 -scale_1 0 255 0 0 -scale_2 0 255 0 255 -scale_3 0 255 0 0 -colorinterp red,green,blue";
    shell(home, &format!("rm -f out.*; gdal_translate -q -a_nodata none {green} grey.tif in.tif"));
}

/// Asserts that mapglass and gdalwarp draw the green square of `file` within half a pixel of each
/// other. `what` names the case in a failure.
fn assert_same_picture(home: &Home, file: &str, center: [f64; 2], zoom: u32, what: &str) {
    const EQUATOR_M: f64 = 40_075_016.685_578_49;
    let [x, y] = tile_position(center, 0);
    let [across, down] = SIZE.map(|pixels| f64::from(pixels) / 2.0 / f64::from(256 << zoom));
    // The view's west, south, east and north edges, in metres of EPSG:3857.
    let edges = [x - across - 0.5, 0.5 - y - down, x + across - 0.5, 0.5 - y + down]
        .map(|edge| (edge * EQUATOR_M).to_string());
    let view = edges.join(" ");
    let size = format!("{} {}", SIZE[0], SIZE[1]);
    shell(
        home,
        &format!(
            "gdalwarp -q -overwrite -et 0 -ovr NONE -r bilinear -t_srs EPSG:3857 -te {view} -ts {size} {file} w.tif; gdal_translate -q w.tif w.png"
        ),
    );
    let theirs = green_center(&image::open(home.path("w.png")).unwrap().into_rgb8());
    let ours = export(
        home,
        &[
            "--crs",
            "web",
            "--zoom",
            &zoom.to_string(),
            file,
            "--",
            &format!("{},{}", center[0], center[1]),
        ],
    );
    assert_within(0.5, green_center(&ours), theirs, what);
}

#[test]
#[ignore = "needs GDAL"]
fn in_any_system_the_picture_lies_within_half_a_pixel_of_gdalwarps() {
    let home = Home::new();
    for (corner, crs) in [
        ([11.0, 49.0], "EPSG:4326"),
        ([11.0, 49.0], "EPSG:3857"),
        ([11.0, 49.0], "EPSG:3035"),
        ([-2.0, 53.0], "EPSG:27700"),
        ([-74.2, 40.9], "EPSG:2263"),
        ([160.0, -75.0], "EPSG:3031"),
        ([179.83, -17.0], "EPSG:32760"),
        ([179.83, -17.0], "EPSG:3832"),
        (
            [11.0, 49.0],
            "+proj=tmerc +lat_0=40 +lon_0=10.5 +k=0.9999 +x_0=1000 +y_0=7 +datum=WGS84 +units=us-ft",
        ),
        (
            [11.0, 49.0],
            "+proj=tmerc +lon_0=12 +x_0=4500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
        ),
        (
            [11.0, 49.0],
            "+proj=lcc +lat_1=44 +lat_2=50 +lat_0=46 +lon_0=3 +x_0=700000 +y_0=600000 +ellps=GRS80",
        ),
        ([11.0, 49.0], "+proj=lcc +lat_1=47 +lat_0=47 +lon_0=9 +k_0=0.9998 +datum=WGS84"),
        ([-100.0, 40.0], "+proj=aea +lat_1=20 +lat_2=45 +lat_0=23 +lon_0=-96 +datum=NAD83"),
        ([11.0, 49.0], "+proj=laea +lat_0=45 +lon_0=20 +datum=WGS84 +units=km"),
        ([11.0, 49.0], "+proj=sinu +R=6371007.181"),
        ([11.0, 49.0], "+proj=merc +lat_ts=30 +lon_0=5 +datum=WGS84"),
        ([11.0, 49.0], "+proj=eqc +lat_ts=30 +datum=WGS84"),
        ([11.0, 49.0], "+proj=sterea +lat_0=48 +lon_0=10 +k=0.999 +datum=WGS84"),
        ([11.0, 49.0], "+proj=aeqd +lat_0=48 +lon_0=10 +datum=WGS84"),
        ([11.0, 49.0], "+proj=moll +datum=WGS84"),
        ([-40.0, 72.0], "+proj=stere +lat_0=90 +lat_ts=65 +lon_0=-30 +datum=WGS84"),
    ] {
        write_square(&home, corner);
        shell(&home, &format!("gdalwarp -q -r bilinear -t_srs '{crs}' in.tif out.tif"));
        let square = [corner[1] - 0.1203, corner[0] + 0.1603];
        let center = [corner[1] - 0.17, corner[0] + 0.1];
        assert_same_pixel(&home, "out.tif", square, 0.0);
        let zoom = if corner[1].abs() > 70.0 { 9 } else { 10 };
        assert_same_picture(&home, "out.tif", center, zoom, crs);
    }
}

#[test]
#[ignore = "needs GDAL"]
fn rotated_pixels_overviews_and_the_date_line_also_match_gdalwarp() {
    let home = Home::new();
    for (corner, zoom, make) in [
        (
            [11.0, 49.0],
            10,
            "cp in.tif out.tif; gdal_edit.py -a_ulurll 11 49 11.35 49.1 11.1 48.7 out.tif",
        ),
        ([11.0, 49.0], 10, "gdal_translate -q -a_ullr 11 48.7 11.4 49 in.tif out.tif"),
        ([11.0, 49.0], 11, "gdal_translate -q -mo AREA_OR_POINT=Point in.tif out.tif"),
        (
            [11.0, 49.0],
            9,
            "gdal_translate -q -outsize 900% 900% -r bilinear -co COMPRESS=LZW in.tif out.tif",
        ),
        (
            [11.0, 49.0],
            9,
            "gdal_translate -q -outsize 900% 900% -co TILED=YES in.tif out.tif; gdaladdo -q -ro -r average out.tif 2 4 8 16",
        ),
        (
            [11.0, 49.0],
            9,
            "gdal_translate -q -outsize 900% 900% -of COG -co RESAMPLING=AVERAGE in.tif out.tif",
        ),
        ([179.83, -17.0], 10, "cp in.tif out.tif"),
    ] {
        write_square(&home, corner);
        shell(&home, make);
        assert_same_picture(&home, "out.tif", [corner[1] - 0.17, corner[0] + 0.1], zoom, make);
        let has_overviews = make.contains("COG") || make.contains("gdaladdo");
        assert_eq!(
            home.run("info --json out.tif").json()["layers"][0]["overviews"] != 0,
            has_overviews,
            "{make}"
        );
    }
}

#[test]
#[ignore = "needs GDAL"]
fn alpha_masks_and_sparse_blocks_let_the_map_show() {
    let home = Home::new();
    home.write(
        "in.tif",
        geotiff([600, 300], Some([11.0, 49.0]), 0.001, |x, _| if x < 300 { NO_DATA } else { 200 }),
    );
    let view = ["--zoom", "10", "48.85,11.3"];
    let base_map = export(&home, &view);
    for options in [
        "-co SPARSE_OK=YES -co TILED=YES",
        "-ot Float32 -a_nodata -9999",
        "-a_nodata none -ot Byte -b 1 -b mask -co ALPHA=YES",
        "-a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK YES",
        "-a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK NO",
        "-a_nodata none -ot Byte -b 1 -b 1 -b 1 -mask mask -of COG -co COMPRESS=JPEG",
    ] {
        shell(&home, &format!("rm -f out.*; gdal_translate -q {options} in.tif out.tif"));
        // The western half has no data and must show the base map. The eastern half must cover it.
        let shown = export(&home, &[&view[..], &["out.tif"]].concat());
        assert_eq!(
            [150, 450].map(|x| shown[(x, 150)] == base_map[(x, 150)]),
            [true, false],
            "{options}"
        );
    }
}

mod samples {
    use super::*;

    #[test]
    #[ignore = "needs GDAL and the samples"]
    fn real_rasters_have_gdals_values() {
        for (name, place) in [
            ("rgb-utm", [24.71, -77.93]),
            ("palette", [18.23, -66.41]),
            ("dem-utm", [-7.99, -34.89]),
            ("cog-jpeg", [37.6685, 128.6581]),
            ("cog-nodata", [73.42, -56.79]),
        ] {
            assert_same_pixel(
                &Home::new(),
                &sample(&format!("geodata/{name}.tif")),
                place,
                if name == "cog-jpeg" { 4.0 } else { 0.0 },
            );
        }
    }
}
