//! The graticule: how its lines look, and whether its labels stand on the lines that they name.

use std::f64::consts::PI;

use vt100::Screen;

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::session::place_of;

/// The width of the world at zoom 0 is the length of the equator, and also 256 pixels.
const METRES_PER_PIXEL_AT_ZOOM_0: f64 = 156_543.034;

struct Label {
    is_latitude: bool,
    degrees: f64,
    /// The pixels from the centre of the map to the middle of the label, to the right and upward.
    offset: [f64; 2],
    row: u16,
}

fn render(arguments: &[&str]) -> Screen {
    let words = ["render", "--size", "100x30", "--mark", "off", "--grid", "graticule"];
    screen_of(&Home::new().run_words(&[&words, arguments].concat()).ok(), [100, 30])
}

fn labels_of(screen: &Screen) -> Vec<Label> {
    let mut labels = Vec::new();
    for (line, row) in screen.rows(0, 100).zip(0..30) {
        let letters: Vec<char> = line.chars().collect();
        let mut column = 0;
        for word in letters.split(|c| !c.is_ascii_alphanumeric() && !".°".contains(*c)) {
            let text: String = word.iter().collect();
            let middle = column as f64 + word.len() as f64 / 2.0;
            column += word.len() + 1;
            let text = text.replace("Equator", "0°N");
            let Some((number, side)) = text.split_once('°') else { continue };
            let sign = if matches!(side, "S" | "W") { -1.0 } else { 1.0 };
            labels.push(Label {
                is_latitude: matches!(side, "N" | "S"),
                degrees: sign * number.parse::<f64>().unwrap(),
                offset: [(middle - 50.0) * 8.0, (14.5 - f64::from(row)) * 16.0],
                row,
            });
        }
    }
    labels
}

fn degrees_of(labels: &[Label], is_latitude: bool) -> Vec<f64> {
    let family = labels.iter().filter(|label| label.is_latitude == is_latitude);
    let mut degrees: Vec<_> = family.map(|label| label.degrees).collect();
    degrees.sort_by(f64::total_cmp);
    degrees
}

fn is_dot(glyph: char) -> bool {
    ('\u{2801}'..='\u{28ff}').contains(&glyph)
}

#[test]
fn the_lines_are_dotted_in_every_font_and_at_every_colour_depth() {
    for depth in ["truecolor", "256", "16", "none"] {
        // The open Pacific, where the 120°W meridian runs down the middle.
        let view = ["--color", depth, "--labels", "off", "--zoom", "5", "-32.0,-120.1"];
        for (glyphs, is_line) in [("blocks", is_dot as fn(char) -> bool), ("ascii", |c| c == ':')] {
            let screen = render(&[&view[..], &["--glyphs", glyphs]].concat());
            let column = screen.rows(50, 1).skip(1).take(29);
            let count = column.filter(|cell| cell.chars().any(is_line)).count();
            assert!(count >= 26, "{depth}:\n{}", screen.contents());
            assert!(glyphs != "ascii" || screen.contents().is_ascii());
        }
    }
}

#[test]
fn on_a_turned_map_each_label_is_on_its_line_and_the_two_families_differ() {
    const WORLD_PIXELS: f64 = 256.0 * 64.0;
    let mercator_y = |lat: f64| lat.to_radians().tan().asinh() / (2.0 * PI) * WORLD_PIXELS;
    for bearing in (0..360).step_by(30) {
        let screen = render(&["--zoom", "6", "--bearing", &bearing.to_string(), "48.3,11.4"]);
        let labels = labels_of(&screen);
        let (sin, cos) = f64::from(bearing).to_radians().sin_cos();
        for Label { is_latitude, degrees, offset: [right, up], .. } in &labels {
            let error = if *is_latitude {
                mercator_y(*degrees) - mercator_y(48.3) - (up * cos - right * sin)
            } else {
                (degrees - 11.4) / 360.0 * WORLD_PIXELS - (right * cos + up * sin)
            };
            assert!(error.abs() < 16.0, "{degrees} at bearing {bearing}:\n{}", screen.contents());
        }
        assert!(degrees_of(&labels, true).len() >= 3 && degrees_of(&labels, false).len() >= 2);
        let is_italic =
            |text| place_of(&screen, text).map(|[x, y]| screen.cell(y, x).unwrap().italic());
        assert_eq!([is_italic("48°N"), is_italic("10°E")], [Some(true), Some(false)], "{bearing}");
    }
}

