//! Where a copy goes, what the explorer claims about it, and how the text can be had otherwise.
//!
//! The clipboard programs here are shell scripts that write to a file in the test's home.

use std::os::unix::fs::PermissionsExt;

use vt100::MouseProtocolMode;

use crate::support::command::{BINARY, Home};
use crate::support::session::Session;
use crate::support::{assert_has, eventually};

const PLACE: &str = "48.858,2.34";
const COPIED: &str = "48.858000, 2.340000";
const UNCONFIRMED: &str = "may not have reached the clipboard";
/// A script that keeps its input in a file, which is named after its arguments.
const KEEP_INPUT: &str = r#"/bin/cat > "$HOME/copied $*""#;

/// A home whose `PATH` has nothing but these scripts, each given by its name and its body.
fn home_with(scripts: &[(&str, &str)]) -> Home {
    let home = Home::new().without("MAPGLASS_NO_LOCAL_CLIPBOARD");
    for (name, body) in scripts {
        let path = home.write(&format!("bin/{name}"), format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let folder = home.path("bin");
    home.with("PATH", &folder)
}

fn copied(home: &Home, arguments: &str) -> Option<String> {
    std::fs::read_to_string(home.path(&format!("copied {arguments}"))).ok()
}

#[test]
fn the_first_program_that_works_takes_the_copy() {
    let home = home_with(&[("wl-copy", "exit 1"), ("xsel", KEEP_INPUT)])
        .with("WAYLAND_DISPLAY", "made-up")
        .with("DISPLAY", "made-up:0");
    let mut session = Session::explore(&home, [80, 24], PLACE);
    session.send("c");
    session.wait_for_all(&[COPIED, "Copied to the clipboard."]);
    for selection in ["--clipboard --input", "--primary --input"] {
        assert_eq!(copied(&home, selection).as_deref(), Some(COPIED));
    }
    session.send("q");
    session.exit_code();
    assert!(!session.output().contains(UNCONFIRMED));
    assert_has(&home.run("doctor").ok(), "set with ");
}

#[test]
fn over_ssh_only_a_forwarded_display_is_used() {
    for (display, is_forwarded) in [("made-up:0", false), ("made-up:10.0", true)] {
        let home = home_with(&[("xclip", KEEP_INPUT)])
            .with("SSH_CONNECTION", "192.0.2.1 50000 192.0.2.2 22")
            .with("DISPLAY", display);
        let session = Session::explore(&home, [80, 24], PLACE);
        session.send("c");
        session.wait_for(if is_forwarded { "Copied to the clipboard." } else { UNCONFIRMED });
        assert_eq!(copied(&home, "-selection clipboard").is_some(), is_forwarded);
        assert_eq!(session.clipboard(), COPIED);
    }
}

#[test]
fn a_program_that_hangs_holds_up_nothing_and_is_not_believed() {
    let script = r#": > "$HOME/copied started"; exec /bin/sleep 600"#;
    let home = home_with(&[("xclip", script)]).with("DISPLAY", "made-up:0");
    let session = Session::explore(&home, [80, 24], PLACE);
    session.send("c");
    eventually("the program's start", || copied(&home, "started").is_some());
    session.hover([40, 5]);
    session.wait_for(UNCONFIRMED);
}

#[test]
fn a_copy_just_before_quitting_is_still_delivered() {
    let home = home_with(&[("xclip", KEEP_INPUT)]).with("DISPLAY", "made-up:0");
    let mut session = Session::explore(&home, [80, 24], PLACE);
    session.send("cq");
    session.exit_code();
    assert_eq!(copied(&home, "-selection clipboard").as_deref(), Some(COPIED));
}

#[test]
fn a_long_copy_can_be_selected_whole_with_the_mouse() {
    let home = Home::new();
    let file = format!("{}.csv", "a-long-name-".repeat(15));
    home.write(&file, "lat,lon\n48,2\n");
    let session = Session::explore(&home, [80, 24], &file);
    session.send("\x19");
    session.wait_for("Nothing has been copied yet");
    for uses_mouse in [true, false] {
        session.send("C");
        session.wait_for(UNCONFIRMED);
        if uses_mouse {
            session.click_on("Click here");
        } else {
            session.send("\x19");
        }
        let screen = session.wait_for("press any key");
        assert_eq!(screen.mouse_protocol_mode(), MouseProtocolMode::None);
        // The emulator joins the rows that wrapped by themselves, as a selection does.
        let command = session.clipboard();
        assert!(command.contains(&file) && screen.contents().lines().any(|line| line == command));
        // This key would quit if it reached the map.
        session.send("q");
        assert_eq!(session.wait_for("POINTER").mouse_protocol_mode(), MouseProtocolMode::AnyMotion);
        session.send("l");
        session.wait_until("no notice", |screen| !screen.contents().contains(UNCONFIRMED));
    }
}

#[test]
fn an_unconfirmed_copy_is_printed_on_exit_but_not_into_a_pipe() {
    let home = Home::new();
    let script = format!("{BINARY} --pick {PLACE} > picked");
    let mut session = Session::start(&home, [80, 24], &["sh", "-c", &script], true);
    session.wait_for("POINTER");
    session.send("c\r");
    session.exit_code();
    let screen = session.wait_for(&format!("{UNCONFIRMED}:\n{COPIED}"));
    assert!(!screen.alternate_screen());
    assert_eq!(std::fs::read_to_string(home.path("picked")).unwrap().lines().count(), 1);
}
