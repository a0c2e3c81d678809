//! Drawing the map as images, with kitty's graphics protocol or sixel.
//!
//! The images are decoded by `support/graphics/`, which shares no code with the encoders.

mod sending;
mod tmux;

use image::{DynamicImage, ImageFormat, RgbImage, RgbaImage};
use vt100::Screen;

use crate::link::{VIEW, home_with_busy_tiles, settled};
use crate::support::command::{BINARY, Home};
use crate::support::graphics::{self, FOOT, KITTY, OLD_KITTY, Profile};
use crate::support::link::Link;
use crate::support::picture::{red_center, share};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN, around, write_folder};
use crate::support::{assert_has, assert_near, eventually};

const SIZE: [u16; 2] = [100, 30];
/// The columns of the sidebar and its border. The map pane has the other 77, and 28 rows.
const SIDEBAR: u16 = 23;
/// A terminal with awkward cells: their height is not a multiple of sixel's 6 pixels, and their
/// shape differs from the 8×16 of the view.
const KONSOLE: Profile =
    Profile { name: "Konsole 22.12.3", attributes: "62;1;4", cell: [10, 19], ..KITTY };
/// A terminal with no graphics at all.
const XTERM: Profile = Profile { name: "XTerm(379)", attributes: "64;22", ..FOOT };
/// The position of the red disc on the tiles of `home_with_a_mark`.
const MARK: [f64; 2] = [39.7405, -104.9835];

fn explore(profile: Profile, link: Option<Link>, home: &Home, arguments: &str) -> Session {
    let words: Vec<_> = [BINARY].into_iter().chain(arguments.split(' ')).collect();
    let session = Session::with_graphics(profile, link, home, SIZE, &words);
    session.wait_for("mapglass");
    session
}

fn explore_in_pixels(profile: Profile, home: &Home, arguments: &str) -> Session {
    explore(profile, None, home, &format!("--graphics auto {arguments}"))
}

fn opaque(pixels: RgbaImage) -> RgbImage {
    DynamicImage::from(pixels).into_rgb8()
}

/// The cells in whose middle an image is visible.
fn cells_with_image(session: &Session) -> Vec<[u16; 2]> {
    let pixels = session.pixels();
    let [width, height] = session.graphics(|graphics| graphics.profile.cell);
    let middles = pixels.enumerate_pixels().filter(|(x, y, _)| x % width == 4 && y % height == 8);
    let seen = middles.filter(|(.., pixel)| pixel[3] > 0);
    seen.map(|(x, y, _)| [(x / width) as u16, (y / height) as u16]).collect()
}

/// Waits until images cover 80% of the map pane. Labels take some of the rest.
fn wait_for_a_full_pane(session: &Session) {
    eventually("a pane of pixels", || cells_with_image(session).len() > 77 * 28 * 8 / 10);
}

/// Like [`settled`], but also waits until characters no longer stand in for a moving map.
fn settled_in_pixels(session: &Session) {
    settled(session);
    wait_for_a_full_pane(session);
    settled(session);
}

/// Whether the map pane is drawn with block characters.
fn has_blocks(screen: &Screen) -> bool {
    screen.rows(SIDEBAR, 77).any(|row| row.contains(|c| matches!(c, '▀'..='▟')))
}

fn home_with_a_mark() -> Home {
    let home = Home::new();
    for z in [14, 15] {
        write_folder(&home, around(MARK, z, 2), "png", |tile| {
            tiles::encoded(&tiles::marked(tile, MARK, 256), ImageFormat::Png)
        });
    }
    home
}

#[test]
fn the_pointer_on_a_mark_reads_its_position_in_every_protocol_bearing_and_system() {
    let home = home_with_a_mark();
    for (profile, options) in [
        (KITTY, "--zoom 16"),
        (OLD_KITTY, "--zoom 15.4 --bearing 37"),
        (KONSOLE, "--zoom 16 --crs utm --bearing 250"),
        (FOOT, "--zoom 15.7 --crs EPSG:5070"),
        (Profile { has_kitty: false, ..KONSOLE }, "--zoom 16 --bearing 100"),
    ] {
        let view = format!("--source tiles --labels off {options} 39.7397,-104.9845");
        let session = explore_in_pixels(profile, &home, &view);
        session.press([60, 12]);
        session.drag_to([57, 14]);
        settled_in_pixels(&session);
        let [x, y] = red_center(&opaque(session.pixels())).expect("the mark");
        // The mouse can point only at the middle of a cell. So read the positions of three cells,
        // and interpolate between them to find the position of the disc's centre.
        let [across, down] =
            [x / f64::from(profile.cell[0]) - 0.5, y / f64::from(profile.cell[1]) - 0.5];
        let [corner, right, below] = [[0, 0], [8, 0], [0, 4]].map(|[columns, rows]| {
            session.hover([across as u16 + columns, down as u16 + rows]);
            [session.number("lat"), session.number("lon")]
        });
        let error = |axis: usize| {
            corner[axis] - MARK[axis]
                + (right[axis] - corner[axis]) * across.fract() / 8.0
                + (below[axis] - corner[axis]) * down.fract() / 4.0
        };
        // A pixel is 2 m to 3 m here, and the sidebar rounds to 1 m.
        assert_near((error(0) * 111_000.0).hypot(error(1) * 85_600.0), 0.0, 4.0);
    }
}

