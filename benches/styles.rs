//! MapLibre styles beside our own theme, from a key to the last byte of its frame.

#[path = "../tests/support/mod.rs"]
mod support;

use support::command::{BINARY, Home};
use support::graphics::KITTY;
use support::session::Session;
use support::{median_ms, sample};

/// A turn paints every chunk anew. A zoom to a new fraction also has the style worked out again.
fn milliseconds(arguments: &str, graphics: &str) -> [f64; 2] {
    let home = Home::new();
    let command = format!("{BINARY} --graphics {graphics} {arguments}");
    let session =
        Session::with_graphics(KITTY, None, &home, [160, 48], &Vec::from_iter(command.split(' ')));
    let time = |keys: &str| {
        session.wait_until("the tiles", |screen| {
            screen.contents().contains("POINTER") && !screen.contents().contains("loading")
        });
        session.time_to_settle(keys)
    };
    let turns = median_ms(["]", "["].repeat(4).into_iter().map(time));
    let zoom_to = |eighth: u32| {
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
            let themes = ["light".into(), sample(&format!("geodata/style-{style}.json"))];
            let [[own_turn, own_zoom], [turn, zoom]] =
                themes.map(|theme| milliseconds(&format!("--theme {theme} {view}"), graphics));
            println!(
                "{style} in {graphics}: a turn {turn:.0} ms for {own_turn:.0}, a zoom {zoom:.0} ms for {own_zoom:.0}"
            );
        }
    }
}
