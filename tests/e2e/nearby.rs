//! Searching the vector tiles around the view by name, kind and address, and what the explorer
//! shows of a found place: its label, its card, its outline and its local time.

use std::f64::consts::PI;

use fast_mvt::MvtGeometry;
use geo_types::{LineString, Point, Polygon};
use pmtiles::TileType;
use vt100::Screen;

use crate::support::archives::{pmtiles, write_mbtiles};
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::session::{Session, sidebar};
use crate::support::tiles::{around, write_folder};
use crate::support::{assert_has, assert_near, minutes_since_1970};
use crate::vector::{layer, square};

/// A tile of Boston. One of its 4096 units is 0.441 m on the ground.
const TOWN: [u32; 3] = [14, 4957, 6060];
const UNITS_PER_METRE: f64 = 1.0 / 0.441;
const MIDDLE: [i32; 2] = [2048, 2048];
const DIRECTIONS: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];

/// The names that one schema gives to layers and attributes.
struct Schema {
    water: &'static str,
    streets: &'static str,
    class: &'static str,
    pois: &'static str,
    poi_kind: &'static str,
    houses: &'static str,
    number: &'static str,
}

const OPENMAPTILES: Schema = Schema {
    water: "water",
    streets: "transportation_name",
    class: "class",
    pois: "poi",
    poi_kind: "subclass",
    houses: "housenumber",
    number: "housenumber",
};
const PROTOMAPS: Schema = Schema {
    water: "water",
    streets: "roads",
    class: "kind",
    pois: "pois",
    poi_kind: "kind",
    houses: "buildings",
    number: "addr_housenumber",
};
const SHORTBREAD: Schema = Schema {
    water: "water_polygons",
    streets: "street_labels",
    class: "kind",
    pois: "pois",
    poi_kind: "amenity",
    houses: "addresses",
    number: "housenumber",
};

/// The position of a point of the town's tile, by the slippy map formula of the OpenStreetMap wiki.
fn position([x, y]: [i32; 2]) -> [f64; 2] {
    let fraction = |tile: u32, unit: i32| (f64::from(tile) + f64::from(unit) / 4096.0) / 16384.0;
    let lat = (PI * (1.0 - 2.0 * fraction(TOWN[2], y))).sinh().atan().to_degrees();
    [lat, fraction(TOWN[1], x) * 360.0 - 180.0]
}

fn point(x: i32, y: i32) -> MvtGeometry {
    Point::new(x, y).into()
}

/// The chain's first branch is 100 m north of the middle, the next 200 m north-east, and so on.
fn branch(index: usize) -> [i32; 2] {
    let units = 100.0 * (index + 1) as f64 * UNITS_PER_METRE;
    let (east, north) = (index as f64 * PI / 4.0).sin_cos();
    [MIDDLE[0] + (east * units) as i32, MIDDLE[1] - (north * units) as i32]
}

/// Milk Street runs east through the town, and Arch Street crosses it. The tile to the east has a
/// pharmacy, and all others are empty.
fn tile(schema: &Schema, id: [u32; 3]) -> Vec<u8> {
    let pond = Polygon::new(square(0, 9), Vec::new());
    let mut tile = layer(schema.water, &[(pond.into(), &[(schema.class, "lake")])]);
    let street = |name| [(schema.class, "residential"), ("name", name)];
    let milk = LineString::from(vec![(0, 2100), (4096, 2100)]);
    let arch = LineString::from(vec![(2700, 0), (2700, 4096)]);
    let poi = |kind, name| [(schema.poi_kind, kind), ("name", name)];
    if id == [TOWN[0], TOWN[1] + 1, TOWN[2]] {
        tile.extend(layer(schema.streets, &[(milk.into(), &street("Milk Street"))]));
        tile.extend(layer(schema.pois, &[(point(2000, 2060), &poi("pharmacy", "Boots"))]));
    } else if id == TOWN {
        let streets = [street("Milk Street"), street("Arch Street")];
        tile.extend(layer(
            schema.streets,
            &[(milk.into(), &streets[0]), (arch.into(), &streets[1])],
        ));
        let chain = poi("cafe", "Beanery");
        let restaurant = poi("restaurant", "Rome");
        let station = poi("station", "Harvard");
        let dairy = poi("bar", "Milk Bar");
        let metro = poi("subway", "Alewife");
        let toilets = [(schema.poi_kind, "toilets")];
        let atm = [(schema.poi_kind, "atm")];
        let mut pois: Vec<(_, &[_])> =
            (0..8).map(branch).map(|[x, y]| (point(x, y), &chain[..])).collect();
        pois.push((point(1900, 2120), &restaurant));
        pois.push((point(900, 900), &station));
        pois.push((point(1500, 1500), &metro));
        pois.push((point(500, 2120), &dairy));
        pois.push((point(2720, 500), &toilets));
        pois.push((point(2720, 700), &atm));
        tile.extend(layer(schema.pois, &pois));
        let number = |number| [(schema.number, number)];
        tile.extend(layer(
            schema.houses,
            &[
                (point(2300, 2130), &number("10")),
                (point(2730, 3000), &number("10")),
                (point(2725, 2140), &number("7")),
                (point(1000, 2070), &number("84-90")),
            ],
        ));
    }
    tile
}

