//! The globe, and day and night.

use image::RgbImage;

use crate::reading::gdal::shell;
use crate::support::command::{BINARY, Home};
use crate::support::picture::{cell_appearances, screen_of, share};
use crate::support::session::{Session, sidebar};
use crate::support::{assert_has, assert_near, eventually};

const RED: [u8; 3] = [255, 0, 0];

fn home() -> Home {
    Home::new().with("MAPGLASS_SOURCE", "builtin")
}

/// A picture of 800×800 pixels with nothing but the map.
fn picture(home: &Home, arguments: &str) -> RgbImage {
    let plain = "--size 100x50 --cell-size 8x16 --labels off --mark off --without legend,scale,credit,title";
    home.run(&format!("render {plain} {arguments} -o map.png")).ok();
    let picture = image::open(home.path("map.png")).unwrap().to_rgb8();
    std::fs::remove_file(home.path("map.png")).unwrap();
    picture
}

fn middle_of_red(picture: &RgbImage) -> Option<[f64; 2]> {
    let is_red =
        |(.., pixel): &(u32, u32, &image::Rgb<u8>)| pixel[0].saturating_sub(pixel[1]) > 100;
    let red: Vec<_> = picture.enumerate_pixels().filter(is_red).map(|(x, y, _)| [x, y]).collect();
    let mean = |axis: usize| {
        red.iter().map(|at| f64::from(at[axis]) + 0.5).sum::<f64>() / red.len() as f64
    };
    (!red.is_empty()).then(|| [0, 1].map(mean))
}

fn square(home: &Home, [west, south, east, north]: [f64; 4]) {
    let ring =
        format!("{west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}");
    home.write("area.wkt", format!("POLYGON (({ring}))"));
}

#[test]
#[ignore = "needs pyproj"]
fn world_coordinates_are_those_of_proj() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/globe/against_proj.py");
    println!("{}", shell(&Home::new(), &format!("python3 {script} {BINARY}")));
}

#[test]
fn a_dragged_place_stays_under_the_pointer_and_the_copied_command_brings_the_picture_back() {
    let home = home();
    let session = Session::explore(&home, [120, 40], "--crs globe");
    session.hover([60, 12]);
    let [lat, lon] = ["lat", "lon"].map(|label| session.number(label));
    session.press([60, 12]);
    for step in 1..=15 {
        session.drag_to([60 + 2 * step, 12 + step]);
        session.wait_for_cell([60 + 2 * step, 12 + step]);
        assert_near(session.number("lat"), lat, 0.11);
        assert_near(session.number("lon"), lon, 0.11);
    }
    session.send("\x1b[<0;91;28mC");
    eventually("the command", || session.clipboard().contains("--crs globe"));
    let command = session.clipboard();
    let reopened = Session::explore(&home, [120, 40], command.trim_start_matches("mapglass"));
    reopened.hover([90, 27]);
    // The rough picture of the turn must give way to the fine one without any further input.
    let top_of = |session: &Session| {
        let cells = cell_appearances(&session.screen());
        cells.chunks(120).skip(1).take(24).flat_map(|row| row[24..].to_vec()).collect::<Vec<_>>()
    };
    eventually("the same picture", || top_of(&session) == top_of(&reopened));
}

#[test]
fn the_sidebar_is_less_sure_toward_the_edge_and_says_when_the_pointer_is_off_the_disc() {
    let session = Session::explore(&home(), [120, 40], "--crs globe");
    let tolerance_at = |cell| {
        session.hover(cell);
        sidebar(&session.screen(), "POINTER").unwrap()
    };
    let kilometres = |text: String| text.trim_matches(['±', ' ', 'k', 'm']).parse::<f64>().unwrap();
    let in_the_middle = kilometres(tolerance_at([71, 20]));
    assert!(kilometres(tolerance_at([71, 2])) > 2.0 * in_the_middle);
    assert_eq!(tolerance_at([25, 2]), "off globe");
    session.wait_for_row("lat", "–");
}

#[test]
fn keys_reach_a_pole_and_lead_back_to_the_flat_map() {
    let session = Session::explore(&home(), [120, 40], "--crs EPSG:8857");
    session.send("G");
    session.wait_for_row("world CS", "globe");
    session.send(&"j".repeat(20));
    session.wait_for_row("lat", "-90.0°");
    session.send(&format!("{}G", "k".repeat(4)));
    session.wait_for_row("world CS", "EPSG:8857");
}

#[test]
fn a_drag_at_street_level_costs_no_more_than_on_a_flat_map() {
    let home = home();
    square(&home, [2.339, 48.857, 2.342, 48.859]);
    let bytes_of_drag = |crs: &str| {
        let arguments = format!("area.wkt 48.858,2.34 --zoom 16 --grid graticule --crs {crs}");
        let session = Session::explore_files(&home, [120, 40], &arguments);
        session.hover([60, 20]);
        let before = session.output().len();
        session.press([60, 20]);
        for column in 61..80 {
            session.drag_to([column, 20]);
            session.wait_for_cell([column, 20]);
        }
        session.output().len() - before
    };
    let [on_globe, flat] = ["globe", "web"].map(bytes_of_drag);
    assert!(on_globe < flat * 3 / 2, "{on_globe} and {flat}");
}

