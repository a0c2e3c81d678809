//! Drawing and locating in other world coordinate systems than Web Mercator. Expected values are
//! from PROJ 9.5.1.

use image::RgbImage;

use crate::explorer::assert_mark_reads_true;
use crate::link::{VIEW, assert_incremental_equals_fresh, drag_bytes, home_with_busy_tiles};
use crate::render::picture;
use crate::support::command::{BINARY, Home};
use crate::support::picture::{painted, screen_of};
use crate::support::session::Session;
use crate::support::{assert_has, assert_near};

/// The EPSG code, a position, its x and y, and the tolerance in the system's unit.
const REFERENCE: [(u32, &str, f64, f64, f64); 10] = [
    (3857, "39.739,-104.985", -11686876.741, 4828086.643, 0.01),
    (32613, "39.739,-104.985", 501285.257, 4398789.533, 0.01),
    (2232, "39.739,-104.985", 3144830.69, 1694471.013, 6.5),
    (5070, "39.739,-104.985", -761963.045, 1893778.781, 2.0),
    (27700, "51.5007,-0.1246", 530269.902, 179640.717, 2.0),
    (2154, "48.8584,2.2945", 648237.302, 6862271.682, 0.01),
    (2056, "46.9481,7.4474", 2600667.474, 1199668.433, 1.0),
    (3413, "72.58,-38.46", 216534.546, -1888774.828, 0.01),
    (3031, "-77.846,166.676", 305433.405, -1289661.03, 0.01),
    (32756, "-33.8568,151.2153", 334900.57, 6252288.753, 0.01),
];

/// The number at a JSON pointer such as `/world/x`.
fn number(json: &serde_json::Value, path: &str) -> f64 {
    json.pointer(path).and_then(|value| value.as_f64()).expect(path)
}

#[test]
fn reference_points_match_and_a_pixel_at_1_to_10000_covers_3_528_m() {
    use geographiclib_rs::{Geodesic, InverseGeodesic};
    let home = Home::new();
    for (code, place, x, y, tolerance) in REFERENCE {
        let transform = |point: &str| {
            home.run(&format!("transform {point} --from view --center {place} --view 200x200 --scale 10000 --crs EPSG:{code} --json")).json()
        };
        let [center, east, north] = ["100,100", "101,100", "100,99"].map(transform);
        assert_near(number(&center, "/world/x"), x, tolerance);
        assert_near(number(&center, "/world/y"), y, tolerance);
        assert!(
            number(&east, "/world/x") > number(&center, "/world/x")
                && number(&north, "/world/y") > number(&center, "/world/y")
        );
        let position = |json| (number(json, "/geodetic/lat"), number(json, "/geodetic/lon"));
        let metres_to = |neighbour| -> f64 {
            let (lat, lon) = position(&center);
            let (to_lat, to_lon) = position(neighbour);
            Geodesic::wgs84().inverse(lat, lon, to_lat, to_lon)
        };
        // At 72 DPI a pixel is 0.35278 mm, which is 3.5278 m at 1:10,000. The geometric mean of its
        // two sides also holds in projections that stretch one axis.
        assert_near((metres_to(&east) * metres_to(&north)).sqrt(), 3.5278, 0.0005);
    }
}

#[test]
fn locate_reads_and_prints_x_y_with_their_unit() {
    let home = Home::new();
    let json = home.run("locate --crs EPSG:27700 530270,179641 --json").json();
    assert_near(number(&json, "/lat"), 51.5007, 3e-5);
    assert_near(number(&json, "/world/x"), 530270.0, 0.01);
    assert_has(&home.run("locate --crs EPSG:2232 Denver").ok(), "US ft");
    assert_has(&home.run("locate --crs utm 39.739,-104.985").ok(), "501285.257, 4398789.533");
    assert_near(number(&home.run("locate --crs EPSG:3031 0,0 --json").json(), "/lat"), -90.0, 1e-9);
    assert_near(
        number(&home.run("locate --crs utm:56S 334900.57,6252288.753 --json").json(), "/lon"),
        151.2153,
        1e-7,
    );
}

