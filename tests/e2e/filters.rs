//! Filtering, colouring, sizing and labelling features by their attributes, and finding features
//! with `inspect` and `locate --in`.

use vt100::Color;

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::session::{Session, place_of};

const VIEW: &str = "--source builtin --zoom 5 -30,-120";

/// A home with four points in the empty Pacific, each on its own row of the screen.
fn home_with_quakes() -> Home {
    let home = Home::new();
    home.write(
        "quakes.csv",
        "name,lat,lon,mag,kind\nAlpha,-31,-128,1,slip\nBravo,-32,-124,5,slip\n\
         Carol,-33,-120,9,blast\nDelta,-34,-116,,\n",
    );
    home
}

fn render(home: &Home, options: &[&str]) -> vt100::Screen {
    let words: Vec<_> = ["render", "quakes.csv"].into_iter().chain(VIEW.split(' ')).collect();
    screen_of(&home.run_words(&[&words, options].concat()).ok(), [80, 24])
}

/// The glyph and the colour of two cells: the marker on the row of the label `name`, and the
/// legend's sample for the entry `meaning`. The legend is in the last 14 columns.
fn marker_and_sample(screen: &vt100::Screen, name: &str, meaning: &str) -> [(String, Color); 2] {
    let marker_row = place_of(screen, name).unwrap()[1];
    let mut cells = (0..80).map(|column| screen.cell(marker_row, column).unwrap());
    let marker = cells.find(|cell| ["∙", "●", "◉"].contains(&cell.contents())).unwrap();

    let lines: Vec<_> = screen.rows(66, 14).collect();
    let legend_row =
        lines.iter().rposition(|line| line.trim_end().ends_with(&format!(" {meaning}"))).unwrap();
    let mut cells = (66..80).rev().map(|column| screen.cell(legend_row as u16, column).unwrap());
    let sample = cells.find(|cell| ["∙", "●", "◉", "■"].contains(&cell.contents())).unwrap();
    [marker, sample].map(|cell| (cell.contents().into(), cell.fgcolor()))
}

#[test]
fn each_marker_has_the_colour_and_size_that_the_legend_gives_its_value() {
    let home = home_with_quakes();
    let cases = [("Alpha", "1"), ("Bravo", "5"), ("Carol", "9"), ("Delta", "no value")];
    let screen = render(&home, &["--color-by", "MAG"]);
    let colors = cases.map(|(name, meaning)| {
        let [(_, marker), (_, sample)] = marker_and_sample(&screen, name, meaning);
        assert_eq!(marker, sample, "{name}");
        let Color::Rgb(red, green, blue) = marker else { panic!("{marker:?}") };
        // Roughly the colour's luminance.
        u32::from(red) * 2 + u32::from(green) * 7 + u32::from(blue)
    });
    assert!(colors[0] < colors[1] && colors[1] < colors[2], "lighter with the value");

    let screen = render(&home, &["--size-by", "mag"]);
    for ((name, meaning), size) in cases.into_iter().zip(["∙", "●", "◉", "∙"]) {
        assert_eq!(marker_and_sample(&screen, name, meaning).map(|(glyph, _)| glyph), [size; 2]);
    }
    let screen = render(&home, &["--color-by", "kind"]);
    let [slip, blast] = [("Bravo", "slip"), ("Carol", "blast")]
        .map(|(name, kind)| marker_and_sample(&screen, name, kind));
    assert!(slip[0].1 == slip[1].1 && blast[0].1 == blast[1].1 && slip[0].1 != blast[0].1);
}

#[test]
fn a_filter_hides_features_and_a_label_replaces_their_names() {
    let home = home_with_quakes();
    let shown = render(&home, &["--where", "mag >= 4 and name like '%a%'", "--label-by", "kind"]);
    let text = shown.contents();
    assert_eq!(
        ["●", "slip", "blast", "Bravo"].map(|part| text.matches(part).count()),
        [2, 1, 1, 0]
    );
}

#[test]
fn an_option_that_fits_no_layer_is_refused_with_the_fields() {
    let home = home_with_quakes();
    home.write("other.csv", "lat,lon,depth\n1,2,3\n");
    home.run("render quakes.csv other.csv --color-by depth").ok();
    let refusal = home.run("render quakes.csv other.csv --color-by size");
    for fields in ["name, lat, lon, mag, kind", "lat, lon, depth"] {
        refusal.assert_refused(fields);
    }
    home.run("render quakes.csv --size-by kind").assert_refused("kind is not a number");
    home.run("render quakes.csv --where mag>>3").assert_refused("mag>▶>3");
    home.run("render Rome --label-by name").assert_refused("needs a file");
    home.run("render quakes.csv --opacity 50").assert_refused("from 0 to 1");
}

#[test]
fn the_layer_list_sets_a_filter_and_a_colour_and_the_copied_command_keeps_them() {
    let home = home_with_quakes();
    let session = Session::explore(&home, [120, 30], &format!("quakes.csv {VIEW}"));
    session.wait_for("Alpha");
    // `o` opens the layer list. There, `F` filters and `b` colours by a field.
    session.send("oFmag >");
    session.wait_for("expected a field or a value");
    session.send(" 2\r");
    assert!(!session.wait_for_all(&["2 of 4 pass", "Bravo"]).contents().contains("Alpha"));
    session.send("bki\r");
    session.wait_for("■ blast");
    session.send("C");
    session.wait_for("clipboard");
    assert_has(&session.clipboard(), "--where 'mag > 2' --color-by kind");
}

#[test]
fn inspect_lists_what_is_near_for_people_and_scripts() {
    let home = home_with_quakes();
    assert_has(&home.run("inspect -32,-124.00005 quakes.csv").ok(), "quakes.csv: Bravo\n");
    assert_has(&home.run("inspect -32,-124.001 quakes.csv").ok(), "nothing here");
    let answer = home.run("inspect -32,-124.001 quakes.csv --within 100 --json").json();
    assert_eq!(
        (&answer["lat"], &answer["layers"][0]["name"]),
        (&(-32.0).into(), &"quakes.csv".into())
    );
    assert_eq!(answer["layers"][0]["features"][0]["properties"]["mag"], 5);
}

#[test]
fn features_are_found_by_name_or_code_before_places() {
    let home = Home::new();
    home.write(
        "ports.csv",
        "iata,name,lat,lon\nJFK,Zürich Field,1,2\nXXA,Twin,3,4\nXXB,Twin,5,6\n",
    );
    for (text, lat, is_exact) in [
        ("jfk", 1.0, true),
        ("zurich field", 1.0, true),
        ("Field", 1.0, false),
        ("Twin", 3.0, false),
    ] {
        let answer = home.run_words(&["locate", text, "--in", "ports.csv", "--json"]).json();
        assert_eq!((&answer["lat"], &answer["exact"]), (&lat.into(), &is_exact.into()), "{text}");
    }
    assert_has(&home.run("locate Lisbon --in ports.csv").stderr, "looking elsewhere");

    let session = Session::explore(&home, [100, 30], "--source builtin --where lat>2 ports.csv");
    session.send("/xxb\r");
    session.wait_for_row("lat", "5.000000°");
    session.send(".");
    session.wait_for_all(&["1 of 2", "XXA"]);
}