#[test]
fn a_label_never_cuts_a_name_and_never_hides_a_town() {
    let towns = |screen: &Screen| screen.contents().matches('•').count();
    for step in 0..12 {
        let center =
            format!("{:.2},{:.2}", 46.0 + f64::from(step) * 0.4, 6.0 + f64::from(step) * 0.7);
        let with = render(&["--zoom", "6", &center]);
        let command = format!("render --size 100x30 --mark off --zoom 6 {center}");
        let without = screen_of(&Home::new().run(&command).ok(), [100, 30]);
        assert_eq!(towns(&with), towns(&without), "{center}");
        let words = |screen: &Screen| -> Vec<String> {
            let text = screen.contents();
            text.split(|c: char| !c.is_alphanumeric() && c != '°').map(String::from).collect()
        };
        let whole = words(&without);
        let is_cut = |word: &String| !word.contains('°') && !whole.contains(word);
        assert_eq!(words(&with).into_iter().find(is_cut), None, "{center}");
    }
}

#[test]
fn on_a_globe_the_labels_stand_on_their_lines_inside_the_disc() {
    const RADIUS_M: f64 = 6_371_000.0;
    let crs = format!("+proj=ortho +lat_0=40 +lon_0=10 +R={RADIUS_M}");
    let screen = render(&["--crs", &crs, "--labels", "off", "--zoom", "2", "40.0,10.0"]);
    let (sin, cos) = 40_f64.to_radians().sin_cos();
    let radius = RADIUS_M / (METRES_PER_PIXEL_AT_ZOOM_0 * cos / 4.0);
    // The orthographic projection of a sphere, from Snyder's "Map Projections: A Working Manual".
    let project = |lat: f64, lon: f64| {
        let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
        let (sin_lon, cos_lon) = (lon - 10.0).to_radians().sin_cos();
        let is_in_front = sin * sin_lat + cos * cos_lat * cos_lon > 0.0;
        is_in_front.then_some([cos_lat * sin_lon, cos * sin_lat - sin * cos_lat * cos_lon])
    };
    let labels = labels_of(&screen);
    for Label { is_latitude, degrees, offset: [right, up], .. } in &labels {
        let line = (-180..180).map(f64::from).filter_map(|along| {
            if *is_latitude { project(*degrees, along) } else { project(along / 2.0, *degrees) }
        });
        let distances = line.map(|[x, y]| (x * radius - right).hypot(y * radius - up));
        let limit = if right.hypot(*up) < radius { 12.0 } else { 44.0 };
        assert!(distances.fold(f64::MAX, f64::min) < limit, "{degrees}:\n{}", screen.contents());
    }
    assert_eq!(degrees_of(&labels, true), [-30.0, 0.0, 30.0, 60.0]);
    let meridians = degrees_of(&labels, false);
    assert!([-60.0, -30.0, 0.0, 30.0, 60.0].iter().all(|lon| meridians.contains(lon)));
}

#[test]
fn in_equal_earth_the_labels_stand_at_the_edge_of_the_world() {
    let screen = render(&["--crs", "EPSG:8857", "--zoom", "1.5", "0.0,0.0"]);
    let labels = labels_of(&screen);
    let metres_per_pixel = METRES_PER_PIXEL_AT_ZOOM_0 / 1.5_f64.exp2();
    assert_eq!(degrees_of(&labels, true), [-60.0, -30.0, 0.0, 30.0, 60.0]);
    // The northings are from PROJ.
    for (lat, northing) in [(0.0, 0.0), (30.0, 3_764_325.0), (-60.0, -6_924_000.0)] {
        let label = labels.iter().find(|it| it.is_latitude && it.degrees == lat).unwrap();
        assert!((label.offset[1] - northing / metres_per_pixel).abs() <= 9.0, "{lat}");
        assert!(label.offset[0] < -230.0, "{lat}");
    }
    let above = labels.iter().filter(|label| !label.is_latitude && label.row < 5).count();
    assert!(above >= 5, "{}", screen.contents());
}

#[test]
fn a_parallel_around_a_pole_is_labelled_although_it_meets_no_edge() {
    let screen = render(&["--crs", "EPSG:3031", "--zoom", "-1.2", "-90.0,0.0"]);
    assert!(degrees_of(&labels_of(&screen), true).contains(&-60.0), "{}", screen.contents());
}

#[test]
fn the_legend_leaves_no_part_of_a_label() {
    let home = Home::new();
    // The data fills three corners, so that the legend stands in the upper left one.
    home.write(
        "buoys.csv",
        "kind,lat,lon\nweather,-40.0,-136.0\nweather,-40.0,-104.0\nweather,-23.5,-104.0\n",
    );
    let mut has_cut = false;
    for step in 0..8 {
        let title = "x".repeat(16 + step);
        let view = "--size 100x30 --grid graticule --labels off --zoom 5 -32.0,-120.0";
        let command = format!("render buoys.csv --color-by kind --legend-title {title} {view}");
        let screen = screen_of(&home.run(&command).ok(), [100, 30]);
        let meridians = degrees_of(&labels_of(&screen), false);
        assert!(meridians.iter().all(|&lon| lon < -100.0), "{}", screen.contents());
        assert_eq!(screen.contents().matches("°W").count(), screen.contents().matches('W').count());
        has_cut |= place_of(&screen, &title) == Some([1, 0]) && !meridians.contains(&-130.0);
    }
    assert!(has_cut);
}
