//! What the explorer sends to the terminal. It must send few bytes, even though the screen has to
//! end up exactly as a full redraw would leave it.
//!
//! The helpers here are also used to test other projections, vector tiles and images.

use fastrand::Rng;
use vt100::Screen;

use crate::support::command::{BINARY, Home};
use crate::support::link::{Link, ONE_MEGABIT};
use crate::support::picture::cell_appearances;
use crate::support::session::{SCRIBBLE, Session, sidebar};
use crate::support::tiles::{self, around, write_folder};

/// A view of Tokyo on the tiles of [`home_with_busy_tiles`].
pub const VIEW: &str = "--source tiles --zoom 10 35.69,139.69";

/// A home with tiles of coloured noise, which are the most costly to send.
pub fn home_with_busy_tiles() -> Home {
    let home = Home::new();
    write_folder(&home, around([35.69, 139.69], 9, 2), "png", tiles::patterned);
    home
}

/// Starts the explorer on a view of Tokyo, in a terminal that answers no queries. mapglass then
/// cannot measure the link, so it sends every frame in full.
pub fn unpaced(home: &Home, size: [u16; 2], arguments: &str) -> Session {
    let words: Vec<_> = [BINARY].into_iter().chain(arguments.split(' ')).collect();
    let session = Session::start(home, size, &words, false);
    session.wait_for("Tokyo");
    session
}

/// Waits until all input so far has been handled and all tiles are drawn, and returns the screen.
pub fn settled(session: &Session) -> Screen {
    // Tiles are requested only after the source's metadata has loaded, and a frame between the two
    // shows nothing as loading. So wait twice: the second hover's frame comes after the first wait.
    for cell in [[26, 2], [24, 2]] {
        session.hover(cell);
        session.wait_until("the tiles", |screen| !screen.contents().contains("loading"));
    }
    // Open and close a prompt, as a visible sign that all earlier keys have been handled.
    session.send("z");
    session.wait_for_all(&["Zoom or scale", "closes ╯"]);
    session.send("\x1b");
    session.wait_until("the prompt to close", |screen| {
        screen.hide_cursor() && !screen.contents().contains("closes ╯")
    });
    // A frame arrives in pieces. This last frame ends with the sidebar row that `hover` waits for,
    // so by then the whole screen is complete.
    session.hover([25, 2]);
    session.screen()
}

/// One random action: a drag, a turn of the wheel, a visit to a panel, or a key that moves the map.
pub fn random_input(random: &mut Rng) -> String {
    let cell = |random: &mut Rng| format!("{};{}", random.u16(25..60), random.u16(3..14));
    match random.u8(..10) {
        0..4 => format!("\x1b[<0;{}M\x1b[<32;{}M", cell(random), cell(random)),
        4 => format!("\x1b[<{};{}M", random.u8(64..66), cell(random)),
        5 => {
            random.choice(["?\x1b[B?", "/東京都\x1b[<0;1;1M", "tlt", "\th\t", "cj"]).unwrap().into()
        }
        _ => random.choice(["h", "j", "k", "l", "hk", "]", "ff\r", "L"]).unwrap().into(),
    }
}

/// Sends random input, and checks that the screen built from differences equals a full redraw. This
/// is repeated at four window sizes.
pub fn assert_incremental_equals_fresh(home: &Home, arguments: &str, seed: u64) {
    let session = unpaced(home, [100, 30], arguments);
    let mut random = Rng::with_seed(seed);
    for round in 0..4 {
        for _ in 0..10 {
            // Pause within an action too, so that states such as an open panel get drawn.
            for part in random_input(&mut random).split_inclusive(['M', 't', '?', '\t', '都', 'c'])
            {
                session.send(part);
                session.let_it_draw();
            }
        }
        let incremental = cell_appearances(&settled(&session));
        // Ctrl+L must overwrite every cell, so none of the old screen can pass for the new.
        session.scribble();
        session.send("\x0c");
        session.wait_until("Ctrl+L to redraw", |screen| !screen.contents().contains(SCRIBBLE));
        let fresh = cell_appearances(&settled(&session));
        let mut cells = incremental.iter().zip(&fresh).enumerate();
        let difference = cells.find(|(_, (a, b))| a != b);
        assert_eq!(difference, None, "seed {seed}, round {round}");
        session.clear_and_resize([random.u16(80..120), random.u16(20..36)]);
    }
}

#[test]
fn after_any_actions_the_screen_equals_a_fresh_draw() {
    let home = home_with_busy_tiles();
    for seed in 0..3 {
        assert_incremental_equals_fresh(&home, VIEW, seed);
    }
    assert_incremental_equals_fresh(&home.with("TERM", "vt100"), VIEW, 3);
}

