//! What is sent to keep the images up to date. It must be few bytes, and leave the same picture as
//! a full redraw.

use std::collections::BTreeSet;

use fastrand::Rng;
use image::{ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};

use super::{explore, explore_in_pixels, has_blocks, settled_in_pixels, wait_for_a_full_pane};
use crate::link::{VIEW, home_with_busy_tiles, random_input, settled};
use crate::support::command::Home;
use crate::support::eventually;
use crate::support::graphics::kitty::Placement;
use crate::support::graphics::{FOOT, KITTY, MLTERM, OLD_KITTY, SIXEL_XTERM};
use crate::support::link::{Link, ONE_MEGABIT};
use crate::support::picture::is_similar;
use crate::support::session::Session;
use crate::support::tiles::{self, around, write_folder};

/// The pixels per cell of a sketch.
const SKETCH: [i64; 2] = [1, 2];

fn bytes_sent(session: &Session) -> usize {
    session.seen(|seen| seen.bytes.len())
}

/// The pixels per cell, across and down, of the kitty images on the screen.
fn resolutions(session: &Session) -> BTreeSet<[i64; 2]> {
    session.graphics(|graphics| {
        graphics.kitty.placements.values().map(Placement::pixels_per_cell).collect()
    })
}

/// Waits until no sketch shows. A busy machine can pass for a slow link, and so get one too.
fn wait_for_full_quality(session: &Session) {
    eventually("the full picture", || !resolutions(session).contains(&SKETCH));
}

/// The pixels on the screen now, and those after Ctrl+L has drawn everything again.
fn incremental_and_fresh(session: &Session) -> [RgbaImage; 2] {
    ["", "\x0c"].map(|key| {
        session.send(key);
        settled_in_pixels(session);
        wait_for_full_quality(session);
        let mut last = RgbaImage::default();
        eventually("the frame's end", || {
            session.let_it_draw();
            let previous = std::mem::replace(&mut last, session.pixels());
            previous == last
        });
        last
    })
}

/// A home with tiles of random patches in eight colours, which every palette holds exactly.
fn home_with_eight_colors() -> Home {
    let home = Home::new();
    write_folder(&home, around([35.69, 139.69], 10, 3), "png", |[_, x, y]| {
        let image = RgbImage::from_fn(256, 256, |column, row| {
            let patch = u64::from((x * 256 + column) / 23) << 32 | u64::from((y * 256 + row) / 29);
            let mut random = Rng::with_seed(patch);
            Rgb([(); 3].map(|()| if random.bool() { 204 } else { 51 }))
        });
        tiles::encoded(&image, ImageFormat::Png)
    });
    home
}

#[test]
fn after_any_pans_a_map_of_few_colours_equals_a_fresh_draw_in_every_pixel() {
    let home = home_with_eight_colors();
    for (profile, seed) in [(KITTY, 1), (OLD_KITTY, 2), (FOOT, 3), (MLTERM, 4), (SIXEL_XTERM, 5)] {
        let session = explore_in_pixels(profile, &home, &format!("--detail fine {VIEW}"));
        let mut random = Rng::with_seed(seed);
        // foot can follow only the vertical pans of the second round.
        for max_columns in [3, 0] {
            // The list of layers is a panel that the map has to move under.
            session.send("o");
            session.wait_for("Layers, top first");
            session.send("\x1b");
            settled_in_pixels(&session);
            let mut cell = [60u16, 15];
            session.press(cell);
            for _ in 0..12 {
                let step = [random.i16(-max_columns..=max_columns), random.i16(-2..=2)];
                cell = [
                    cell[0].saturating_add_signed(step[0]),
                    cell[1].saturating_add_signed(step[1]),
                ];
                cell[1] = cell[1].clamp(3, 26);
                session.drag_to(cell);
                session.wait_for_cell(cell);
            }
            session.release(cell);
            let [incremental, fresh] = incremental_and_fresh(&session);
            assert!(incremental == fresh, "{}", profile.name);
        }
    }
}

/// A map with anti-aliased edges cannot be compared exactly, because each image has a palette of
/// its own. `a_rare_shade_depends_on_what_else_the_image_holds` in `src/graphics/palette.rs` shows
/// a pixel that comes out 40 levels apart in two images.
#[test]
fn after_any_actions_a_vector_map_equals_a_fresh_draw_but_for_rare_shades() {
    for (profile, seed) in [(KITTY, 1), (OLD_KITTY, 2), (FOOT, 3), (MLTERM, 4)] {
        let session = explore_in_pixels(profile, &Home::new(), "--zoom 6 35.69,139.69");
        let mut random = Rng::with_seed(seed);
        for _ in 0..15 {
            session.send(&random_input(&mut random));
            session.let_it_draw();
        }
        settled(&session);
        let [incremental, fresh] = incremental_and_fresh(&session);
        let is_alike = |a: &Rgba<u8>, b: &Rgba<u8>| {
            a[3] == b[3] && is_similar([a[0], a[1], a[2]], [b[0], b[1], b[2]])
        };
        // Stale content would show as a patch of neighbouring pixels.
        let differs: Vec<_> =
            incremental.pixels().zip(fresh.pixels()).map(|(a, b)| !is_alike(a, b)).collect();
        let is_patch = |index: usize| {
            [1, fresh.width() as usize].iter().any(|step| differs.get(index + step) == Some(&true))
        };
        let differing: Vec<_> = (0..differs.len()).filter(|&index| differs[index]).collect();
        assert!(
            differing.len() < 5 && !differing.iter().copied().any(is_patch),
            "{}: {differing:?}",
            profile.name
        );
    }
}

