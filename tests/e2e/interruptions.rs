//! A signal, a hang-up or a full disk during a write leaves the old file whole, and nothing else.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::real_links::Tmux;
use crate::support::command::{BINARY, Home};
use crate::support::session::{Session, spawn_in_pty};
use crate::support::{assert_has, eventually};

const OLD: &str = "the old content";
const STATE: &str = ".local/state/mapglass/state.json";
const CONVERT: [&str; 6] = ["convert", "-", "--add", "mgrs", "-o", "out/file.csv"];

/// The names in a folder of the home, hidden ones included, in order.
fn names_in(home: &Home, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(home.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
fn assert_untouched(home: &Home, name: &str) {
    assert_eq!(names_in(home, "out"), [name]);
    assert_eq!(fs::read_to_string(home.path(&format!("out/{name}"))).unwrap(), OLD);
}

fn signal(home: &Home, name: &str, pid: u32) {
    home.run_program("kill", &format!("-{name} {pid}")).ok();
}

/// Starts a conversion from a pipe after this line of shell, and returns when it is in the middle
/// of writing. It has then read far more than the pipe and its own buffers hold.
fn start_converting(home: &Home, setup: &str) -> Child {
    home.write("out/file.csv", OLD);
    let mut command = home.command("sh");
    command.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), BINARY]).args(CONVERT);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let row = format!("48.1,11.5,{}\n", "x".repeat(1000));
    let table = format!("lat,lon,note\n{}", row.repeat(20_000));
    child.stdin.as_mut().unwrap().write_all(table.as_bytes()).unwrap();
    child
}

#[test]
fn a_command_dies_of_the_signal_and_leaves_only_the_old_file() {
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let home = Home::new();
        let mut child = start_converting(&home, "true");
        signal(&home, name, child.id());
        // This closes the pipe, as it is closed when the same signal ends the program that feeds it.
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_untouched(&home, "file.csv");
    }
}

#[test]
fn a_hang_up_that_is_ignored_as_under_nohup_stays_ignored() {
    let home = Home::new();
    let mut child = start_converting(&home, "trap '' HUP");
    signal(&home, "HUP", child.id());
    assert!(child.wait().unwrap().success());
    assert_eq!(fs::read_to_string(home.path("out/file.csv")).unwrap().lines().count(), 20_001);
}

/// A limit on the size of files makes writes fail as they do on a full disk.
fn without_room(arguments: &str) -> [String; 3] {
    ["sh".into(), "-c".into(), format!("ulimit -f 0; exec {BINARY} {arguments}")]
}

#[test]
fn a_command_that_cannot_write_says_so_and_leaves_only_the_old_file() {
    for (command, name) in [
        ("render", "map.png"),
        ("render", "map.html"),
        ("convert a.csv --add mgrs", "a.csv"),
        ("pins", "pins.gpx"),
    ] {
        let home = Home::new();
        home.write("a.csv", "lat,lon\n48.1,11.5\n");
        home.write(&format!("out/{name}"), OLD);
        let [shell, flag, script] = without_room(&format!("{command} -o out/{name}"));
        let outcome = home.pipe(b"", &shell, &[&flag, &script]);
        assert_eq!(outcome.code, 1, "{outcome:?}");
        assert_has(&outcome.stderr, &format!("out/{name}: file too large\n"));
        assert_untouched(&home, name);
    }
}

#[test]
fn an_explorer_that_cannot_write_says_so_and_keeps_its_state() {
    let home = Home::new();
    let old = r#"{"mapglass_version": 1}"#;
    home.write(STATE, old);
    let words = without_room("Oslo");
    let mut session = Session::start(&home, [200, 24], &words.each_ref().map(|word| &**word), true);
    session.wait_for("POINTER");
    session.send("q");
    session.wait_for("state.json: file too large");
    assert_eq!(session.exit_code(), 0);
    assert_eq!(fs::read_to_string(home.path(STATE)).unwrap(), old);
    assert_eq!(names_in(&home, ".local/state/mapglass"), ["state.json", "state.json.lock"]);
}

fn has_saved_oslo(home: &Home) -> bool {
    fs::read_to_string(home.path(STATE)).is_ok_and(|state| state.contains("59.91"))
}

#[test]
fn a_signal_that_arrives_while_the_view_is_being_saved_lets_that_finish() {
    for name in ["HUP", "INT", "TERM"] {
        let home = Home::new();
        // The explorer has to wait for this lock before it can save.
        let lock = File::open(home.write(&format!("{STATE}.lock"), "")).unwrap();
        lock.lock().unwrap();
        let mut session = Session::explore(&home, [80, 24], "Oslo");
        session.send("q");
        // Linux lists a process that waits for a lock with an arrow.
        let pid = format!(" {} ", session.pid());
        let is_waiting = |line: &str| line.contains("->") && line.contains(&pid);
        eventually("the wait for the lock", || {
            fs::read_to_string("/proc/locks").map_or(true, |locks| locks.lines().any(is_waiting))
        });
        session.signal(name);
        drop(lock);
        session.exit_code();
        assert!(has_saved_oslo(&home), "{name}");
        assert_eq!(names_in(&home, ".local/state/mapglass"), ["state.json", "state.json.lock"]);
    }
}

#[test]
fn closing_the_terminal_saves_the_view() {
    let home = Home::new();
    let (master, mut child) = spawn_in_pty(&home, [80, 24], &[BINARY, "Oslo"]);
    master.try_clone_reader().unwrap().read_exact(&mut [0; 1000]).unwrap();
    drop(master);
    eventually("the exit", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().exit_code(), 129);
    assert!(has_saved_oslo(&home));
}

#[test]
#[ignore = "needs tmux"]
fn killing_a_tmux_pane_session_or_server_saves_the_view() {
    for command in ["kill-pane", "kill-session", "kill-server"] {
        let home = Home::new();
        let tmux = Tmux(&home);
        // An interactive shell passes the hang-up on, a moment after the terminal has gone.
        tmux.run(&["new-session", "-d", "bash --norc"]);
        tmux.run(&["send-keys", &format!("{BINARY} Oslo"), "Enter"]);
        eventually("the map", || tmux.run(&["capture-pane", "-p"]).contains("POINTER"));
        tmux.run(&[command]);
        eventually(command, || has_saved_oslo(&home));
    }
}