/// The bytes that are sent for a drag by one column, and for a drag by one row.
pub fn drag_bytes(home: &Home, arguments: &str) -> [usize; 2] {
    let session = unpaced(home, [160, 48], arguments);
    [[81, 20], [80, 21]].map(|[column, row]| {
        // `settled` causes output too, so measure a drag that goes nowhere and subtract that.
        let [idle, dragged] = [[80, 20], [column, row]].map(|to| {
            settled(&session);
            let before = session.seen(|seen| seen.bytes.len());
            session.press([80, 20]);
            session.drag_to(to);
            settled(&session);
            session.seen(|seen| seen.bytes.len()) - before
        });
        dragged.saturating_sub(idle)
    })
}

#[test]
fn a_drag_sends_one_strip_at_any_bearing_and_zoom() {
    let home = home_with_busy_tiles();
    for view in [VIEW, "--source tiles --zoom 10.4 --bearing 37 35.69,139.69"] {
        let bytes = drag_bytes(&home, view);
        assert!(bytes.iter().all(|bytes| (1000..8000).contains(bytes)), "{bytes:?}");
    }
    assert!(
        drag_bytes(&home.with("MAPGLASS_NO_SHIFT", "1"), VIEW).iter().all(|&bytes| bytes > 50_000)
    );
}

#[test]
fn a_slow_link_skips_frames_and_ends_with_the_exact_picture() {
    let home = home_with_busy_tiles();
    let keys = ["]"; 30];
    let fast = unpaced(&home, [80, 24], VIEW);
    fast.send(&keys.concat());
    let wanted = cell_appearances(&settled(&fast));
    // The pane has 57×22 cells, and a cell with two true colours takes about 30 bytes.
    let frame_bytes = 57 * 22 * 30;

    let link = Link {
        bytes_per_second: 40_000.0,
        round_trip: std::time::Duration::from_millis(40),
        ..ONE_MEGABIT
    };
    let words: Vec<_> = [BINARY].into_iter().chain(VIEW.split(' ')).collect();
    let slow = Session::over(link, &home, [80, 24], &words);
    slow.wait_for("Tokyo");
    for (key, turns) in keys.iter().zip(1..) {
        slow.send(key);
        match turns * 15 % 360 {
            0 => slow.wait_until("north up", |screen| sidebar(screen, "bearing").is_none()),
            bearing => slow.wait_for_row("bearing", &format!("{bearing}°")),
        };
    }
    slow.move_to([25, 2]);
    slow.wait_until("the exact picture", |screen| cell_appearances(screen) == wanted);
    assert!(slow.seen(|seen| seen.bytes.len()) < frame_bytes * keys.len() / 2);
}

#[test]
fn doctor_reports_and_shows_every_glyph_set() {
    let mut session =
        Session::start(&Home::new().without("COLORTERM"), [100, 50], &[BINARY, "doctor"], true);
    let report = session.wait_for("Each card").contents();
    for part in [
        "256",
        "--color truecolor",
        "cell size",
        "mouse",
        "clipboard",
        " ms",
        "sextant",
        "braille",
        "ascii",
    ] {
        crate::support::assert_has(&report, part);
    }
    assert_eq!(session.exit_code(), 0);
}

/// The mean bytes that moving the mouse to each of these cells costs.
fn bytes_per_hover(session: &Session, cells: &[[u16; 2]]) -> usize {
    let sent = || session.seen(|seen| seen.bytes.len());
    let before = sent();
    for &cell in cells {
        session.hover(cell);
    }
    (sent() - before) / cells.len()
}

#[test]
fn a_hover_costs_under_300_bytes() {
    let home = home_with_busy_tiles();
    let session = unpaced(&home, [160, 48], VIEW);
    settled(&session);
    let mut random = Rng::with_seed(5);
    let cells: Vec<_> = (0..40).map(|step| [30 + 3 * step, random.u16(2..20)]).collect();
    let bytes = bytes_per_hover(&session, &cells);
    assert!(bytes < 300, "{bytes} bytes");
}

#[test]
fn a_hover_to_the_next_cell_costs_under_60_bytes_and_under_300_with_the_ruler() {
    // At this zoom the title names the same place all the way.
    let home = home_with_busy_tiles();
    let session = unpaced(&home, [160, 48], "--source tiles --zoom 16 Tokyo");
    settled(&session);
    let staircase: Vec<_> =
        (0..40u16).map(|step| [110 + step.div_ceil(2), 20 + step / 2]).collect();
    session.hover([109, 20]);
    let bytes = bytes_per_hover(&session, &staircase);
    assert!(bytes < 60, "{bytes} bytes");
    session.hover([30, 4]);
    session.send("m");
    session.wait_for("RULER");
    session.hover([108, 20]);
    session.hover([109, 20]);
    let bytes = bytes_per_hover(&session, &staircase);
    assert!(bytes < 300, "{bytes} bytes with the ruler");
}
