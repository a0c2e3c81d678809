//! Unsaved work outlasts a hang-up, a kill and a second explorer.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;

use serde_json::json;

use super::{SIZE, VIEW, coordinates, save_as, start, type_vertices};
use crate::support::command::{BINARY, Home};
use crate::support::session::{Session, spawn_in_pty};
use crate::support::{assert_has, eventually};

const FOLDER: &str = ".local/state/mapglass/drawings";

fn kept_files(home: &Home) -> Vec<PathBuf> {
    let paths = fs::read_dir(home.path(FOLDER)).into_iter().flatten().flatten().map(|it| it.path());
    paths.filter(|path| path.extension() == Some("geojson".as_ref())).collect()
}

fn wait_until_kept(home: &Home, text: &str) {
    let holds_it = |path: &PathBuf| fs::read_to_string(path).is_ok_and(|all| all.contains(text));
    eventually(text, || kept_files(home).iter().any(holds_it));
}

/// Starts an explorer, and takes its offer of the latest drawing.
fn recover(home: &Home, offer: &str) -> Session {
    let session = Session::explore(home, SIZE, VIEW);
    session.wait_for(offer);
    session.send("D");
    session.click_on("recover drawing");
    session.wait_for("drawing, unsaved");
    session
}

#[test]
fn a_drawing_outlasts_its_terminal_even_with_an_unfinished_line() {
    let home = Home::new();
    let (master, mut child) = spawn_in_pty(&home, SIZE, &[BINARY, "--source", "builtin", "47,8"]);
    let mut reader = master.try_clone_reader().unwrap();
    let mut wait_for = |text: &str| {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            reader.read_exact(std::slice::from_mut(seen.push_mut(0))).unwrap();
        }
    };
    wait_for("POINTER");
    let mut writer = master.take_writer().unwrap();
    writer.write_all(b"Dt47.1,8.1\rnWell\r2t47.2,8.2\rt47.3,8.3\r?").unwrap();
    wait_for("DRAWING");
    drop((reader, writer, master));
    eventually("the exit", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().exit_code(), 129);

    let mut session = recover(&home, "Press D to recover 1 unsaved drawing");
    type_vertices(&session, &["47.4,8.4"]);
    let features = save_as(&session, &home, "a");
    assert_eq!(features[0]["properties"]["name"], "Well");
    assert_eq!(*coordinates(&features[1]), json!([[8.2, 47.2], [8.3, 47.3], [8.4, 47.4]]));
    session.send("q");
    assert_eq!(session.exit_code(), 0);
    assert_eq!(fs::read_dir(home.path(FOLDER)).unwrap().count(), 0);
}

#[test]
fn two_explorers_that_are_killed_each_leave_their_own_drawing() {
    let home = Home::new();
    let first = start(&home, VIEW);
    first.send("\rnFirst\r");
    wait_until_kept(&home, "First");
    // The drawing of an explorer that still runs is not offered.
    let second = start(&home, VIEW);
    second.send("\rnSecond\r");
    wait_until_kept(&home, "Second");
    for mut session in [first, second] {
        session.signal("KILL");
        session.exit_code();
    }
    let one = recover(&home, "recover 2 unsaved drawings");
    let other = recover(&home, "recover 1 unsaved drawing");
    assert_eq!(save_as(&one, &home, "a")[0]["properties"]["name"], "Second");
    assert_eq!(save_as(&other, &home, "b")[0]["properties"]["name"], "First");
}

#[test]
fn quitting_says_where_the_drawing_is_kept_until_it_is_discarded() {
    let home = Home::new();
    let mut session = start(&home, VIEW);
    session.send("\rq");
    assert_eq!(session.exit_code(), 0);
    let [path] = &kept_files(&home)[..] else { panic!() };
    eventually("the message", || session.output().contains("press D to go on"));
    assert_has(&session.output(), &format!("kept in {}", path.display()));
    assert_eq!(
        home.run(&format!("info {} --json", path.display())).json()["layers"][0]["features"],
        1
    );

    let later = r#"{"mapglass_unsaved":{"version":2}}"#;
    home.write(&format!("{FOLDER}/later.geojson"), later);
    let session = recover(&home, "recover 1 unsaved drawing");
    session.send("N");
    session.click_on("discard the changes");
    eventually("the removal", || !path.exists());
    assert_eq!(fs::read_to_string(&kept_files(&home)[0]).unwrap(), later);
}

#[test]
fn a_drawing_that_cannot_be_kept_is_not_lost_by_one_q() {
    let home = Home::new();
    home.write(FOLDER, "a file in the place of the folder");
    let mut session = start(&home, VIEW);
    session.send("\r");
    session.wait_for("would not survive a hang-up");
    session.send("q");
    session.wait_for("press q again");
    session.send("q");
    assert_eq!(session.exit_code(), 0);
}
