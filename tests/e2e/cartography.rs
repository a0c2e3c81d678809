//! Cartography: which places are labelled, which colours are used, and whether the map stays
//! legible.

use std::collections::HashSet;

use fast_mvt::MvtGeometry;
use geo_types::LineString;
use vt100::{Color, Screen};

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::session::{Session, place_of};
use crate::support::tiles::{around, write_folder};
use crate::vector::layer;

/// Renders at 137×46 cells, the size of the map pane in a terminal of 160×48.
fn render_screen(home: &Home, arguments: &str) -> Screen {
    screen_of(&home.run(&format!("render --size 137x46 {arguments}")).ok(), [137, 46])
}

/// The relative luminance of a true colour from 0 to 1, with sRGB's curve taken as gamma 2.2.
fn luminance(color: Color) -> f64 {
    let Color::Rgb(red, green, blue) = color else { panic!("{color:?}") };
    let linear = |value: u8| (f64::from(value) / 255.0).powf(2.2);
    0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
}

#[test]
fn the_world_map_labels_well_known_places() {
    let world = render_screen(&Home::new(), "").contents();
    for name in ["CHINA", "BRAZIL", "INDIA", "Tokyo", "London", "New York", "Indian Ocean"] {
        assert_has(&world, name);
    }
    assert!(!world.contains("Wuzhong") && !world.contains("OMAN"), "{world}");
    assert_has(&render_screen(&Home::new(), "--zoom 5 37.0,-100.0").contents(), "TEXAS");
    assert_has(&render_screen(&Home::new(), "--zoom 7 28.0,86.0").contents(), "Everest");
}

#[test]
fn land_and_sea_differ_in_lightness_in_both_themes() {
    for theme in ["dark", "light"] {
        // The Po valley and the Tyrrhenian Sea.
        let [land, sea] = ["44.8,10.5", "39.5,12.5"].map(|place| {
            let screen = render_screen(
                &Home::new(),
                &format!("--theme {theme} --labels off --zoom 6 {place}"),
            );
            luminance(screen.cell(23, 66).unwrap().bgcolor())
        });
        // The contrast ratio, as WCAG defines it.
        assert!((land + 0.05) / (sea + 0.05) > 1.4, "{theme}: {land} and {sea}");
    }
}

#[test]
fn terminals_with_few_colours_get_their_own_palettes() {
    let colors_of = |options: &str| {
        let screen =
            render_screen(&Home::new(), &format!("--labels off --zoom 5 {options} 42.0,12.0"));
        let cells = (0..46).flat_map(|row| (0..60).map(move |column| (row, column)));
        let colors = cells.filter_map(|(row, column)| match screen.cell(row, column)?.bgcolor() {
            Color::Idx(index) => Some(index),
            _ => None,
        });
        colors.collect::<HashSet<_>>()
    };
    // The sea is dark blue, and the land is green, olive and tan.
    assert_eq!(colors_of("--color 256"), HashSet::from([17, 65, 101, 137]));
    assert_eq!(colors_of("--color 256 --theme light"), HashSet::from([111, 151, 180, 187]));
    assert_eq!(colors_of("--color 16"), HashSet::from([0, 4]));
    let plain = render_screen(&Home::new(), "--color none --zoom 5 42.0,12.0").contents();
    assert!(
        plain.contains("Tyrrhenian Sea ░") && plain.contains('╮') && !plain.contains(['"', '▄']),
        "{plain}"
    );
}

#[test]
fn in_16_colours_the_land_is_green_unless_it_lies_under_the_users_data() {
    let home = Home::new();
    home.write("camp.csv", "lat,lon\n0.5,20.5\n");
    // The middle of the view is in the Amazon basin.
    let land = |files: &str| {
        let screen =
            render_screen(&home, &format!("{files} --color 16 --labels off --zoom 4 -4.0,-63.0"));
        screen.cell(23, 64).unwrap().bgcolor()
    };
    assert_eq!([land(""), land("camp.csv")], [Color::Idx(2), Color::Idx(0)]);
}

#[test]
fn in_256_colours_mountains_lose_their_tan_under_the_users_data() {
    let home = Home::new();
    home.write("camp.csv", "lat,lon\n0.5,20.5\n");
    let land = |files: &str| {
        let view = "--color 256 --labels off --zoom 4 40.0,-112.0";
        render_screen(&home, &format!("{files} {view}")).cell(25, 68).unwrap().bgcolor()
    };
    assert_eq!([land(""), land("camp.csv")], [Color::Idx(137), Color::Idx(101)]);
}

