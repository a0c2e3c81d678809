//! Compares the drawing time of MapLibre styles with that of the built-in light theme, from a key
//! press to the last byte of its frame. It needs the samples that `MAPGLASS_SAMPLES` names.

#[path = "../tests/support/mod.rs"]
mod support;

use support::command::{BINARY, Home};
use support::graphics::KITTY;
use support::session::Session;
use support::{median_ms, sample};

/// The median milliseconds of a rotation and of a zoom. A rotation repaints every chunk. A zoom to
/// a new fractional level also makes the style evaluate its expressions again.
fn rotate_and_zoom_ms(arguments: &str, graphics: &str) -> [f64; 2] {
    let home = Home::new();
    let command = format!("{BINARY} --graphics {graphics} {arguments}");
    let words: Vec<_> = command.split(' ').collect();
    let session = Session::with_graphics(KITTY, None, &home, [160, 48], &words);
    let time = |keys: &str| {
        session.wait_until("the tiles", |screen| {
            screen.contents().contains("POINTER") && !screen.contents().contains("loading")
        });
        session.time_to_settle(keys)
    };
    let turns = median_ms(["]", "["].repeat(4).into_iter().map(time));
    let zoom_to = |eighth: u32| {
        // Type the zoom into the prompt first, so that only Enter is measured.
        time(&format!("z{}", 14.55 + f64::from(eighth) / 8.0));
        time("\r")
    };
    [turns, median_ms((0..8).map(zoom_to))]
}

fn main() {
    let boston = format!(
        "--source {} --zoom 15 42.3585,-71.0596",
        sample("vector-openmaptiles/world-boston.mbtiles")
    );
    let perth =
        format!("--source {} --zoom 15 -31.920,115.8055", sample("vector-protomaps/perth.pmtiles"));
    for graphics in ["cells", "kitty"] {
        for (style, view) in [("liberty", &boston), ("positron", &boston), ("protomaps", &perth)] {
            let style_file = sample(&format!("geodata/style-{style}.json"));
            let measure =
                |theme: &str| rotate_and_zoom_ms(&format!("--theme {theme} {view}"), graphics);
            let [own_turn, own_zoom] = measure("light");
            let [turn, zoom] = measure(&style_file);
            println!(
                "{style} in {graphics}: a turn {turn:.0} ms for {own_turn:.0}, a zoom {zoom:.0} ms for {own_zoom:.0}"
            );
        }
    }
}