#[test]
fn no_image_shows_in_a_cell_that_holds_text_or_belongs_to_a_panel() {
    for profile in [KITTY, OLD_KITTY, FOOT] {
        let session = explore_in_pixels(profile, &Home::new(), "--zoom 5 Lisbon");
        session.wait_for("Madrid");
        wait_for_a_full_pane(&session);
        session.send("o");
        let screen = session.wait_for_all(&["Layers, top first", "closes ╯"]);
        let corner = |text| crate::support::session::place_of(&screen, text).unwrap();
        let [left, top] = corner("╭");
        let [right, bottom] = corner("╯");
        eventually("pixels around the text", || {
            let screen = session.screen();
            let cells = cells_with_image(&session);
            let is_free = |&[x, y]: &[u16; 2]| {
                let text = screen.cell(y, x).unwrap().contents();
                let is_in_panel = (left..=right).contains(&x) && (top..=bottom).contains(&y);
                x >= SIDEBAR && !is_in_panel && ["", " ", "\u{e000}"].contains(&text)
            };
            cells.len() > 1000 && cells.iter().all(is_free)
        });
    }
}

#[test]
fn images_long_out_of_view_are_freed_and_evicted_ones_are_sent_again() {
    let session = explore_in_pixels(KITTY, &Home::new(), "--labels off --zoom 7 20,20");
    for row in 2..28 {
        session.send("llllllll");
        session.hover([30, row]);
    }
    session.graphics(|graphics| assert!(graphics.kitty.stored.len() * 2 < graphics.kitty.received));
    session.graphics(|graphics| graphics.kitty.evict_all());
    session.press([60, 12]);
    session.drag_to([61, 12]);
    wait_for_a_full_pane(&session);
}

#[test]
fn a_terminal_that_keeps_no_image_gets_cells() {
    let session = explore(KITTY, None, &home_with_busy_tiles(), VIEW);
    session.graphics(|graphics| graphics.kitty.drops_images = true);
    session.wait_for("g pixels");
    session.send("g");
    session.wait_for("does not keep the images");
    session.wait_until("blocks", has_blocks);
}

#[test]
fn no_image_is_left_after_quitting_a_signal_a_resize_or_going_back_to_cells() {
    for profile in [KITTY, FOOT] {
        for way_to_end in ["quit", "signal", "cells"] {
            let session = explore_in_pixels(profile, &Home::new(), "--zoom 5 Lisbon");
            wait_for_a_full_pane(&session);
            session.resize([70, 20]);
            eventually("the new size", || {
                let cells = cells_with_image(&session);
                let is_redrawn = session.graphics(|graphics| !graphics.awaits_redraw);
                is_redrawn && cells.len() > 600 && cells.iter().all(|&[_, row]| row < 19)
            });
            match way_to_end {
                "quit" => session.send("q"),
                "signal" => session.signal("TERM"),
                _ => session.send("g"),
            }
            // Block characters alone prove nothing, because on a busy machine they also stand in
            // for images that have not been sent yet.
            if way_to_end == "cells" {
                session.wait_for("glyphs: half");
                eventually("a pane of cells", || cells_with_image(&session).is_empty());
            }
            session.wait_until(way_to_end, |screen| match way_to_end {
                "cells" => has_blocks(screen),
                _ => !screen.alternate_screen(),
            });
            assert!(cells_with_image(&session).is_empty(), "{way_to_end}");
            session.graphics(|graphics| assert!(graphics.kitty.stored.is_empty(), "{way_to_end}"));
        }
    }
}

#[test]
fn a_suspend_takes_the_images_along_and_fg_brings_them_back() {
    let home = Home::new().with("PS1", "ready> ");
    let session = Session::with_graphics(KITTY, None, &home, SIZE, &["bash", "--norc", "-i"]);
    session.wait_for("ready>");
    session.send(&format!("{BINARY} --graphics kitty --zoom 5 Lisbon\r"));
    wait_for_a_full_pane(&session);
    // Ctrl+Z.
    session.send("\x1a");
    session.wait_for("Stopped");
    session.graphics(|graphics| assert!(graphics.kitty.stored.is_empty()));
    session.send("fg\r");
    wait_for_a_full_pane(&session);
    session.send("q");
}