#[test]
fn with_few_colours_a_name_stands_on_the_land_and_not_on_a_box() {
    for options in ["--color 256", "--color 256 --theme light", "--color 16"] {
        let screen = render_screen(&Home::new(), &format!("{options} --zoom 4 55.0,45.0"));
        let [column, row] = place_of(&screen, "•Moscow").unwrap();
        let [beside, name] =
            [column - 2, column + 1].map(|column| screen.cell(row, column).unwrap());
        assert_eq!(name.bgcolor(), beside.bgcolor(), "{options}");
        assert_ne!(name.fgcolor(), name.bgcolor(), "{options}");
    }
}

#[test]
fn in_256_colours_the_crosshair_stands_on_the_desert_and_not_on_a_box() {
    let view = "--color 256 --labels off --mark off --zoom 5 27.0,5.0";
    let has_arrived = |screen: &vt100::Screen| {
        screen.cell(11, 51).unwrap().contents() == "│"
            && screen.cell(11, 56).unwrap().bgcolor() != vt100::Color::Default
    };
    let screen = Session::explore(&Home::new(), [80, 24], view).wait_until("the map", has_arrived);
    let [arm, beside] = [51, 56].map(|column| screen.cell(11, column).unwrap());
    assert_eq!((arm.contents(), arm.bgcolor()), ("│", beside.bgcolor()));
}

#[test]
fn in_every_schema_sights_beat_cafes_and_main_roads_show_their_numbers() {
    let at = |x| MvtGeometry::Point((x, 2048).into());
    let across = || MvtGeometry::from(LineString::from(vec![(0, 2400), (4096, 2400)]));
    // The names of the layers and of the class attribute in OpenMapTiles, Protomaps and Shortbread.
    for [pois, roads, key] in [
        ["poi", "transportation_name", "class"],
        ["pois", "roads", "kind"],
        ["pois", "street_labels", "kind"],
    ] {
        let cafe = [
            (key, "cafe"),
            ("subclass", "cafe"),
            ("tourism", "attraction"),
            ("name", "Corner Cafe"),
        ];
        let museum = [(key, "museum"), ("name", "Museo"), ("name:en", "Gallery")];
        let tile = [
            layer(pois, &[(at(2040), &cafe), (at(2060), &museum)]),
            layer(roads, &[(across(), &[(key, "motorway"), ("ref", "A1;E35")])]),
        ];
        let home = Home::new();
        write_folder(&home, around([35.6126, 139.7351], 14, 1), "pbf", |_| tile.concat());
        let map = render_screen(&home, "--source tiles --zoom 18 35.6126,139.7351").contents();
        // Under the C locale, names are English.
        assert!(map.contains("Gallery") && !map.contains("Cafe"), "{roads}: {map}");
        assert_has(
            &render_screen(&home, "--source tiles --zoom 15 35.6126,139.7351").contents(),
            " A1 ",
        );
    }
}

#[test]
fn neither_the_marker_nor_the_crosshair_covers_a_label() {
    for (place, name) in
        [("--zoom 11 Lisbon", "Lisbon"), ("--zoom 5 Italy", "◉Italy"), ("--zoom 4 Tokyo", "Tokyo")]
    {
        let map = render_screen(&Home::new(), place).contents();
        assert!(map.contains(name) && map.contains('◉'), "{map}");
    }
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 5 44.0,12.0");
    let [column, row] = place_of(&session.wait_for("•Rome"), "•Rome").unwrap();
    session.hover([column + 1, row]);
    session.send("L");
    let screen = session
        .wait_until("the crosshair", |screen| screen.cell(row, column + 2).unwrap().inverse());
    assert_has(&screen.contents(), "•Rome");
}

#[test]
fn the_users_points_leave_room_for_towns_and_brighten_with_density() {
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(2);
    let mut rows = String::from("name,lat,lon\n");
    for number in 0..150 {
        let lat = 42.0 + random.f64() * 12.0;
        let lon = -4.0 + random.f64() * 28.0;
        rows += &format!("Station {number} of the regional network,{lat},{lon}\n");
    }
    home.write("many.csv", &rows);
    let map = render_screen(&home, "many.csv --zoom 5 48.0,10.0").contents();
    for name in ["Paris", "Berlin", "Vienna", "Station "] {
        assert_has(&map, name);
    }
    assert!(!map.contains("regional"), "{map}");

    // One point is a marker in the foreground colour. A pile of points shades the cell's
    // background.
    let brightness = [1, 8, 64, 512].map(|count| {
        home.write("pile.csv", format!("lat,lon\n{}", "-30.01,-120.01\n".repeat(count)));
        let screen = render_screen(&home, "pile.csv --zoom 6");
        let cell = screen.cell(23, 68).unwrap();
        luminance(if count == 1 { cell.fgcolor() } else { cell.bgcolor() })
    });
    assert!(brightness.is_sorted_by(|a, b| a < b), "{brightness:?}");
}
