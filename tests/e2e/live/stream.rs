//! `--follow`: positions that stream in from a pipe, or from a file that grows.

use std::fs::{self, File};
use std::io::Write;

use vt100::{Color, Screen};

use crate::support::command::Home;
use crate::support::pipe::explore_piped;
use crate::support::session::{Session, place_of};

const SIZE: [u16; 2] = [120, 40];
/// A view of open sea. At zoom 4, one column is 0.703125° of longitude.
const PACIFIC: &str = "--source builtin --follow --zoom 4 -- -40,-130";

/// Starts the explorer on an empty stream, and returns the pipe to write lines to.
fn follow(arguments: &str) -> (Home, Session, File) {
    let home = Home::new();
    let (session, pipe) = explore_piped(&home, None, SIZE, arguments);
    session.wait_for("0 live");
    (home, session, pipe)
}

/// Writes one position as a JSON line. `extra_fields` is empty or starts with a comma.
fn send_ship(pipe: &mut File, id: &str, lon: f64, extra_fields: &str) {
    writeln!(pipe, r#"{{"id":"{id}","lat":-44,"lon":{lon}{extra_fields}}}"#).unwrap();
}

/// The column at which this text first appears, ignoring the title row.
fn column_of(screen: &Screen, text: &str) -> Option<usize> {
    let mut rows = screen.rows(0, SIZE[0]).skip(1);
    rows.find_map(|row| Some(row[..row.find(text)?].chars().count()))
}

#[test]
fn an_id_moves_cheaply_a_null_geometry_removes_it_and_the_map_outlives_the_stream() {
    let (_home, mut session, mut pipe) = follow(PACIFIC);
    send_ship(&mut pipe, "Aroha", -140.0, "");
    send_ship(&mut pipe, "Moana", -120.0, r#","heading":270"#);
    let screen = session.wait_for_all(&["●Aroha", "←Moana", "2 live · 0/s"]);
    let start = column_of(&screen, "●Aroha").unwrap();
    let bytes = session.output().len();
    send_ship(&mut pipe, "Aroha", -140.0 + 0.703_125 * 3.0, "");
    session.wait_until("the move", |screen| column_of(screen, "●Aroha") == Some(start + 3));
    let sent = session.output().len() - bytes;
    assert!(sent < 300, "{sent}");

    // Rotate the map by 90°, so that a heading of west points down.
    session.send("]]]]]]");
    session.wait_until("a turned arrow", |screen| screen.contents().contains("↓Moana"));
    writeln!(pipe, "\x1b]0;title\x07 is no position\n{{\"id\":\"Aroha\",\"geometry\":null}}")
        .unwrap();
    drop(pipe);
    let screen = session.wait_for_all(&["1 live · 1 bad · ended", "stdin: line 4:"]);
    assert_eq!(column_of(&screen, "Aroha"), None);
    assert!(!session.output().contains("\x1b]0;title"));
    session.send("q");
    assert_eq!(session.exit_code(), 0);
}

#[test]
fn the_view_fits_the_first_positions_and_then_keeps_one_centred_until_a_pan() {
    let (_home, session, mut pipe) = follow("--source builtin --follow --id ship");
    writeln!(pipe, "ship,lat,lon\nAroha,-44,-140\nMoana,-40,-120").unwrap();
    let screen = session.wait_for_all(&["Aroha", "Moana"]);
    assert!(column_of(&screen, "Moana").unwrap() > column_of(&screen, "Aroha").unwrap() + 40);
    session.send("/Moana\r");
    session.wait_for_row("lon", "-120.000000°");
    // `x` keeps the selected feature centred, and `Z` pauses the stream.
    session.send("x");
    session.wait_for("on Moana");
    writeln!(pipe, "Moana,-40.01,-120.02\nMoana,-41.5,-100.25").unwrap();
    let screen = session.wait_for_row("lon", "-100.250000°");
    assert!(screen.contents().contains("on Moana"));
    session.wait_until("it in the middle", |screen| column_of(screen, "●Moana") == Some(71));

    session.send("Z");
    session.wait_for("paused");
    writeln!(pipe, "Moana,-41.5,-100.5").unwrap();
    session.send("-Z");
    session.wait_for_row("lon", "-100.500000°");
    session.wait_for("on Moana");
    session.send("h");
    session.wait_until("it to let go", |screen| !screen.contents().contains("on Moana"));
}

#[test]
fn the_legend_the_filter_the_table_and_the_inspector_follow_the_stream() {
    let (_home, session, mut pipe) =
        follow(&format!("--color-by kind --where 'speed > 5' {PACIFIC}"));
    send_ship(&mut pipe, "Aroha", -140.0, r#","speed":9,"kind":"ferry""#);
    send_ship(&mut pipe, "Kahu", -130.0, r#","speed":1,"kind":"yacht""#);
    send_ship(&mut pipe, "Moana", -120.0, r#","speed":7,"kind":"tanker""#);
    let screen = session.wait_for_all(&["Aroha", "Moana", "■ ferry", "■ tanker", "3 live"]);
    assert_eq!(column_of(&screen, "Kahu"), None);
    // Open the table, and press End to select its last row.
    session.send("v\x1b[F");
    session.wait_for("row 2 of 2");
    // When a feature is removed, the last one takes its index. The selection must stay on Moana.
    writeln!(pipe, r#"{{"id":"Aroha","geometry":null}}"#).unwrap();
    send_ship(&mut pipe, "Kahu", -130.0, r#","speed":6,"kind":"yacht","crew":4"#);
    session.wait_for_all(&["row 1 of 2", "crew"]);
    session.send("y");
    session.wait_for("clipboard");
    assert_eq!(session.clipboard(), "Moana");
    send_ship(&mut pipe, "Moana", -121.0, r#","speed":77,"kind":"tanker""#);
    session.wait_for_row("lon", "-121.000000°");
    session.send("\x1bi");
    session.wait_until("its speed", |screen| {
        screen.contents().lines().any(|row| row.contains("speed") && row.contains("77"))
    });
}

#[test]
fn a_trail_is_drawn_and_goes_when_its_feature_expires() {
    let (_home, session, mut pipe) = follow(&format!("--trail 5 --expire 2 {PACIFIC}"));
    let is_pink = |color| matches!(color, Color::Rgb(red, green, _) if red > 90 && red / 2 > green);
    let has_trail = |screen: &Screen| {
        let mut cells = (20..30).filter_map(|row| screen.cell(row, 60));
        cells.any(|cell| {
            is_pink(cell.bgcolor()) || cell.contents().trim() != "" && is_pink(cell.fgcolor())
        })
    };
    send_ship(&mut pipe, "Aroha", -150.0, "");
    send_ship(&mut pipe, "Aroha", -120.0, "");
    session.wait_until("the trail", has_trail);
    session.wait_until("the sea alone", |screen| {
        screen.contents().contains("0 live")
            && place_of(screen, "Aroha").is_none()
            && !has_trail(screen)
    });
}

#[test]
fn a_file_is_followed_through_half_lines_truncation_and_rotation() {
    let home = Home::new();
    let path = home.write("log.csv", "id,lat,lon\nAroha,-44,-140\nKahu,-44,-1");
    home.write("port.geojson", "{\n\"type\": \"Point\",\n\"coordinates\": [-130, -35]\n}\n");
    let session = Session::explore(&home, SIZE, &format!("log.csv port.geojson {PACIFIC}"));
    session.wait_for_all(&["Aroha", "1 live"]);
    File::options().append(true).open(&path).unwrap().write_all(b"30\n").unwrap();
    session.wait_for_all(&["Kahu", "2 live"]);
    fs::write(&path, "Moana,-44,-120\n").unwrap();
    session.wait_for_all(&["Moana", "3 live"]);
    fs::rename(&path, home.path("log.csv.1")).unwrap();
    fs::write(&path, "lon,lat,id\n-125,-48,Tui\n").unwrap();
    let screen = session.wait_for_all(&["Tui", "4 live"]);
    assert!(!screen.contents().contains("bad"));
}

#[test]
fn options_that_lack_a_stream_are_refused() {
    let home = Home::new();
    home.run("--follow").assert_refused("pipe lines in, or name a file");
    home.run("--trail 5").assert_refused("--trail: this option needs --follow or --gps");
    home.run("--follow missing.csv").assert_refused("missing.csv");
    home.run("--gps=2947").assert_refused("write HOST:PORT");
    home.run("--gps --expire 0").assert_refused("seconds above 0");
    home.run("render --follow").assert_refused("--follow");
}
