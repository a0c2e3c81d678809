//! What tells the user where the view is: the overview map, the help in a view without tiles, and a
//! world that is shown once, with a legend that leaves room for it.

use vt100::{Color, Screen};

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::server::{Reply, Server};
use crate::support::session::{Session, place_of};
use crate::support::tiles::flat;
use crate::support::{assert_has, eventually};

/// One point near each edge of the world, and one in its middle.
const WORLDWIDE: &str = "name,lat,lon,size\nWest,10.5,-170.5,1\nMiddle,72.5,0.5,20\nEast,-50.5,170.5,300\n\
    Arabia,20.5,60.5,40\nBengal,5.5,88.5,50\nPeru,-20.5,-95.5,60\nCape,-40.5,10.5,70\n\
    Brazil,-10.5,-25.5,80\nGuam,15.5,140.5,90\n";

/// The columns and rows in the sidebar at which one of these characters stands.
fn in_sidebar(screen: &Screen, is_wanted: impl Fn(char) -> bool) -> Vec<[u16; 2]> {
    let cells =
        (1..21).flat_map(|column| (17..screen.size().0.get()).map(move |row| [column, row]));
    let has_it = |&[column, row]: &[u16; 2]| {
        let cell = screen.cell(row, column).unwrap();
        cell.bgcolor() != Color::Default && cell.contents().chars().any(&is_wanted)
    };
    cells.filter(has_it).collect()
}

#[test]
fn the_overview_outlines_the_view() {
    for size in [[80, 24], [120, 48]] {
        let view = "--zoom 6 46.0,10.0";
        let session = Session::explore(&Home::new(), size, view);
        let screen = session.wait_for_all(&["┏", "┛"]);
        let [upper_left, lower_right] =
            ['┏', '┛'].map(|corner| in_sidebar(&screen, |c| c == corner)[0]);
        // A click on a corner of the outline goes to the same corner of the old view, to within a
        // cell of the overview. A degree of longitude is 45.5 pixels at zoom 6.
        let half_width = f64::from(size[0] - 23) * 4.0 / 45.5;
        let cell_width = 2.0 * half_width / f64::from(lower_right[0] - upper_left[0]);
        session.click(upper_left);
        eventually("a move", || session.number("lon") < 9.0);
        assert!((session.number("lon") - (10.0 - half_width)).abs() <= cell_width);
        assert!(session.number("lat") > 47.0);
    }
}

#[test]
fn the_outline_of_a_turned_or_curved_view_is_dotted_and_a_tiny_view_is_a_cross() {
    let is_dot = |glyph| ('\u{2801}'..='\u{28ff}').contains(&glyph);
    for view in ["--bearing 30 --zoom 5 46.0,10.0", "--crs EPSG:3031 --zoom 1 -80.0,100.0"] {
        let session = Session::explore(&Home::new(), [80, 24], view);
        session.wait_until("an outline", |screen| in_sidebar(screen, is_dot).len() >= 8);
    }
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 15 48.8534,2.3488");
    session.wait_for("+Paris");
}

#[test]
fn the_overview_has_the_colours_of_the_map() {
    for theme in ["dark", "light"] {
        let view = format!("--source builtin --theme {theme} --zoom 5 -32.0,-120.0");
        let session = Session::explore(&Home::new(), [80, 24], &view);
        session.wait_for("┛");
        session.wait_until("one colour of the sea", |screen| {
            let [overview, map] = [1, 30].map(|column| screen.cell(22, column).unwrap().bgcolor());
            overview == map && map != vt100::Color::Default
        });
    }
}