#[test]
fn a_grid_datum_is_marked_and_an_unknown_system_is_refused() {
    let home = Home::new();
    let is_approximate = |code| {
        home.run(&format!(
            "transform 0,0 --from view --center 39.7,-105.0 --view 9x9 --crs EPSG:{code} --json"
        ))
        .json()["approximate"]
            .clone()
    };
    // EPSG:26713 is on NAD27, whose exact datum shift needs a grid file.
    assert_eq!([is_approximate(26713), is_approximate(32613)], [true, false]);
    Session::explore(&home, [80, 24], "--crs EPSG:26713 39.7,-105.0").wait_for("approximate");
    home.run("render --crs EPSG:99999").assert_refused("99999");
    home.run("locate --crs +proj=nosuch Paris").assert_refused("nosuch");
}

#[test]
fn a_mark_on_a_tile_reads_true_in_utm_and_in_a_conic_projection() {
    assert_mark_reads_true("--crs utm --zoom 15.6 --bearing 37");
    assert_mark_reads_true("--crs EPSG:5070 --zoom 15.4 --bearing 250");
}

/// The width and height of the box around all pixels whose colour passes `is_part`.
fn extent_of(picture: &RgbImage, is_part: impl Fn([u8; 3]) -> bool) -> [f64; 2] {
    let part: Vec<_> = picture
        .enumerate_pixels()
        .filter(|(.., pixel)| is_part(pixel.0))
        .map(|(x, y, _)| [x, y])
        .collect();
    [0, 1].map(|axis| {
        let values = part.iter().map(|pixel| pixel[axis]);
        f64::from(values.clone().max().unwrap() - values.min().unwrap())
    })
}

#[test]
fn the_relief_reaches_the_pole_and_outside_the_domain_is_empty() {
    let home = Home::new();
    // The middle of the picture, around the South Pole, must be bright ice.
    let polar =
        picture(&home, "--source builtin --theme light --crs EPSG:3031 --scale 60000000 -90.0,0.0");
    assert!(
        (300..340).all(|x| (170..190).all(|y| polar[(x, y)].0.iter().all(|&value| value > 170)))
    );

    for crs in ["utm", "EPSG:4326"] {
        home.run(&format!("render --crs {crs} --zoom 3 90.0,10.0")).ok();
    }

    // The globe is 12,756 km across and a pixel here is 42.3 km, which makes 301 pixels.
    let output = home
        .run_words(&[
            "render",
            "--source",
            "builtin",
            "--labels",
            "off",
            "--crs",
            "+proj=ortho +lat_0=0 +lon_0=0 +R=6378137",
            "--scale",
            "120000000",
            "0.0,0.0",
        ])
        .ok();
    let globe = painted(&screen_of(&output, [80, 24]), [0, 0, 80, 24]);
    let [width, height] = extent_of(&globe, |color| color != [0; 3]);
    assert_near(width, 301.0, 8.0);
    assert_near(height, 301.0, 16.0);
    let session = Session::start(
        &home,
        [80, 24],
        &[BINARY, "--crs", "+proj=ortho +R=6378137", "--zoom", "0", "0.0,0.0"],
        true,
    );
    session.wait_for("POINTER");
    session.hover([24, 2]);
    assert!(!session.wait_for("outside").contents().contains("NaN"));
}

#[test]
fn the_picker_keeps_centre_and_scale_and_utm_follows_the_pan() {
    let session = Session::explore(&Home::new(), [80, 24], "--scale 2000000 39.739,-104.985");
    session.send("w");
    session.wait_for("Colorado");
    session.send("utm\r");
    session.wait_for_row("world CS", "utm:13N");
    session.wait_for_row("scale", "1:2,000,000");
    session.wait_for_row("lat", "39.739000°");
    // Pan east into the next UTM zone.
    session.send(&"l".repeat(15));
    session.wait_for_row("world CS", "utm:14N");
    session.send("#");
    session.wait_for("40°N");
    session.send("#");
    session.wait_for("y 4400000");
}

#[test]
fn a_drag_in_another_crs_sends_few_bytes_and_matches_a_fresh_draw() {
    let home = home_with_busy_tiles();
    let view = format!("{VIEW} --crs EPSG:32654 --bearing 20");
    assert!(drag_bytes(&home, &view).iter().all(|&bytes| bytes < 8000));
    assert_incremental_equals_fresh(&home, &format!("{view} --grid graticule"), 9);
}
