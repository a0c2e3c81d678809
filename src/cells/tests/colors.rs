//! Tests how the colours of real maps come out in the 256-colour and 16-colour palettes.

use super::*;

const WATERS: [Rgb; 4] = [[170, 211, 223], [200, 220, 238], [29, 63, 107], [10, 25, 70]];
const GREENS: [Rgb; 4] = [[200, 250, 204], [173, 209, 158], [36, 69, 47], [135, 170, 160]];

/// The colour that xterm shows for the palette entry chosen for `rgb`.
fn shown(rgb: Rgb) -> Rgb {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match Colors::Ansi256.nearest(rgb) {
        Color::Indexed(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        Color::Indexed(index @ 16..) => [36, 6, 1].map(|stride| level((index - 16) / stride % 6)),
        other => panic!("{rgb:?} became {other:?}"),
    }
}

#[test]
fn water_stays_blue_and_parks_green() {
    for water in WATERS {
        let [r, g, b] = shown(water);
        assert!(b > r && b > g, "{water:?}");
        assert!(matches!(Colors::Ansi16.nearest(water), Color::Blue | Color::Cyan));
    }
    for green in GREENS {
        let [r, g, b] = shown(green);
        assert!(g > r && g > b, "{green:?}");
        assert!(matches!(Colors::Ansi16.nearest(green), Color::Green | Color::LightGreen));
    }
}

#[test]
fn land_and_buildings_stay_neutral_grey() {
    for ground in [[242, 239, 233], [224, 223, 223], [217, 208, 201], [196, 182, 171], [26, 28, 35]]
    {
        let [r, g, b] = shown(ground);
        assert!(r == g && g == b && g.abs_diff(ground[1]) <= 8, "{ground:?}");
    }
}

#[test]
fn road_classes_get_distinct_colours() {
    let roads = [[242, 239, 233], [255; 3], [247, 250, 191], [252, 214, 164], [232, 146, 162]];
    let roads = roads.map(shown);
    assert!((0..roads.len()).all(|index| !roads[..index].contains(&roads[index])), "{roads:?}");
}

#[test]
fn pure_colours_keep_their_entries() {
    for (rgb, index, name) in [
        ([0, 0, 0], 16, Color::Black),
        ([255, 0, 0], 196, Color::LightRed),
        ([255, 255, 0], 226, Color::LightYellow),
        ([0, 0, 255], 21, Color::Blue),
        ([255, 255, 255], 231, Color::White),
    ] {
        assert_eq!(Colors::Ansi256.nearest(rgb), Color::Indexed(index));
        assert_eq!(Colors::Ansi16.nearest(rgb), name);
        assert_eq!(Colors::None.nearest(rgb), Color::Reset);
    }
}

#[test]
fn no_colour_maps_to_an_entry_that_colour_schemes_redefine() {
    for [r, g, b, _] in noise(5000) {
        assert!(matches!(Colors::Ansi256.nearest([r, g, b]), Color::Indexed(16..)));
    }
}

#[test]
fn only_a_clear_edge_survives_when_both_sides_map_to_one_entry() {
    let on_grey = |line: u8| {
        let sample = |x, _| if x == 0 { [line, line, line, 255] } else { [210, 210, 210, 255] };
        let block = fit_one(Glyphs::Blocks, Colors::Ansi16, sample);
        (block.glyph, block.fg, block.bg)
    };
    assert_eq!(Colors::Ansi16.nearest([160; 3]), Color::Gray);
    assert_eq!(on_grey(160), ('▏', Color::DarkGray, Color::Gray));
    assert_eq!(on_grey(200), (' ', Color::Gray, Color::Gray));
}