fn tiles() -> impl Iterator<Item = [u32; 3]> {
    around(position(MIDDLE), TOWN[0], 1)
}

fn home_with(schema: &Schema) -> Home {
    let home = Home::new();
    write_folder(&home, tiles(), "pbf", |id| tile(schema, id));
    home
}

fn explore(home: &Home, source: &str) -> Session {
    let [lat, lon] = position(MIDDLE);
    Session::explore(home, [80, 24], &format!("--source {source} --zoom 17 {lat},{lon}"))
}

/// The rows of the open prompt under its line of text, with single spaces.
fn rows(screen: &Screen) -> Vec<String> {
    let inside = screen.rows(25, 53).skip(3);
    inside.map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn wait_for_first_row(session: &Session, start: &str) -> Screen {
    session.wait_until(start, |screen| rows(screen)[0].starts_with(start))
}

#[test]
fn every_schema_is_searched_by_name_kind_and_address() {
    for schema in [OPENMAPTILES, PROTOMAPS, SHORTBREAD] {
        let home = home_with(&schema);
        for (text, name, point) in [
            ("boots", "Boots", [6096, 2060]),
            ("chemist", "Boots", [6096, 2060]),
            ("nearest pharmacies", "Boots", [6096, 2060]),
            ("coffee", "Beanery", branch(0)),
            ("cafés", "Beanery", branch(0)),
            ("train station", "Harvard", [900, 900]),
            ("station", "Alewife", [1500, 1500]),
            ("Alewife train station", "Alewife", [1500, 1500]),
            ("Harvard station", "Harvard", [900, 900]),
            ("restroom", "toilets", [2720, 500]),
            ("ATM", "cash machine", [2720, 700]),
            ("10 Milk St", "10 Milk Street", [2300, 2130]),
            ("10 Milk St, Boston", "10 Milk Street", [2300, 2130]),
            ("Milk Street, Boston", "Milk Street", [2048, 2100]),
            ("Arch Street 10", "Arch Street 10", [2730, 3000]),
            ("86 milk street", "84-90 Milk Street", [1000, 2070]),
        ] {
            let found = home.run_words(&["locate", text, "--in", "tiles", "--json"]).json();
            assert_eq!(found["name"], name, "{text} in {}", schema.streets);
            let [lat, lon] = position(point);
            assert_near(found["lat"].as_f64().unwrap(), lat, 1e-5);
            assert_near(found["lon"].as_f64().unwrap(), lon, 1e-5);
        }
    }
}

fn assert_locates(home: &Home, text: &str, point: [i32; 2]) {
    let found = home.run_words(&["locate", text, "--in", "tiles", "--json"]).json();
    let [lat, lon] = position(point);
    let error = |key: &str, expected: f64| (found[key].as_f64().unwrap() - expected).abs();
    assert!(error("lat", lat) < 1e-5 && error("lon", lon) < 1e-5, "{text}: {found}");
}

/// The third branch is 12 m from Arch Street, and the first is the nearest to the middle.
#[test]
fn a_street_after_a_name_or_a_kind_picks_the_branch() {
    let home = home_with(&OPENMAPTILES);
    for thing in ["Beanery", "bean", "coffee", "Beanery café"] {
        for link in [" ", ", ", " near ", " on ", " AT "] {
            for street in ["Arch St", "arch", "Arch Street, Boston"] {
                assert_locates(&home, &format!("{thing}{link}{street}"), branch(2));
            }
        }
    }
}

#[test]
fn a_search_near_a_place_starts_there_and_says_so() {
    let home = home_with(&OPENMAPTILES);
    for index in 0..8 {
        let [x, y] = branch(index);
        let [lat, lon] = position([x + 20, y]);
        assert_locates(&home, &format!("cafe near {lat:.5},{lon:.5}"), branch(index));
    }
    assert_locates(&home, "Beanery near Harvard", branch(7));
    // Providence is 66 km to the south-south-west.
    assert_locates(&home, "Beanery near Providence", branch(5));
    let stderr = |text| home.run_words(&["locate", text, "--in", "tiles"]).stderr;
    assert_has(&stderr("cafe near Providence"), "searched from Providence, Rhode Island");
    assert_has(&stderr("cafe"), "searched from the middle of the file");

    let session = explore(&home, "tiles");
    session.send("/cafe");
    session.wait_for("Distances are from the map's centre.");
    session.send(" near Harvard");
    session.wait_for_all(&["Distances are from Harvard.", "84 m NW"]);
}

#[test]
fn the_ends_of_a_path_may_be_in_the_tiles_and_a_missing_one_is_named() {
    let home = home_with(&OPENMAPTILES);
    let session = explore(&home, "tiles");
    let [lat, lon] = position(MIDDLE);
    session.send("/");
    // The station is 1,148 units west and as many north of the middle, which is 716 m.
    for (text, row) in [
        (format!("{lat},{lon} to Harvard station"), " to Harvard 71"),
        ("to train station".into(), "the mark to Harvard 71"),
        ("Boots to here".into(), "Boots to the mark 1.7"),
        ("Boots to coffee".into(), "Boots to Beanery, Arch St 1.4"),
    ] {
        session.send(&format!("\x15{text}"));
        session.wait_until(&text, |screen| rows(screen)[0].contains(row));
    }
    session.send("\x1542.3565,-71.06 to Xqzzy Wharf");
    session.wait_for("The destination \"Xqzzy Wharf\" was not found.");
    session.send("\x15Xqzzy Wharf to Boots");
    session.wait_for("The start \"Xqzzy Wharf\" was not found.");
}

#[test]
fn lettered_towns_are_marked_below_the_list() {
    let arguments = "--source builtin --zoom 6.5 38.871,-77.056";
    let session = Session::explore(&Home::new(), [80, 24], arguments);
    session.send("/Washington");
    session.wait_until("both marks", |screen| {
        let below_list: String = screen.rows(23, 57).skip(14).collect();
        below_list.contains(">A<") && below_list.contains(" B ")
    });
}

#[test]
fn an_inferred_street_is_a_guess_and_a_missing_number_is_reported() {
    let home = home_with(&OPENMAPTILES);
    let found = home.run_words(&["locate", "10 Milk St", "--in", "tiles", "--json"]).json();
    assert_eq!(found["exact"], false);
    assert_has(&home.run_words(&["locate", "10 Milk St", "--in", "tiles"]).stderr, "is inferred");
    assert_eq!(found["alternatives"].as_array().unwrap().len(), 0);

    let session = explore(&home, "tiles");
    session.send("/10 Milk St");
    wait_for_first_row(&session, "A 10 Milk Street address, street inferred 120 m E");
    session.send("\x157 Milk St");
    wait_for_first_row(&session, "A 7 Milk Street address, street unsure");
    // The odd numbers are on the other side of the street from 84-90.
    session.send("\x1585 Milk St");
    wait_for_first_row(&session, "A Milk Street street, number not found");
}

#[test]
fn eight_branches_differ_in_the_list_and_are_marked_below_it() {
    let home = Home::new();
    write_mbtiles(&home.path("town.mbtiles"), tiles(), |id| tile(&OPENMAPTILES, id));
    let session = explore(&home, "town.mbtiles");
    session.send("/cafe");
    let screen = session.wait_for_all(&["Searched all of town.mbtiles", ">A<"]);
    for ((index, direction), letter) in DIRECTIONS.into_iter().enumerate().zip('A'..) {
        let row = &rows(&screen)[index];
        assert!(row.starts_with(&format!("{letter} Beanery café")), "{row}");
        assert!(row.ends_with(&format!("{}00 m {direction}", index + 1)), "{row}");
    }
    assert_has(&rows(&screen)[2], "café near Arch St");
    let are_marked = |screen: &Screen, selected: char| {
        let below_list: String = screen.rows(23, 57).skip(13).take(10).collect();
        let sign =
            |letter| if letter == selected { format!(">{letter}<") } else { format!(" {letter} ") };
        ('A'..='H').all(|letter| below_list.contains(&sign(letter)))
    };
    session.wait_until("all marks", |screen| are_marked(screen, 'A'));
    session.send("\x1b[B");
    session.wait_until("the second mark", |screen| are_marked(screen, 'B'));
    assert_ne!(sidebar(&session.screen(), "zoom").unwrap(), "17");

    // The user's own view comes back with Esc, and with `<` after a jump.
    session.send("\x1b");
    session.wait_for_row("zoom", "17");
    session.send("/cafe");
    session.wait_for(">A<");
    session.send("\r");
    session.wait_for_all(&["◉Beanery", "café", "Massachusetts, United States", "local time"]);
    assert!(!session.screen().contents().contains("subclass"));
    session.send("i");
    session.wait_for("subclass");
    session.send("i<");
    session.wait_for_row("lat", &format!("{:.6}°", position(MIDDLE)[0]));
    session.wait_for_row("zoom", "17");
}

#[test]
fn a_famous_city_and_a_position_come_before_nearby_names() {
    let home = Home::new();
    let bounds = [-71.1, 42.3, -71.0, 42.4];
    home.write("town.pmtiles", pmtiles(TileType::Mvt, bounds, tiles(), |id| tile(&PROTOMAPS, id)));
    let session = explore(&home, "town.pmtiles");
    session.send("/Rome");
    let screen = session.wait_for_all(&["restaurant near Milk St", "Searched all"]);
    assert!(rows(&screen)[0].starts_with("Rome, "), "{:?}", rows(&screen));
    assert!(rows(&screen)[1].starts_with("A Rome"));
    // Harvard in Illinois is a small town, so the station is more likely meant.
    session.send("\x15Harvard");
    wait_for_first_row(&session, "A Harvard station");
    session.send("\x1510, 7");
    wait_for_first_row(&session, "10.000000, 7.000000");
}

/// A server of the town's tiles, with a TileJSON file. `reply` answers for the tile to the east.
fn serve(reply: impl Fn(Vec<u8>) -> Reply + Send + Sync + 'static) -> (Server, Home) {
    let server = Server::new(move |request| {
        let bytes = tile(&OPENMAPTILES, request.tile());
        if request.tile()[1] == TOWN[1] + 1 { reply(bytes) } else { Reply::ok(bytes) }
    });
    let home = Home::online();
    let url = format!("{}/{{z}}/{{x}}/{{y}}.pbf", server.url);
    home.write("town.json", format!(r#"{{"tilejson":"3.0.0","maxzoom":14,"tiles":["{url}"]}}"#));
    (server, home)
}

#[test]
fn a_server_is_asked_for_nine_tiles_once_and_only_for_a_name() {
    let (server, home) = serve(Reply::ok);
    let asked = || {
        let mut asked: Vec<_> = server.requests().iter().map(|request| request.tile()).collect();
        asked.sort_unstable();
        asked
    };
    let mut ring: Vec<_> = tiles().collect();
    ring.sort_unstable();
    for run in 0..2 {
        let session = explore(&home, "town.json");
        session.wait_until("the tile in view", |screen| {
            !asked().is_empty() && !screen.contents().contains("loading")
        });
        session.send("/42.3, -71.1");
        wait_for_first_row(&session, "42.300000");
        assert_eq!(asked().len(), if run == 0 { 1 } else { ring.len() });
        session.send("\x15pharmacy");
        // The ring reaches one and a half tiles from the middle.
        session.wait_for_all(&["Searched 2.7 km around", "Boots", "1.8 km E"]);
        assert_eq!(asked(), ring);
    }
}

#[test]
fn tiles_that_could_not_be_searched_are_reported() {
    let (_server, home) = serve(|_| Reply::ok(b"\x1a\xff".to_vec()));
    let session = explore(&home, "town.json");
    session.send("/pharmacy");
    session.wait_for("3 of 9 tiles nearby were not searched");
}

#[test]
fn a_country_is_outlined_and_named_until_the_mark_leaves_it() {
    let session = Session::explore(&Home::new(), [120, 40], "--source builtin");
    let title = |screen: &Screen| screen.rows(0, 120).next().unwrap();
    let is_shown = |screen: &Screen| {
        title(screen).contains("mapglass   Germany  ") && screen.contents().contains("outline")
    };
    session.send("/Germany\r");
    session.wait_until("the outline", is_shown);
    session.wait_for_all(&["◉Germany", "population", "Europe/Berlin, at the mark"]);
    session.send("/Everest\r");
    session.wait_until("no outline", |screen| {
        screen.contents().contains("8,848 m") && !screen.contents().contains("outline")
    });
    session.send("<");
    session.wait_until("the outline again", is_shown);
}

/// India is five and a half hours ahead of UTC all year.
#[test]
fn the_title_has_the_local_time_in_80_columns() {
    let session = Session::explore(&Home::new(), [80, 24], "--source builtin --zoom 6 21.15,79.09");
    session.wait_until("the time in India", |screen| {
        let minutes = minutes_since_1970() + 330;
        let time = format!("{:02}:{:02} Asia/Kolkata", minutes / 60 % 24, minutes % 60);
        screen.rows(0, 80).next().unwrap().contains(&time)
    });
}