#[test]
fn kitty_gets_each_piece_once_as_a_palette_png_at_the_rasters_own_resolution() {
    let home = home_with_busy_tiles();
    let session = explore_in_pixels(KITTY, &home, &format!("--labels off {VIEW}"));
    let sent = || {
        (
            session.seen(|seen| seen.bytes.len()),
            session.graphics(|graphics| graphics.kitty.received),
        )
    };
    let drag = |cell| {
        session.drag_to(cell);
        session.wait_for_cell(cell);
    };
    settled(&session);
    session.press([80, 12]);
    drag([40, 12]);
    settled(&session);
    session.press([40, 12]);
    wait_for_full_quality(&session);
    let (bytes_before, images_before) = sent();
    for column in 41..=80 {
        drag([column, 12]);
    }
    let (bytes, images) = sent();
    // Dragging back shows only pieces that the terminal already has.
    assert_eq!(images, images_before);
    assert!(bytes - bytes_before < 40 * 1500, "{} B", bytes - bytes_before);
    session.graphics(|graphics| {
        let (_, image) = graphics.kitty.stored.last_key_value().unwrap();
        // Byte 25 of a PNG is its colour type, and 3 means a palette.
        assert_eq!(image.png()[25], 3);
    });
    assert_eq!(resolutions(&session), [[4, 8]].into());
}

#[test]
fn sixel_paints_only_what_changed() {
    let home = home_with_busy_tiles();
    let session = explore_in_pixels(FOOT, &home, VIEW);
    settled_in_pixels(&session);
    let sent = || bytes_sent(&session);
    let whole = sent();
    session.send("L");
    session.wait_for_cell([26, 2]);
    session.hover([50, 20]);
    session.hover([51, 20]);
    assert!(sent() - whole < whole / 50, "{} of {whole} bytes", sent() - whole);
}

#[test]
fn on_a_slow_link_cells_precede_sixel_and_a_low_resolution_sketch_precedes_kitty() {
    let link = Some(Link { bytes_per_second: 60_000.0, ..ONE_MEGABIT });
    let view = "--graphics auto --labels off --zoom 4 46,10";
    let session = explore(FOOT, link, &Home::new(), view);
    wait_for_a_full_pane(&session);
    session.send("+");
    session.wait_until("cells", |screen| !screen.contents().contains('\u{e000}'));
    wait_for_a_full_pane(&session);

    let session = explore(KITTY, link, &Home::new(), view);
    eventually("a sketch", || resolutions(&session).contains(&SKETCH));
    wait_for_full_quality(&session);
    wait_for_a_full_pane(&session);
}

#[test]
fn kitty_gets_no_more_than_a_strip_of_the_pieces_that_a_drag_uncovers() {
    let home = Home::new();
    // Noise does not compress, so a whole row of pieces would exceed the limit.
    let mut random = Rng::with_seed(1);
    let noise = RgbImage::from_fn(256, 256, |_, _| Rgb([(); 3].map(|()| random.u8(..4) * 80)));
    let tile = tiles::encoded(&noise, ImageFormat::Png);
    write_folder(&home, around([35.69, 139.69], 9, 2), "png", |_| tile.clone());
    let session = explore_in_pixels(KITTY, &home, VIEW);
    settled_in_pixels(&session);
    wait_for_full_quality(&session);
    let old_ids: Vec<_> =
        session.graphics(|graphics| graphics.kitty.stored.keys().copied().collect());
    session.press([60, 4]);
    for row in 5..=22 {
        session.drag_to([60, row]);
        session.wait_for_cell([60, row]);
    }
    settled_in_pixels(&session);
    session.graphics(|graphics| {
        let new = graphics.kitty.stored.iter().filter(|(id, _)| !old_ids.contains(id));
        let sizes: Vec<_> =
            new.map(|(_, image)| (image.pixels().dimensions(), image.png().len())).collect();
        // A piece is 64 pixels high. In base64, 11 KB become 15.
        let is_small = |&((_, height), bytes): &((u32, u32), usize)| height < 64 && bytes < 11_000;
        assert!(sizes.len() >= 3 && sizes.iter().all(is_small), "{sizes:?}");
    });
}

#[test]
fn a_sixel_pan_paints_one_strip_where_the_terminal_moves_images() {
    let home = home_with_eight_colors();
    for (profile, to) in [(MLTERM, [61, 12]), (MLTERM, [60, 13]), (FOOT, [60, 11])] {
        let session =
            explore_in_pixels(profile, &home, &format!("--detail fine --labels off {VIEW}"));
        settled_in_pixels(&session);
        let painted = || session.graphics(|graphics| graphics.sixel_pixels);
        let before = painted();
        session.press([60, 12]);
        session.drag_to(to);
        session.wait_for_cell(to);
        session.hover([40, 9]);
        session.hover([41, 9]);
        let cells = (painted() - before) / (8 * 16);
        // The pane has 77×28 cells. The crosshair and the mark add a few.
        assert!((28..100).contains(&cells), "{cells} cells in {}", profile.name);
    }
}

#[test]
fn elsewhere_characters_stand_in_for_sixel_during_a_drag() {
    let home = home_with_eight_colors();
    for profile in [FOOT, SIXEL_XTERM] {
        let session = explore_in_pixels(profile, &home, &format!("--detail fine {VIEW}"));
        settled_in_pixels(&session);
        let before = session.output().len();
        session.press([60, 12]);
        session.drag_to([61, 12]);
        // Only a change from sixel to characters clears the screen.
        eventually("characters", || session.output()[before..].contains("\x1b[2J"));
        session.release([61, 12]);
        settled_in_pixels(&session);
        assert!(!has_blocks(&session.screen()));
    }
}
