//! Borders in cells: they are unbroken lines in the right place, at every colour depth.

use vt100::Screen;

use crate::support::command::Home;
use crate::support::picture::{painted, screen_of};
use crate::support::session::Session;
use crate::support::tiles::tile_position;

const SIZE: [u16; 2] = [100, 30];
const DEPTHS: [&str; 3] = ["truecolor", "256", "16"];
/// The heavy lines that leave a cell to the left, to the right, upward and downward.
const LEFT: &str = "━┛┓┻┳┫╋";
const RIGHT: &str = "━┗┏┻┳┣╋";
const UP: &str = "┃┛┗┻┫┣╋";
const DOWN: &str = "┃┓┏┳┫┣╋";

fn render(home: &Home, arguments: &str) -> Screen {
    let command = format!("render --size 100x30 --labels off --mark off {arguments}");
    screen_of(&home.run(&command).ok(), SIZE)
}

fn is_one_of(glyphs: &str, screen: &Screen, column: u16, row: u16) -> bool {
    let contents = screen.cell(row, column).unwrap().contents();
    !contents.is_empty() && glyphs.contains(contents)
}

#[test]
fn inland_borders_have_no_gaps() {
    for depth in DEPTHS {
        for view in ["", "--bearing 40", "--crs EPSG:3035", "--crs utm --bearing 200"] {
            // Czechia and its neighbours, far from any coast.
            let screen =
                render(&Home::new(), &format!("--color {depth} {view} --zoom 6.5 49.3,15.5"));
            let has = |glyphs, column, row| is_one_of(glyphs, &screen, column, row);
            let mut joints = 0;
            for (column, row) in (0..99).flat_map(|column| (0..29).map(move |row| (column, row))) {
                let across = [has(RIGHT, column, row), has(LEFT, column + 1, row)];
                let down = [has(DOWN, column, row), has(UP, column, row + 1)];
                for [first, second] in [across, down] {
                    assert_eq!(first, second, "{view} at {column},{row}:\n{}", screen.contents());
                    joints += usize::from(first);
                }
            }
            assert!(joints > 150, "{depth} {view}: {joints}");
        }
    }
}

#[test]
fn the_border_of_canada_lies_on_the_49th_parallel_at_every_zoom() {
    for depth in DEPTHS {
        for zoom in 3..=7 {
            let screen =
                render(&Home::new(), &format!("--color {depth} --zoom {zoom} 48.4,-108.0"));
            let [border, center] = [49.0, 48.4].map(|lat| tile_position([lat, -108.0], zoom)[1]);
            // A tile is 16 rows high.
            let row = (15.0 + (border - center) * 16.0) as u16;
            let line = if zoom < 5 { "─" } else { "━" };
            assert!(is_one_of(line, &screen, 50, row), "{depth} {zoom}:\n{}", screen.contents());
        }
    }
}

#[test]
fn states_have_lighter_lines_than_countries() {
    for depth in DEPTHS {
        // Four states meet at this point.
        let screen = render(&Home::new(), &format!("--color {depth} --zoom 6 36.9,-109.1"));
        let map = screen.contents();
        assert!(is_one_of("┼", &screen, 50, 14), "{depth}:\n{map}");
        // The border of Mexico is at the bottom.
        assert!(screen.rows(0, 100).nth(29).unwrap().contains("━━━━"), "{depth}:\n{map}");
    }
}

#[test]
fn a_border_shows_through_a_tint_but_not_through_an_area_that_is_coloured_by_value() {
    let home = Home::new();
    let area = "POLYGON((-125 40,-90 40,-90 55,-125 55,-125 40))";
    home.write("area.csv", format!("wkt,value\n\"{area}\",1\n"));
    let has_border = |options: &str| {
        render(&home, &format!("area.csv {options} --zoom 6 48.4,-108.0"))
            .contents()
            .contains("━━━━")
    };
    assert!(has_border("") && !has_border("--color-by value"));
}

#[test]
fn a_theme_with_wide_borders_gets_them_painted() {
    let home = Home::new();
    home.write("wide.toml", "[shapes]\nborder = { color = '#ff0000', widths = [[0, 24]] }");
    let screen = render(&home, "--theme wide.toml --zoom 6 49.0,-108.0");
    let picture = painted(&screen, [0, 0, 100, 30]);
    assert_eq!(picture[(400, 240)].0, [255, 0, 0]);
    assert!(!screen.contents().contains('━'));
}

#[test]
fn a_web_page_from_the_explorer_has_its_borders_and_all_their_colours() {
    let home = Home::new();
    let session = Session::explore(&home, [80, 24], "--zoom 6 49.3,15.5");
    session.send("Smap.html\r");
    session.wait_for("Saved map.html");
    let page = std::fs::read_to_string(home.path("map.html")).unwrap();
    assert!(page.contains("color:#d7afd7") && page.contains(">━</i>"));
    assert!(!page.contains("transparent"));
}
