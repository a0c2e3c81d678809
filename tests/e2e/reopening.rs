//! A view comes back as it was left, from the remembered state and from the command that `C` copies.

use fastrand::Rng;

use crate::support::command::{BINARY, Home};
use crate::support::eventually;
use crate::support::picture::cell_appearances;
use crate::support::session::{Session, sidebar};

/// Panes with an even and an odd number of columns and of rows.
const SIZES: [[u16; 2]; 4] = [[80, 24], [81, 24], [80, 25], [101, 31]];
const SYSTEMS: [&str; 4] = ["web", "utm", "EPSG:3035", "EPSG:4326"];
/// These pan, zoom and rotate.
const KEYS: [&str; 8] = ["h", "j", "k", "l", "+", "-", "]", "["];

/// Each size in each system, with a command line and the keys to press. Some get no keys, which
/// leaves the pointer on the mark.
fn cases() -> Vec<([u16; 2], String, String)> {
    let mut random = Rng::with_seed(27);
    let mut cases = Vec::new();
    for (index, size) in SIZES.into_iter().enumerate() {
        for (turn, system) in SYSTEMS.into_iter().enumerate() {
            let lat = 38.0 + 20.0 * random.f64();
            let lon = -5.0 + 30.0 * random.f64();
            let arguments = format!("--source builtin --crs {system} --zoom 5.5 {lat:.6},{lon:.6}");
            let count = (index + turn) % 4 * 2;
            let keys = (0..count).map(|_| KEYS[random.usize(..KEYS.len())]).collect();
            cases.push((size, arguments, keys));
        }
    }
    cases
}

/// Starts the explorer, presses the keys, and waits until it has copied the view's command.
fn explore(home: &Home, size: [u16; 2], arguments: &str, keys: &str) -> Session {
    let session = Session::explore(home, size, arguments);
    session.send(&format!("{keys}C"));
    session.wait_for("clipboard");
    session
}

#[test]
fn the_remembered_view_is_the_same_screen() {
    for (size, arguments, keys) in cases() {
        let home = Home::new();
        let mut first = Session::explore(&home, size, &arguments);
        first.send(&format!("{keys}q"));
        first.exit_code();
        // This one stays open, and shows what the first would be showing.
        let other_home = Home::new();
        let twin = explore(&other_home, size, &arguments, &keys);
        let reopened = explore(&home, size, "--source builtin", "");
        assert_eq!(twin.clipboard(), reopened.clipboard());
        // Ctrl+L clears the notices.
        for session in [&twin, &reopened] {
            session.send("\x0c");
            session.wait_until("no notice", |screen| !screen.contents().contains("clipboard"));
        }
        eventually(&format!("the same screen for {arguments} and {keys}"), || {
            let screens = [twin.screen(), reopened.screen()];
            screens[0].contents().contains("? help")
                && cell_appearances(&screens[0]) == cell_appearances(&screens[1])
        });
    }
}

#[test]
fn the_copied_command_puts_the_pointer_and_every_cell_where_they_were() {
    for (size, arguments, keys) in cases() {
        let home = Home::new();
        let first = explore(&home, size, &arguments, &keys);
        let left = first.screen();
        let command = first.clipboard().replacen("mapglass", BINARY, 1);
        let second = Session::start(&home, size, &["sh", "-c", &command], true);
        let reopened = second.wait_for_all(&["POINTER", "? help"]);
        // The command marks the centre, and the pointer has more decimals on a mark.
        for label in ["lat", "lon"] {
            let shown = sidebar(&left, label).unwrap();
            let decimals = shown.trim_end_matches('°').split('.').nth(1).unwrap().len() as i32;
            let error = (first.number(label) - second.number(label)).abs();
            let allowed = 0.6 * 10f64.powi(-decimals.min(3));
            assert!(error < allowed, "{command}\n{}\n{}", left.contents(), reopened.contents());
        }
        for corner in [[23, 1], [size[0] - 1, size[1] / 2]] {
            first.hover(corner);
            second.hover(corner);
            let read = |session: &Session| [session.number("lat"), session.number("lon")];
            assert_eq!(read(&first), read(&second), "{command}");
        }
    }
}