#[test]
fn the_footer_offers_pixels_and_the_choice_is_remembered_for_any_terminal() {
    let home = Home::new();
    let mut first = explore(KITTY, None, &home, "Lisbon");
    first.wait_for("g pixels");
    assert!(cells_with_image(&first).is_empty());
    first.send("g");
    first.wait_for("pixels: kitty");
    first.send("q");
    assert_eq!(first.exit_code(), 0);
    wait_for_a_full_pane(&explore(FOOT, None, &home, "Lisbon"));
    for (profile, arguments) in [(XTERM, "Lisbon"), (KITTY, "--glyphs half Lisbon")] {
        let screen = explore(profile, None, &home, arguments).wait_until("blocks", has_blocks);
        assert!(!screen.contents().contains("drawing in cells"));
    }
}

#[test]
fn where_pixels_cannot_work_it_draws_cells_and_doctor_says_why() {
    let mosh = Profile { name: "", attributes: "62", ..XTERM };
    for (profile, variable, cause) in [
        (XTERM, "", "does not have kitty's graphics"),
        (mosh, "", "mosh carries only text"),
        (KITTY, "STY", "GNU screen"),
        (Profile { name: "tmux 3.5a", ..FOOT }, "", "tmux on another machine"),
    ] {
        let home = if variable.is_empty() { Home::new() } else { Home::new().with(variable, "1") };
        let session = explore(profile, None, &home, "--graphics kitty Lisbon");
        session.wait_for(cause);
        assert!(!session.output().contains("a=t"));
        let doctor = Session::with_graphics(profile, None, &home, [120, 50], &[BINARY, "doctor"]);
        let cause =
            if cause.contains("kitty") { "neither kitty's graphics nor sixel" } else { cause };
        assert_has(&doctor.wait_for("Each card").contents(), cause);
    }
}

#[test]
fn render_prints_pixels_with_labels_as_text_and_ends_below_them() {
    let home = home_with_a_mark();
    for profile in [KITTY, FOOT] {
        let run = |view: &str, credit: &str| {
            let line = format!("{BINARY} render --graphics auto --size 60x20 {view}");
            let words: Vec<_> = line.split(' ').collect();
            let session = Session::with_graphics(profile, None, &home, SIZE, &words);
            // The cursor also passes below the map earlier, while room is made for the picture.
            session.wait_until("the credit under the map, and the cursor below it", |screen| {
                let row_under_map = screen.rows(0, 60).nth(20).unwrap();
                row_under_map.contains(credit) && screen.cursor_position().0 > 20
            });
            session
        };
        assert_has(&run("--zoom 4.5 Lisbon", "Natural Earth").screen().contents(), "Madrid");
        let session = run("--source tiles --labels off --zoom 16 39.7397,-104.9845", "tiles");
        let [center, mark] =
            [[39.7397, -104.9845], MARK].map(|place| tiles::tile_position(place, 16));
        let seen = red_center(&opaque(session.pixels())).unwrap();
        for (axis, middle) in [240.0, 160.0].into_iter().enumerate() {
            assert_near(seen[axis], middle + (mark[axis] - center[axis]) * 256.0, 0.5);
        }
    }
    assert!(!home.run("render --graphics auto Lisbon").ok().contains("\x1b_G"));
    assert_has(&home.run("render --graphics kitty Lisbon").ok(), "\x1b_Ga=T");
}

#[test]
fn the_users_features_are_pixels_too() {
    let home = Home::new();
    let square = r##"{"type":"Feature","properties":{"fill":"#00c800","fill-opacity":1},
        "geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,9],[0,0]]]}}"##;
    home.write("square.geojson", square);
    let session = explore_in_pixels(
        KITTY,
        &home,
        "--labels off --bearing 20 --zoom 5 4.5,4.5 square.geojson",
    );
    // 9° are 205 pixels at zoom 5.
    let expected = 205.0 * 205.0 / (800.0 * 480.0);
    eventually("the square", || {
        (share(&opaque(session.pixels()), GREEN) / expected - 1.0).abs() < 0.05
    });
}

#[test]
#[ignore = "needs libsixel"]
fn libsixel_decodes_our_sixel_as_the_tests_do() {
    let home = Home::new();
    let output = home
        .run("render --graphics sixel --cell-size 8x16 --labels off --size 60x6 --zoom 5 Rome")
        .ok();
    let start = output.find("\x1bP").unwrap();
    let sequence = &output[start..start + output[start..].find("\x1b\\").unwrap() + 2];
    home.write("map.six", sequence);
    home.pipe(b"", "sixel2png", &["-i", "map.six", "-o", "map.png"]).ok();
    let theirs = image::open(home.path("map.png")).unwrap().into_rgb8();
    let ours = graphics::sixel::decode(sequence);
    assert_eq!(theirs.dimensions(), (480, 96));
    for (ours, theirs) in ours.pixels().zip(theirs.pixels()).filter(|(ours, _)| ours[3] > 0) {
        assert!((0..3).all(|channel| ours[channel].abs_diff(theirs[channel]) <= 1));
    }
}