#[test]
fn an_area_is_drawn_where_proj_puts_it_and_never_through_the_earth() {
    let home = home();
    let style = "area.wkt --crs globe --scale 50000000 --layer-color red --outline=red";
    square(&home, [13.0, 52.0, 14.0, 53.0]);
    // PROJ has its middle at 2,678,367 and 3,781,512 m, and a pixel covers 17,639 m.
    let [x, y] = middle_of_red(&picture(&home, &format!("{style} 20,-30"))).unwrap();
    assert_near(x, 551.8, 1.5);
    assert_near(y, 185.6, 1.5);
    assert_eq!(middle_of_red(&picture(&home, &format!("{style} -20,150"))), None);
}

#[test]
fn a_file_is_faced_wherever_it_lies() {
    let home = home();
    for (area, pole) in
        [([170.0, -20.0, 179.0, -10.0], None), ([-180.0, -90.0, 180.0, -70.0], Some(-90.0))]
    {
        square(&home, area);
        let session = Session::explore_files(&home, [120, 40], "area.wkt --crs globe");
        session.wait_for_row("world CS", "globe");
        assert_near(session.number("lat"), pole.unwrap_or(-15.0), 0.1);
    }
}

#[test]
fn night_falls_where_the_sun_has_set_and_spares_the_data() {
    let home = home();
    let view = "0,90 --crs globe --scale 50000000";
    let day = picture(&home, view);
    // At noon in Greenwich on this day, the sun sets on the equator at 92.7°E, and the last twilight ends
    // at 109.9°E. Those are 17 and 123 pixels right of the middle.
    let night = picture(&home, &format!("{view} --night=2026-03-20T12:00Z"));
    let brightness =
        |x: u32| f64::from(night[(400 + x, 400)][1]) / f64::from(day[(400 + x, 400)][1]);
    assert_eq!(brightness(15), 1.0);
    assert!(brightness(19) < 0.8);
    assert!(brightness(126) < brightness(120) - 0.05);

    square(&home, [120.0, -10.0, 140.0, 10.0]);
    let with_data = format!("area.wkt --layer-color red {view}");
    let reds = ["", "--night=2026-03-20T12:00Z"]
        .map(|night| share(&picture(&home, &format!("{with_data} {night}")), RED));
    assert!(reds[0] > 0.0 && reds[1] > reds[0] * 0.9, "{reds:?}");
    home.run("render --night=dusk").assert_refused("a time such as");
    home.run("--night=2026-03-20T12:00Z --crs globe --save-map m.mapglass").ok();
    let saved = std::fs::read_to_string(home.path("m.mapglass")).unwrap();
    assert_has(&saved, "crs = \"globe\"");
    assert_has(&saved, "2026-03-20T12:00Z");
}

#[test]
fn night_shows_at_every_colour_depth() {
    let home = home();
    for color in ["truecolor", "256", "16", "none"] {
        // It is night in the eastern half of the view.
        let halves = |night: &str| {
            let view = "0,92 --crs globe --scale 120000000 --labels off --mark off --size 80x24";
            let map = home.run(&format!("render {view} --color {color} {night}")).ok();
            let cells = cell_appearances(&screen_of(&map, [80, 26]));
            [25..35, 45..55].map(|columns| cells[11 * 80..][columns].to_vec())
        };
        let [west, east] = halves("");
        let [west_at_dusk, east_at_dusk] = halves("--night=2026-03-20T12:00Z");
        assert_eq!(west, west_at_dusk, "{color}");
        let changed = east.iter().zip(&east_at_dusk).filter(|(day, night)| day != night).count();
        assert!(changed >= 7, "{color}: {changed}");
    }
}

#[test]
fn the_sidebar_says_how_dark_it_is() {
    // PyEphem has the sun at -6.17° there.
    let session = Session::explore(&home(), [80, 24], "-1.28,36.82 --night=2026-12-21T16:00Z");
    session.wait_for_row("SUN", "-6.2°");
    session.wait_for_all(&["nautical twilight", "2026-12-21T16:00Z"]);
}

#[test]
fn the_globe_faces_the_middle_of_a_route() {
    let session = Session::explore(&home(), [120, 40], "--crs globe");
    session.send("/51.5,0 to 35.7,139.7");
    session.wait_for("km");
    session.send("\r");
    // PROJ puts the middle at 69.022, 89.608.
    session.wait_for_row("lat", "69.0°");
    session.wait_for_row("lon", "89.6°");
}
