//! KML's ground overlays: where their pixels lie, how they are stacked, and what is reported.

use std::fmt::Write;
use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};
use serde_json::{Value, json};
use zip::CompressionMethod;

use super::export;
use crate::reading::gdal::shell;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::packing::zip;
use crate::support::picture::share;
use crate::support::server::{Reply, Server};
use crate::support::tiff::geotiff;

const BOX: &str = "<LatLonBox><north>47.2</north><south>47.1</south>\
                   <east>11.5</east><west>11.3</west></LatLonBox>";
const INSIDE: &str = "47.1755,11.351";

fn png(color_at: impl Fn(u8, u8) -> [u8; 3]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let image = RgbImage::from_fn(100, 100, |x, y| Rgb(color_at(x as u8, y as u8)));
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// The red of each pixel is its column, and the green its row.
fn numbered() -> Vec<u8> {
    png(|x, y| [x, y, 0])
}

fn overlay(href: &str, rest: &str) -> String {
    format!("<GroundOverlay><Icon><href>{href}</href></Icon>{rest}</GroundOverlay>")
}

fn kml(body: &str) -> String {
    format!("<kml><Document>{body}</Document></kml>")
}

fn kmz(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let members: Vec<_> =
        members.iter().map(|(name, bytes)| ((*name).into(), bytes.clone())).collect();
    zip(&members, CompressionMethod::Deflated)
}

fn edges([west, south, east, north]: [f64; 4], rotation: f64) -> String {
    format!(
        "<LatLonBox><north>{north}</north><south>{south}</south><east>{east}</east>\
         <west>{west}</west><rotation>{rotation}</rotation></LatLonBox>"
    )
}

fn quad(corners: &str) -> String {
    format!("<gx:LatLonQuad><coordinates>{corners}</coordinates></gx:LatLonQuad>")
}

fn values(home: &Home, place: &str, file: &str) -> Value {
    super::inspected(home, place, file)["values"].take()
}

fn names(home: &Home, arguments: &str) -> Vec<Value> {
    let info = home.run(&format!("info --json {arguments}")).json();
    info["layers"].as_array().unwrap().iter().map(|layer| layer["name"].clone()).collect()
}

#[test]
fn the_image_is_found_in_the_archive_or_beside_the_file() {
    let home = Home::online();
    let document = |href| kml(&overlay(href, BOX)).into_bytes();
    home.write("my map.png", numbered());
    home.write("a.kml", document("my%20map.png"));
    home.write(
        "in.kmz",
        kmz(&[("doc.kml", document(".\\Files\\A.png")), ("files/a.PNG", numbered())]),
    );
    home.write("out.kmz", kmz(&[("doc.kml", document("../my map.png"))]));
    let server = Server::from_folder(home.path(""));
    home.write("b.png", numbered());
    home.write("b.kml", document("b.png"));
    for file in ["a.kml", "in.kmz", "out.kmz", &format!("{}/b.kml", server.url)] {
        assert_eq!(values(&home, INSIDE, file), json!([25, 24, 0]), "{file}");
    }
    let tiff = geotiff([100, 100], None, 1.0, |x, _| x as i16);
    home.write("tiff.kmz", kmz(&[("doc.kml", document("a.tif")), ("a.tif", tiff)]));
    assert_eq!(values(&home, INSIDE, "tiff.kmz"), json!([25]));
    assert_eq!(home.run(&format!("inspect {INSIDE} tiff.kmz")).stderr, "");
}

#[test]
fn a_box_may_be_turned_or_cross_the_date_line_and_a_quad_may_be_sheared() {
    let home = Home::new();
    home.write("a.png", numbered());
    for (placement, place, expected) in [
        (edges([179.0, 0.0, -179.0, 1.0], 0.0), "0.895,-179.49", [75, 10]),
        (edges([179.0, 0.0, 181.0, 1.0], 0.0), "0.895,179.51", [25, 10]),
        // At 60° north this box is square. A quarter turn takes its upper right to the north-west.
        (edges([10.0, 59.5, 12.0, 60.5], 90.0), "60.405,10.41", [90, 20]),
        (quad("10,50 11,50 11.5,51 10.5,51"), "50.795,10.7025", [30, 20]),
        (quad("179.5,0 -179.5,0 -179.5,1 179.5,1"), "0.795,-179.695", [80, 20]),
    ] {
        home.write("a.kml", kml(&overlay("a.png", &placement)));
        assert_eq!(
            values(&home, place, "a.kml"),
            json!([expected[0], expected[1], 0]),
            "{placement}"
        );
    }
}

#[test]
fn overlays_obey_their_order_their_alpha_and_their_visibility() {
    let home = Home::new();
    home.write("black.png", png(|_, _| [0; 3]));
    home.write("green.png", png(|_, _| [0, 255, 0]));
    home.write("red.png", png(|_, _| [255, 0, 0]));
    let hidden = overlay("red.png", &format!("{BOX}<name>Old</name><drawOrder>9</drawOrder>"));
    let body = [
        "<Placemark><Point><coordinates>11.31,47.11</coordinates></Point></Placemark>".into(),
        overlay("green.png", &format!("{BOX}<color>80ffffff</color><drawOrder>2</drawOrder>")),
        overlay("black.png", BOX),
        format!("<Folder><visibility>0</visibility>{hidden}</Folder>"),
    ];
    home.write("a.kml", kml(&body.concat()));
    assert_eq!(names(&home, "a.kml"), ["black.png", "green.png", "Old", "a.kml"]);
    assert_has(&home.run("info a.kml").ok(), "Old: the file hides it");
    let view = ["--zoom", "14", "47.15,11.4", "a.kml"];
    assert!(share(&export(&home, &view), [0, 128, 0]) > 0.9);
    assert!(share(&export(&home, &[&view[..], &["--layer", "old"]].concat()), [255, 0, 0]) > 0.9);
}

#[test]
fn what_cannot_be_drawn_is_reported_and_no_other_host_is_asked() {
    let home = Home::online();
    let server = Server::new(|_| Reply::ok(numbered()));
    let absolute = home.write("a.png", numbered());
    home.write("a.gif", "GIF89a and so on");
    for (bad, cause) in [
        (overlay(&format!("{}/a.png?key=secret", server.url), BOX), "is never fetched"),
        (overlay(&absolute, BOX), "absolute path"),
        (overlay("lost.png", BOX), "lost.png is neither in the archive nor beside"),
        (overlay("a.gif", BOX), "not PNG, JPEG, WebP or TIFF"),
        (overlay("a.png", ""), "neither a LatLonBox"),
        (overlay("a.png", &edges([1.0, 5.0, 2.0, 4.0], 0.0)), "north lies south"),
        (overlay("a.png", &quad("10,50 11,50 10.8,51 10.2,51")), "not a parallelogram"),
    ] {
        home.write("a.kml", kml(&bad));
        home.run("info a.kml").assert_refused(cause);
        home.write("a.kml", kml(&(bad + &overlay("a.png", BOX))));
        let report = home.run("info a.kml").ok();
        assert_has(&report, cause);
        assert!(!report.contains("secret"));
    }
    assert!(server.requests().is_empty());
    home.write("a.kml", kml(&overlay("a.png", &format!("{BOX}<color>ff0000ff</color>"))));
    assert_has(&home.run("info a.kml").ok(), "the tint is not drawn");
}

#[test]
fn a_large_file_keeps_its_overlay_when_it_is_opened_again() {
    let home = Home::new();
    home.write("a.png", numbered());
    let mut body = overlay("a.png", BOX);
    for number in 0..5000 {
        let point = "<Point><coordinates>11,47</coordinates></Point>";
        write!(body, "<Placemark><name>{number:0200}</name>{point}</Placemark>").unwrap();
    }
    let path = home.write("a.kml", kml(&body));
    // A file that has only just been written is not cached.
    std::fs::File::open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    for _ in 0..2 {
        let info = home.run("info --json a.kml --memory 1MB").json();
        assert_eq!(info["layers"][0]["name"], "a.png");
        assert_eq!(info["layers"][1]["features"], 5000);
    }
}

#[test]
fn a_super_overlay_is_one_raster_of_its_finest_tiles() {
    let home = Home::new();
    let region = "<Region><Lod><minLodPixels>128</minLodPixels></Lod></Region>";
    let link =
        |href| format!("<NetworkLink>{region}<Link><href>{href}</href></Link></NetworkLink>");
    let tile = |order: u8, bounds, links: String| {
        let rest = format!("<drawOrder>{order}</drawOrder>{}", edges(bounds, 0.0));
        kml(&format!("{region}{}{links}", overlay("t.png", &rest))).into_bytes()
    };
    let members = [
        ("doc.kml", kml(&link("0/t.kml")).into_bytes()),
        ("1/t.kml", tile(1, [10.0, 50.0, 11.0, 51.0], link("../0/t.kml"))),
        ("1/t.png", numbered()),
        ("0/t.kml", tile(0, [10.0, 50.0, 12.0, 52.0], link("../1/t.kml"))),
        ("0/t.png", png(|_, _| [0, 0, 255])),
    ];
    home.write("a.kmz", kmz(&members));
    assert_eq!(names(&home, "a.kmz"), ["a.kmz"]);
    assert_eq!(values(&home, "50.795,10.305", "a.kmz"), json!([30, 20, 0, 255]));
    assert_eq!(values(&home, "51.5,11.5", "a.kmz"), json!([0, 0, 255, 255]));
}

#[test]
#[ignore = "needs GDAL"]
fn gdals_super_overlays_have_the_pixels_of_their_source() {
    let home = Home::new();
    let mut source = Cursor::new(Vec::new());
    let color = |x: u32, y: u32| Rgb([x as u8, y as u8, (x / 256 * 16 + y / 256) as u8]);
    RgbImage::from_fn(2048, 1024, color).write_to(&mut source, ImageFormat::Png).unwrap();
    home.write("in.png", source.into_inner());
    let mut random = fastrand::Rng::with_seed(1);
    for (file, west, flags) in
        [("a.kmz", 10.0, ""), ("a.kml", 10.0, ""), ("b.kmz", 179.0, "-co FIX_ANTIMERIDIAN=YES")]
    {
        let place = format!("-a_srs EPSG:4326 -a_ullr {west} 50 {} 48.976", west + 2.048);
        let options = format!("-of KMLSUPEROVERLAY -co FORMAT=PNG {flags} {place}");
        shell(&home, &format!("gdal_translate -q {options} in.png {file}"));
        let mut table = String::new();
        let mut expected = String::new();
        for _ in 0..1000 {
            let [x, y] = [random.u32(0..2048), random.u32(0..1024)];
            let lon = (west + (f64::from(x) + 0.5) / 1000.0 + 180.0) % 360.0 - 180.0;
            let row = format!("{:.4},{lon:.4}", 50.0 - (f64::from(y) + 0.5) / 1000.0);
            let Rgb([red, green, blue]) = color(x, y);
            writeln!(table, "{row}").unwrap();
            writeln!(expected, "{row},{red},{green},{blue},255").unwrap();
        }
        home.write("a.csv", table);
        let outcome =
            home.run(&format!("convert a.csv --lat-column 1 --lon-column 2 --sample {file}"));
        assert_eq!(outcome.stderr, "");
        assert_eq!(outcome.ok(), expected, "{file}");
    }
}