#[test]
fn a_close_view_without_tiles_gives_the_cause_the_scale_and_the_nearest_towns() {
    let server = Server::new(|_| Reply::status(503));
    let view = format!("--source {} --zoom 14 42.3,-71.3", server.template());
    let session = Session::explore(&Home::online(), [80, 24], &view);
    // PROJ's geodesic to Natick, at 42.28343,-71.3495, is 4,478 m long and sets off at 246°.
    let screen = session.wait_for_all(&["No map here", "failed", "↙ Natick 4.5 km SW"]);
    let card: String = screen.rows(23, 57).skip(1).take(7).collect();
    assert_has(&card, "503");
    assert_has(&card, "─ 2 km ─");
    // With east up, the arrow turns and the direction stays.
    session.send("]]]]]]");
    session.wait_for("Natick 4.5 km SW ↘");

    let offline = Session::explore(&Home::new(), [80, 24], "--zoom 14 42.3,-71.3");
    offline.wait_for_all(&["You are offline", "Natick"]);
}

#[test]
fn a_view_with_tiles_or_data_gets_no_such_help() {
    let server = Server::new(|_| Reply::ok(flat([200, 30, 30])));
    let view = format!("--source {} --zoom 14 42.3,-71.3", server.template());
    let session = Session::explore(&Home::online(), [80, 24], &view);
    let is_red = |screen: &Screen| screen.cell(3, 30).unwrap().bgcolor() == Color::Rgb(200, 30, 30);
    assert!(!session.wait_until("the tiles", is_red).contents().contains("Natick"));

    let home = Home::new();
    home.write("hut.csv", "name,lat,lon\nRefuge,42.301,-71.301\n");
    let session = Session::explore(&home, [80, 24], "hut.csv --zoom 14 42.3,-71.3");
    let map = session.wait_for("Refuge").contents();
    assert!(!map.contains("No map") && !map.contains("Natick"), "{map}");
}

#[test]
fn a_worldwide_file_is_shown_whole_and_once_at_any_size() {
    let home = Home::new();
    home.write("world.csv", WORLDWIDE);
    for [columns, rows] in [[57, 22], [80, 24], [137, 46], [200, 20], [201, 31], [60, 50]] {
        let map = home.run(&format!("render world.csv --labels off --size {columns}x{rows}")).ok();
        let map = screen_of(&map, [columns, rows]).contents();
        assert_eq!(map.matches('●').count(), 9, "{columns}x{rows}:\n{map}");
    }
}

#[test]
fn the_margins_beside_the_world_are_off_the_map_and_empty_in_a_picture() {
    let home = Home::new();
    home.write("world.csv", WORLDWIDE);
    let session = Session::explore_files(&home, [200, 24], "world.csv --labels off");
    let points =
        |screen: &Screen| screen.rows(23, 177).map(|row| row.matches('●').count()).sum::<usize>();
    session.wait_until("the points", |screen| points(screen) == 9);
    session.hover([30, 10]);
    session.wait_for_row("lat", "–");
    session.send("Sworld.png\r");
    session.wait_for("Saved world.png");
    let picture = image::open(home.path("world.png")).unwrap().to_rgb8();
    let is_white = |tenths: u32| picture[(picture.width() * tenths / 10, 300)].0 == [255; 3];
    assert_eq!([1, 2, 5, 8, 9].map(is_white), [true, true, false, true, true]);
}

#[test]
fn at_80_by_24_the_legend_is_a_strip_that_no_notice_covers() {
    let home = Home::new();
    home.write("world.csv", WORLDWIDE);
    let session = Session::explore_files(&home, [80, 24], "world.csv --color-by name --labels off");
    let entries = |screen: &Screen| screen.contents().matches("■ ").count();
    let screen = session.wait_until("the legend", |screen| entries(screen) == 8);
    assert!(place_of(&screen, "name  ■").unwrap()[1] >= 20, "{}", screen.contents());
    session.send("#");
    assert_eq!(entries(&session.wait_for("grid: latitude and longitude")), 8);
}

#[test]
fn a_legend_that_does_not_fit_says_so() {
    let home = Home::new();
    home.write("world.csv", WORLDWIDE);
    let map = home.run("render world.csv --color-by name --size-by size --size 34x10").ok();
    assert_has(&map, " more, in a larger window");
}
