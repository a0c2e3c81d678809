//! The attribute table: sorting, filtering, its link to the map, and saving its rows.

use serde_json::{Value, json};

use crate::reading::Info;
use crate::support::command::Home;
use crate::support::session::{Session, place_of};

/// A table with mixed case, a missing number, quotes, and notes that a spreadsheet would take for
/// formulas.
const TOWNS: &str = "name,size,note,lat,lon\n\
    bravo,9,=1+1,10,10\nAlpha,100,\"a, \"\"b\"\"\",20,20\nDelta,,@x,30,10\nCharlie,-5,-2+3,20,0\n";

/// Starts the explorer and opens the table. `file` may be followed by options.
fn open(home: &Home, file: &str) -> Session {
    let session =
        Session::explore(home, [100, 36], &format!("--source builtin --labels off {file}"));
    session.send("v");
    session.wait_for("s sorts");
    session
}

/// Waits until the table's first column holds exactly these names, in this order.
fn wait_for_order(session: &Session, names: &[&str]) {
    session.wait_until(&format!("{names:?}"), |screen| {
        // The footer is left out, and so is the sidebar, because the borders in its overview look like its edge.
        let rows = screen.rows(23, 77).take(35);
        // The table's top border has the close button ×, and the header row follows it.
        let below = rows.skip_while(|line| !line.contains(" × ")).skip(2);
        let firsts = below.filter_map(|line| line.split_whitespace().next().map(String::from));
        firsts.eq(names.iter().copied())
    });
}

#[test]
fn rows_are_sorted_filtered_and_limited_to_the_view() {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    let session = open(&home, "towns.csv");
    wait_for_order(&session, &["bravo", "Alpha", "Delta", "Charlie"]);
    session.send("s");
    wait_for_order(&session, &["Alpha", "bravo", "Charlie", "Delta"]);
    session.click_on("size  note");
    wait_for_order(&session, &["Charlie", "bravo", "Alpha", "Delta"]);
    session.send("s");
    wait_for_order(&session, &["Alpha", "bravo", "Charlie", "Delta"]);
    session.send("Fsize < 50\r");
    wait_for_order(&session, &["bravo", "Charlie"]);
    // Go to the last row, zoom to its feature, and list only the features in view.
    session.send("\x1b[F\rV");
    session.wait_for("row 1 of 1 in view, filtered");
    wait_for_order(&session, &["Charlie"]);
}

#[test]
fn a_row_shows_its_feature_and_a_click_on_a_feature_its_row() {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    let session = open(&home, "towns.csv --zoom 1");
    session.send("\x1b[B\x1b[B");
    session.wait_for("row 2 of 4");
    let screen = session.wait_for_row("lon", "20.000000°");
    let alpha = place_of(&screen, "◉").unwrap();
    session.click_on("-2+3");
    session.wait_for("row 4 of 4");
    session.wait_for_row("lon", "0.000000°");
    session.click(alpha);
    session.wait_for("row 2 of 4");
    session.send("y");
    session.wait_for("clipboard");
    assert_eq!(session.clipboard(), "a, \"b\"");
}

#[test]
fn saving_writes_the_listed_rows_escapes_formulas_and_asks_before_overwriting() {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    home.write("out.csv", "mine");
    let session = open(&home, "towns.csv --where lat<30");
    session.send("sSout.csv\r");
    session.wait_for("That file exists");
    assert_eq!(std::fs::read_to_string(home.path("out.csv")).unwrap(), "mine");
    session.send("\x1b[B\r");
    session.wait_for("saved 3 rows in out.csv");
    assert_eq!(
        std::fs::read_to_string(home.path("out.csv")).unwrap(),
        "name,size,note,lat,lon\nAlpha,100,\"a, \"\"b\"\"\",20,20\nbravo,9,'=1+1,10,10\nCharlie,-5,'-2+3,20,0\n"
    );

    session.send("Sout\r");
    session.wait_for("saved 3 rows in out.geojson");
    let saved: Value =
        serde_json::from_slice(&std::fs::read(home.path("out.geojson")).unwrap()).unwrap();
    let properties = json!({"name": "Charlie", "size": -5, "note": "-2+3", "lat": 20, "lon": 0});
    let geometry = json!({"type": "Point", "coordinates": [0, 20]});
    assert_eq!(
        saved["features"][2],
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    );
    session.send("Sno/folder.csv\r");
    session.wait_for("Cannot save no/folder.csv");
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_reads_every_kind_of_geometry_that_is_saved() {
    let shapes = [
        "POINT (1 2)",
        "MULTIPOINT ((1 2),(3 4))",
        "LINESTRING (1 2,3.5 4.5)",
        "MULTIPOLYGON (((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1)),((-1 -1,-2 -1,-2 -2,-1 -1)))",
        "GEOMETRYCOLLECTION (POINT (1 2),POLYGON ((0 0,1 0,1 1,0 0)))",
    ];
    let home = Home::new();
    let rows = shapes.map(|shape| format!("x,\"{shape}\"\n")).concat();
    home.write("in.csv", "n,WKT\n".to_owned() + &rows);
    let session = open(&home, "in.csv");
    for name in ["out.csv", "out.geojson"] {
        session.send(&format!("S{name}\r"));
        session.wait_for(&format!("saved 5 rows in {name}"));
        let listing = home.pipe(b"", "ogrinfo", &["-al", "-q", "-fields=NO", name]).ok();
        let read: Vec<_> = listing.lines().filter_map(|line| line.strip_prefix("  ")).collect();
        assert_eq!(read, shapes, "{name}");
        assert_eq!(Info::of(&home, name, &[]).layer()["features"], 5);
    }
}
