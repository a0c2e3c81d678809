//! GeoTIFFs and images with world files, from fixtures that the tests write themselves.

use image::{ImageFormat, Rgb, RgbImage};
use serde_json::json;

use super::{assert_within, export, green_center, inspected, pixel_of};
use crate::reading::Info;
use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::Server;
use crate::support::session::Session;
use crate::support::tiff::{NO_DATA, geotiff};
use crate::support::tiles::encoded;

/// A raster of 100×100 pixels over one square degree. A pixel's value is 100 × row + column, except
/// that the ten western columns have no data.
fn numbered_geotiff() -> Vec<u8> {
    geotiff([100, 100], Some([11.0, 49.0]), 0.01, |x, y| {
        if x < 10 { NO_DATA } else { (y * 100 + x) as i16 }
    })
}

fn home_with_numbered_geotiff() -> Home {
    let home = Home::new();
    home.write("a.tif", numbered_geotiff());
    home
}

#[test]
fn info_inspect_and_the_sidebar_report_the_stored_value_at_any_zoom() {
    let home = home_with_numbered_geotiff();
    let info = Info::of(&home, "a.tif", &[]);
    info.assert_bounds([11.0, 48.0, 12.0, 49.0], 1e-9);
    let facts =
        ["kind", "crs", "width", "height", "bands", "type"].map(|key| info.layer()[key].clone());
    assert_eq!(json!(facts), json!(["raster", "EPSG:4326", 100, 100, 1, "int16"]));
    assert_eq!(
        inspected(&home, "48.755,11.425", "a.tif"),
        json!({"name": "a.tif", "values": [2442], "scaled": [2442], "units": [null], "column": 42, "row": 24})
    );
    assert_eq!(inspected(&home, "48.755,11.025", "a.tif")["values"], json!([null]));
    assert_eq!(
        inspected(&home, "47,11.5", "a.tif"),
        json!({"name": "a.tif", "values": [null], "scaled": [null], "units": [null]})
    );

    let session =
        Session::explore(&home, [80, 24], "--source builtin --zoom 2 48.755,11.425 a.tif");
    session.wait_for_row("col, row", "42, 24");
    session.wait_for_row("value", "2442");
    session.send("/48.755,11.025\r");
    session.wait_for_row("value", "no data");
}

#[test]
fn a_band_is_stretched_on_a_ramp_that_options_and_the_layer_list_change() {
    let home = home_with_numbered_geotiff();
    let center = [48.5, 11.5];
    let color_at = |options: &[&str], place| {
        let [x, y] = pixel_of(place, center, 8);
        export(&home, &[&["--zoom", "8", "48.5,11.5"], options].concat())[(x as u32, y as u32)].0
    };
    // The lowest and the highest colour of matplotlib's viridis.
    assert_eq!(color_at(&["a.tif"], [48.993, 11.5]), [0x44, 0x01, 0x54]);
    assert_eq!(color_at(&["a.tif"], [48.007, 11.5]), [0xfd, 0xe7, 0x25]);
    assert_eq!(color_at(&["a.tif"], [48.5, 11.04]), color_at(&[], [48.5, 11.04]));
    // The value there is 2442, so the reversed grey is 255 × (1 − 0.2442) = 193.
    let grey = color_at(&["a.tif", "--ramp", "gray_r", "--range", "0,10000"], [48.755, 11.425]);
    assert!(grey.iter().all(|level| level.abs_diff(193) <= 2), "{grey:?}");

    home.run("render a.tif --bands 2").assert_refused("it has no band 2");
    home.run("render a.tif --ramp jet").assert_refused("the ramps are viridis");
    home.run("render a.tif --range 5,1").assert_refused("the least value and the greatest");
    home.run("render Paris --hillshade").assert_refused("this option needs a raster");

    let session = Session::explore(&home, [100, 30], "--source builtin a.tif");
    // The legend's default range is from the 2nd to the 98th percentile of the 9,000 values.
    session.wait_for("210         9799");
    session.send("ob-5,7777\r");
    session.wait_for("-5          7777");
    session.send("C");
    session.wait_for("clipboard");
    assert_has(&session.clipboard(), "a.tif --zoom");
    assert_has(&session.clipboard(), "--range -5,7777");
}

