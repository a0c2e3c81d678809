//! A page cannot show a coloured map or a PNG as text, so this file lists what each must contain.

use crate::support::command::Home;
use crate::support::picture::screen_of;

enum Expected {
    /// The command prints a map that has these labels.
    Labels(&'static [&'static str]),
    /// The command prints nothing, and writes a PNG that passes the test.
    Png { file: &'static str, test: fn(&image::RgbImage) -> bool },
}

fn expected_of(command: &str) -> Option<Expected> {
    let expected = match command {
        "mapglass render track.gpx stops.csv" => Expected::Labels(&["Big Ben", "Thames walk"]),
        "cat stops.csv | mapglass render" => Expected::Labels(&["Big Ben"]),
        "mapglass render Iceland --source builtin --size 60x20" => {
            Expected::Labels(&["Reykjavík", "Natural Earth"])
        }
        "mapglass render --crs EPSG:3031 --grid graticule --source builtin" => {
            Expected::Labels(&["90°W", "30°E"])
        }
        _ if command.starts_with("mapglass render --crs globe") => Expected::Labels(&["Cairo"]),
        "mapglass render Iceland --source builtin -o iceland.png" => {
            Expected::Png { file: "iceland.png", test: shows_an_island }
        }
        _ if command.ends_with("-o report.png") => {
            Expected::Png { file: "report.png", test: |picture| picture.width() == 1920 }
        }
        _ if command.ends_with("--size 100x30 -o peaks.png") => {
            Expected::Png { file: "peaks.png", test: has_the_size_that_the_guide_states }
        }
        _ => return None,
    };
    Some(expected)
}

fn shows_an_island(picture: &image::RgbImage) -> bool {
    let [_, corner_green, corner_blue] = picture[(10, 10)].0;
    let [_, middle_green, middle_blue] = picture[(960, 720)].0;
    corner_blue > corner_green && middle_green > middle_blue
}

fn has_the_size_that_the_guide_states(picture: &image::RgbImage) -> bool {
    picture.dimensions() == (800, 496)
}

pub fn is_listed(command: &str) -> bool {
    expected_of(command).is_some()
}

/// Returns an explanation if the command did not draw what is listed for it.
pub fn check(home: &Home, command: &str, printed: &str) -> Option<String> {
    match expected_of(command)? {
        Expected::Labels(labels) => {
            let map = screen_of(printed, [80, 24]).contents();
            let missing = labels.iter().find(|label| !map.contains(**label))?;
            Some(format!("--- expected a map with\n{missing}\n--- actual\n{map}\n"))
        }
        Expected::Png { .. } if !printed.is_empty() => {
            Some(format!("--- expected\n--- actual\n{printed}"))
        }
        Expected::Png { file, test } => match image::open(home.path(file)) {
            Ok(picture) if test(&picture.to_rgb8()) => None,
            Ok(_) => Some(format!("{file} fails its test in docs/pictures.rs.\n")),
            Err(error) => Some(format!("{file} cannot be read: {error}\n")),
        },
    }
}
