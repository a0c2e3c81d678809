//! The explorer's basics: the pointer's readout, keyboard navigation, extreme window sizes and
//! `--pick`.

use image::ImageFormat;

use crate::support::command::{BINARY, Home};
use crate::support::picture::{painted, red_center, share};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN, PAPER, around, encoded, write_folder};
use crate::support::{assert_has, assert_near};

/// Draws tiles with a red disc at a known position, finds the disc on the screen, and hovers over
/// it. The sidebar must then show that position.
pub fn assert_mark_reads_true(options: &str) {
    let home = Home::new();
    let mark = [39.7415, -104.9815];
    write_folder(&home, around(mark, 15, 3), "png", |tile| {
        encoded(&tiles::marked(tile, mark, 256), ImageFormat::Png)
    });
    let session =
        Session::explore(&home, [120, 40], &format!("--source tiles {options} 39.739,-104.985"));
    let pane = [23, 1, 97, 38];
    let screen = session.wait_until("the tiles", |screen| {
        let picture = painted(screen, pane);
        share(&picture, PAPER) > 0.98
            && red_center(&picture).is_some()
            && !screen.contents().contains("loading")
    });
    let [x, y] = red_center(&painted(&screen, pane)).unwrap();
    session.hover([23 + (x / 8.0) as u16, 1 + (y / 16.0) as u16]);
    // Half a cell's diagonal is 9 pixels, of at most 2.8 m each at these zooms.
    // A degree is 111.0 km of latitude and 85.6 km of longitude here.
    let metres = [
        (session.number("lat") - mark[0]) * 111_000.0,
        (session.number("lon") - mark[1]) * 85_600.0,
    ];
    assert!(metres[0].hypot(metres[1]) < 27.0, "{metres:?} m off with {options}");
}

#[test]
fn a_mark_on_a_tile_reads_true_under_rotation_and_fractional_zoom() {
    for options in ["--zoom 16", "--zoom 15.4 --bearing 37", "--zoom 15.6 --bearing 250"] {
        assert_mark_reads_true(options);
    }
}

#[test]
fn the_sidebar_and_the_chain_follow_the_pointer() {
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 16 39.739732366,-104.984536171");
    // This is the map pane's first cell. Its middle is at (4, 8) in the view, and the pane starts
    // at (184, 16) in the document. The view's centre is the world pixel (3495974, 6367308).
    session.hover([23, 1]);
    session.wait_for_pair("view", ["4 px", "8 px"]);
    session.wait_for_pair("document", ["188 px", "24 px"]);
    session.wait_for_pair("world", ["3495750 px", "6367140 px"]);
    session.send("t");
    let chain = session.wait_for("unprojected").contents();
    for step in ["188, 24", "− pane corner 184, 16", "-224, -168", "3495750, 6367140"] {
        assert_has(&chain, step);
    }
}

#[test]
fn keys_alone_pan_zoom_turn_and_point() {
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 5 0,0");
    // Zoom in, rotate twice, and move the crosshair one cell to the right.
    session.send("+]]L");
    session.wait_for_row("zoom", "6");
    session.wait_for_row("bearing", "30°");
    session.wait_for_cell([52, 12]);
    session.wait_for("N ↖");
    // Turn north up, pan right, and type a scale.
    session.send("n\x1b[Cz1:25000\r");
    session.wait_for_row("scale", "1:25,000");
    session.send("?");
    session.wait_for("move the crosshair");
}

#[test]
fn the_explorer_works_from_one_cell_up_to_500_by_140() {
    let home = Home::new();
    write_folder(&home, around([0.0, 0.0], 7, 5), "png", |_| tiles::flat(GREEN));
    let session = Session::explore(&home, [80, 24], "--source tiles --labels off --zoom 8 0.5,0.5");
    let lon_row = session.wait_for(" lon ").rows(0, 22).find(|row| row.contains(" lon ")).unwrap();
    for size in [[2, 2], [59, 5], [3, 30]] {
        session.resize(size);
        session.send("t?\x1b[B?t");
    }
    session.resize([500, 140]);
    let screen = session.wait_until("a full pane", |screen| {
        share(&painted(screen, [23, 1, 477, 138]), GREEN) > 0.9995
    });
    assert_has(&screen.contents(), &lon_row);

    let mut tiny = Session::start(
        &home,
        [80, 24],
        &["sh", "-c", &format!("stty rows 1 cols 1; exec {BINARY}")],
        true,
    );
    tiny.wait_until("the alternate screen", |screen| screen.alternate_screen());
    tiny.send("t+L?\x1b[Bqz5\rq");
    assert_eq!(tiny.exit_code(), 0);
}

#[test]
fn pick_prints_the_click_and_quitting_exits_130() {
    let home = Home::new();
    let script = format!(
        "here=$({BINARY} --pick --zoom 16 39.739732366,-104.984536171); echo \"got $? [$here]\""
    );
    let session = Session::start(&home, [81, 25], &["sh", "-c", &script], true);
    session.wait_for("picks");
    session.click([23, 1]);
    let screen = session.wait_for("]").contents();
    let (lat, lon) = screen
        .trim()
        .strip_prefix("got 0 [")
        .unwrap()
        .trim_end_matches(']')
        .split_once(',')
        .unwrap();
    // The clicked cell is at this world pixel, by the formula of the OpenStreetMap wiki.
    let [x, y] = tiles::tile_position([lat.parse().unwrap(), lon.parse().unwrap()], 16);
    assert_near(x * 256.0, 3_495_746.0, 0.1);
    assert_near(y * 256.0, 6_367_132.0, 0.1);

    let session = Session::start(&home, [80, 24], &["sh", "-c", &script], true);
    session.wait_for("picks");
    session.send("q");
    session.wait_for("got 130 []");

    let session = Session::explore(&home, [300, 24], "--pick --json");
    session.send("\r");
    // The crosshair rests on the middle of the pane, which is 2216 by 352 pixels.
    session.wait_for(r#""view":{"x":1108.0,"y":176.0}"#);
}
