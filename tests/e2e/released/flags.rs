//! Every command, flag and named value.

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::Session;

const VIEW: &str = "--bearing 30 --crs utm --dpi 96";
const MAP: &str = "--source builtin --offline --glyphs half --color 256 --detail fine \
    --theme light --labels auto --lang de --grid world --cell-size 9x18 \
    --lat-column b --lon-column 2 --from EPSG:3857 table.csv";

fn home_with_table() -> Home {
    let home = Home::new();
    // Madrid, in Web Mercator.
    home.write("table.csv", "name,a,b\nDepot,-412305,4926697\n");
    home
}

#[test]
fn the_explorer_and_render_take_all_their_flags() {
    let home = home_with_table();
    for size in ["--zoom 5.5", "--scale 9000000", "--scale 1:9000000"] {
        let flags = format!("{size} {VIEW} {MAP}");
        assert_has(&home.run(&format!("render --size 100x30 {flags}")).ok(), "Depot");
        let session = Session::explore(&home, [100, 30], &flags);
        session.wait_for("Depot");
        session.wait_for("30°");
    }
}

#[test]
fn every_named_value_gives_a_picture_of_its_own() {
    let home = Home::new();
    for (flag, values) in [
        ("--glyphs", &["blocks", "half", "sextant", "octant", "braille", "ascii"][..]),
        ("--color", &["truecolor", "256", "16", "none"]),
        ("--theme", &["dark", "light"]),
        ("--labels", &["auto", "off"]),
        ("--grid", &["none", "graticule", "world"]),
        ("--crs", &["web", "utm", "utm:33N", "EPSG:3035", "+proj=laea +lat_0=30 +ellps=WGS84"]),
    ] {
        let mut pictures = Vec::new();
        for value in values {
            let words = ["render", "--size", "40x12", "--zoom", "4", "40,-4", flag, value];
            let picture = home.run_words(&words).ok();
            assert!(!pictures.contains(&picture), "{flag} {value}");
            pictures.push(picture);
        }
    }
}

#[test]
fn render_writes_three_kinds_of_file() {
    let home = Home::new();
    for flag in ["-o", "--output"] {
        let written = |name: &str| {
            let printed = home.run(&format!("render --size 40x12 --zoom 4 40,-4 {flag} {name}"));
            assert_eq!(printed.ok(), "");
            let bytes = std::fs::read(home.path(name)).unwrap();
            std::fs::remove_file(home.path(name)).unwrap();
            bytes
        };
        let picture = image::load_from_memory(&written("map.png")).unwrap();
        assert_eq!(picture.width(), 40 * 8);
        assert_has(&String::from_utf8(written("map.html")).unwrap(), "<!doctype html>");
        assert_has(&String::from_utf8(written("map.txt")).unwrap(), "Madrid");
    }
}

#[test]
fn transform_takes_a_point_in_each_system() {
    let home = Home::new();
    for center in ["--center 0,0", "--center-world 128,128"] {
        for point in ["geodetic 0,0", "world 128,128", "view 50,30", "document 60,50"] {
            let view = "--zoom 0 --view 100x60 --origin 10,20 --json";
            let at = home.run(&format!("transform {center} {view} --from {point}")).json();
            assert_eq!(at["document"]["x"], 60.0, "{center} {point}");
            assert_eq!(at["document"]["y"], 50.0, "{center} {point}");
        }
    }
    let view = format!("--center 40,-4 --view 9x9 --scale 25000 {VIEW}");
    let at = home.run(&format!("transform 0,0 --from view {view} --json")).json();
    assert_eq!(at["bearing"], 30.0);
    assert_eq!(at["crs"], "utm:30N");
    crate::support::assert_near(at["scale"].as_f64().unwrap(), 25_000.0, 1e-3);
}

#[test]
fn convert_takes_all_its_flags() {
    let home = home_with_table();
    let command = "convert --add country --lat-column b --lon-column 2 --from EPSG:3857 table.csv";
    let expected = "name,a,b,country\nDepot,-412305,4926697,ES\n";
    assert_eq!(home.run(command).ok(), expected);
    for (flag, name) in [("-o", "short.csv"), ("--output", "long.csv")] {
        assert_eq!(home.run(&format!("{command} {flag} {name}")).ok(), "");
        assert_eq!(std::fs::read_to_string(home.path(name)).unwrap(), expected);
    }
}

#[test]
fn every_command_has_help_and_the_program_a_version() {
    let home = Home::new();
    let commands = "render,locate,transform,convert,sources,cache,cache info,cache clear,doctor,\
        completions,man,";
    for command in commands.split(',') {
        for flag in ["-h", "--help"] {
            let help = home.run(&format!("{command} {flag}")).ok();
            assert_has(&help, &format!("Usage: mapglass {command}"));
        }
    }
    for flag in ["-V", "--version"] {
        assert_eq!(home.run(flag).ok(), concat!("mapglass ", env!("CARGO_PKG_VERSION"), "\n"));
    }
}

#[test]
fn the_small_commands_answer() {
    let home = Home::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert_has(&home.run(&format!("completions {shell}")).ok(), "bearing");
    }
    assert_has(&home.run("man").ok(), ".TH mapglass 1");
    assert_has(&home.run("doctor").ok(), "braille");
    assert_has(&home.run("cache clear").ok(), "removed 0 tiles");
    let sources = home.run("sources").ok();
    for name in ["osm", "streets", "usgs-topo", "usgs-imagery", "bluemarble", "builtin"] {
        assert_has(&sources, &format!("\n{name} "));
        home.run(&format!("render --offline --size 8x2 --source {name}")).ok();
    }
}