#[test]
fn a_picture_lies_where_its_world_file_says() {
    let home = Home::new();
    let center = [47.98, 10.98];
    let is_green = |x, y| (60..80).contains(&x) && (20..40).contains(&y);
    let picture =
        RgbImage::from_fn(200, 100, |x, y| Rgb([0, if is_green(x, y) { 255 } else { 0 }, 0]));
    home.write("scan.png", encoded(&picture, ImageFormat::Png));
    home.run("info scan.png").assert_refused("does not say where it was taken");
    // A world file gives the centre of the first pixel. This one is written with decimal commas.
    home.write("scan.pgw", "0,001\r\n0\r\n0\r\n-0,001\r\n10,9005\r\n48,0495\r\n");
    let shown = export(&home, &["--zoom", "11", "47.98,10.98", "scan.png"]);
    assert_within(0.5, green_center(&shown), pixel_of([48.02, 10.97], center, 11), "the square");
    assert_eq!(inspected(&home, "48.0205,10.9705", "scan.png")["values"], json!([0, 255, 0]));
    assert_has(&home.run("info scan.png").ok(), "took its numbers as degrees");

    home.write("scan.pgw", "10\n0\n0\n-10\n500005\n5299995\n");
    home.run("info scan.png").assert_refused("--from");
    assert_eq!(Info::of(&home, "scan.png", &["--from", "EPSG:32632"]).layer()["bounds"][0], 9.0);
}

#[test]
fn damage_is_a_hole_with_a_note_and_no_header_is_trusted() {
    let home = Home::new();
    let whole = numbered_geotiff();
    home.write("plain.tif", geotiff([4, 4], None, 0.0, |_, _| 0));
    home.run("info plain.tif").assert_refused("does not say where it lies");

    // Cut off the last 30 rows, of 200 bytes each.
    home.write("a.tif", &whole[..whole.len() - 30 * 200]);
    assert_has(
        &home.run("render --source builtin a.tif").stderr,
        "30 damaged blocks are left as holes",
    );
    assert_eq!(inspected(&home, "48.755,11.425", "a.tif")["values"], json!([2442]));
    assert_has(&home.run("inspect 48.05,11.5 a.tif").stderr, "it is damaged there");

    // The width is stored at byte 18 of the file, and the height at byte 30.
    for (offset, cause) in [(18, "over the limit of 128 MB"), (30, "lists too few blocks")] {
        let mut bytes = whole.clone();
        bytes[offset..offset + 4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
        home.write("a.tif", bytes);
        home.run("info a.tif").assert_refused(cause);
    }
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..60 {
        let mut bytes = whole.clone();
        // Damage the directory and the georeferencing values in turn.
        let header = [8..170, 970..1100][round % 2].clone();
        for _ in 0..3 {
            bytes[random.usize(header.clone())] = random.u8(..);
        }
        home.write("a.tif", bytes);
        let outcome = home.run("render --source builtin --size 20x6 a.tif");
        assert!(matches!(outcome.code, 0..=2), "round {round}: {}", outcome.stderr);
    }
}

#[test]
fn only_parts_of_a_remote_file_are_read_and_they_are_cached_for_offline_use() {
    let file = geotiff([1000, 20_000], Some([11.0, 49.0]), 0.0001, |x, _| x as i16);
    let length = file.len();
    let server = Server::new(move |request| range_reply(&file, "a", request));
    let home = Home::online();
    let url = format!("{}/a.tif?key=secret", server.url);
    let view = ["--zoom", "15", "--range", "0,999", "48.5,11.05", &url];
    let online = export(&home, &view);
    let bytes_of = |range: &String| {
        let (first, last) = range.trim_start_matches("bytes=").split_once('-').unwrap();
        last.parse::<usize>().unwrap() - first.parse::<usize>().unwrap()
    };
    let requests = server.requests();
    let requested: usize = requests.iter().map(|request| bytes_of(&request.headers["range"])).sum();
    assert!(requested < length / 5);
    assert!(online == export(&home, &[&view[..], &["--offline"]].concat()));
    assert_eq!(server.requests().len(), requests.len());
    assert_eq!(inspected(&home, "47.5,11.07775", &url)["values"], json!([777]));
}
