//! The explorer runs while a pipe or a server keeps it waiting for a file.

use std::fs;
use std::io::Write;
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};

use crate::support::command::Home;
use crate::support::pipe::explore_piped;
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::{assert_has, eventually};

const SIZE: [u16; 2] = [120, 36];
const PLAIN: &str = "--source builtin --labels off";
const HUTS: &str = "name,height,lat,lon\nLower,900,46.0,13.0\nUpper,2100,46.0,14.0\n";

/// A server that answers the first request with the reply that it is then sent, and later ones
/// with 404.
fn stalling_server() -> (Server, Sender<Reply>) {
    let (sender, replies) = channel();
    let replies = Mutex::new(replies);
    let server = Server::new(move |_| replies.lock().unwrap().recv().unwrap_or(Reply::status(404)));
    (server, sender)
}

#[test]
fn keys_work_while_a_pipe_stalls_and_quitting_saves_the_view() {
    let home = Home::new();
    let (mut session, mut pipe) = explore_piped(&home, None, SIZE, &format!("{PLAIN} -"));
    pipe.write_all(HUTS.as_bytes()).unwrap();
    session.wait_for("opening stdin…");
    session.send("/59.5,10.5\r");
    session.wait_for_row("lat", "59.500000°");
    session.send("q");
    assert_eq!(session.exit_code(), 0);
    assert_has(&fs::read_to_string(home.path(".local/state/mapglass/state.json")).unwrap(), "59.5");
}

#[test]
fn a_late_file_gives_the_screen_that_a_quick_one_gives() {
    let home = Home::new();
    let arguments = format!("{PLAIN} --where height>1000 --color-by height --opacity 0.5");
    let command_of = |session: &Session| {
        session.wait_for("■ 2100");
        session.send("C");
        eventually("the command", || !session.clipboard().is_empty());
        let command = session.clipboard();
        command.split(' ').filter(|word| !["-", "huts.csv"].contains(word)).collect::<String>()
    };
    home.write("huts.csv", HUTS);
    let quick = Session::explore(&home, SIZE, &format!("{arguments} huts.csv"));
    let quoted = arguments.replace("height>1000", "'height>1000'");
    let (late, mut pipe) = explore_piped(&home, None, SIZE, &format!("{quoted} -"));
    late.wait_for("opening stdin…");
    pipe.write_all(HUTS.as_bytes()).unwrap();
    drop(pipe);
    assert_eq!(command_of(&late), command_of(&quick));
}

#[test]
fn a_late_track_gets_its_profile_and_a_late_note_is_printed_at_the_end() {
    let home = Home::new();
    let (mut session, mut pipe) = explore_piped(&home, None, SIZE, &format!("{PLAIN} -"));
    session.wait_for("opening stdin…");
    let points = r#"<trkpt lat="46" lon="13"><ele>900</ele></trkpt><trkpt lat="46.1" lon="13"><ele>2100</ele></trkpt>"#;
    let track = format!("<trk><name>Ascent</name><trkseg>{points}</trkseg></trk>");
    write!(pipe, r#"<gpx><wpt lat="95" lon="13"/>{track}</gpx>"#).unwrap();
    drop(pipe);
    session.wait_for_all(&["2,100", "1 left out"]);
    session.send("q");
    assert_eq!(session.exit_code(), 0);
    session.wait_for("mapglass: stdin: 1 left out");
}

#[test]
fn a_late_failure_or_bad_flag_ends_the_program_as_an_early_one_does() {
    for (reply, flag, message) in [
        (Reply::status(404), "", "mapglass: huts.csv: "),
        (Reply::ok(HUTS), "--color-by depth", "mapglass: --color-by: huts.csv: "),
    ] {
        let (server, replies) = stalling_server();
        let home = Home::online();
        let mut session =
            Session::explore(&home, SIZE, &format!("{PLAIN} {flag} {}/huts.csv", server.url));
        session.wait_for("opening huts.csv…");
        replies.send(reply).unwrap();
        drop(replies);
        assert_eq!(session.exit_code(), 2);
        session.wait_for(message);
    }
}

#[test]
fn a_failure_is_a_notice_once_the_user_has_begun() {
    let (server, replies) = stalling_server();
    let home = Home::online();
    let mut session = Session::explore(&home, SIZE, &format!("{PLAIN} {}/huts.csv", server.url));
    session.send("o");
    session.wait_for("Layers, top first");
    drop(replies);
    session.wait_for("404");
    session.send("\x03");
    session.exit_code();
    session.wait_for("mapglass: huts.csv: ");
}

#[test]
fn a_late_set_of_tiles_becomes_the_base_map() {
    let (server, replies) = stalling_server();
    let home = Home::online();
    let other = Server::new(|_| Reply::status(404));
    let arguments = format!("--labels off --source {} {}/alps.json", other.template(), server.url);
    let session = Session::explore(&home, SIZE, &arguments);
    session.wait_for("opening alps.json…");
    let tiles = Server::new(|_| Reply::ok(crate::support::tiles::flat([0, 90, 0])));
    let description = format!(
        r#"{{"tilejson":"3.0.0","tiles":["{}"],"bounds":[12,45,14,47],"maxzoom":12}}"#,
        tiles.template()
    );
    for _ in 0..3 {
        replies.send(Reply::ok(description.clone())).unwrap();
    }
    session.wait_for_row("lon", "13.00°");
    session.send("o");
    let screen = session.wait_for("the base map");
    assert_eq!(screen.contents().matches("100%").count(), 2, "{}", screen.contents());
}
