//! Exports: `render -o` to PNG, HTML and text, the command that reopens a view, shell completions
//! and the manual page.

use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::session::{Session, sidebar};
use crate::support::tiles::{self, GREEN};

/// A home with a green map and a point. The credit and the point's name both need escaping in HTML.
fn home() -> Home {
    let home = Home::new();
    home.write("green/0/0/0.png", tiles::flat(GREEN));
    home.write("green/metadata.json", r#"{"attribution":"A &amp; B"}"#);
    home.write("my points.csv", "name,lat,lon\n<script>x</script>,-40.5,-130.5\n");
    home
}

/// Renders to the file `name`, checks that nothing is printed, and returns the file's bytes.
fn export(home: &Home, name: &str) -> Vec<u8> {
    let words = ["render", "green", "my points.csv", "--size", "60x10", "--zoom", "9", "-o", name];
    assert_eq!(home.run_words(&words).ok(), "");
    std::fs::read(home.path(name)).unwrap()
}

#[test]
fn each_format_has_the_map_the_names_and_the_credit() {
    let home = home();
    let page = String::from_utf8(export(&home, "map.html")).unwrap();
    for part in ["&lt;script&gt;x", "A &amp; B", "#00c800"] {
        assert_has(&page, part);
    }
    assert!(!page.contains("<script") && !page.contains("http"));

    let text = String::from_utf8(export(&home, "map.txt")).unwrap();
    assert!(text.contains("<script>x") && text.ends_with("\nA & B\n") && !text.contains('\x1b'));

    let picture = image::load_from_memory(&export(&home, "map.png")).unwrap().into_rgb8();
    let pixels_unlike = |rows: std::ops::Range<u32>, background| {
        picture
            .enumerate_pixels()
            .filter(|(_, y, pixel)| rows.contains(y) && pixel.0 != background)
            .count()
    };
    // Ten rows of map and one of credit, at 16 pixels each. The top is bare map, rows 80 to 96 have
    // the point and its label, and the last 16 have the credit on white.
    assert_eq!((picture.dimensions(), pixels_unlike(0..60, GREEN)), ((480, 176), 0));
    assert!(pixels_unlike(80..96, GREEN) > 300 && pixels_unlike(160..176, [255; 3]) > 50);
}

#[test]
fn a_wrong_extension_or_folder_is_named() {
    home().run("render -o map.bmp").assert_refused(".png, .gif, .html or .txt");
    home().run("render -o map.gif").assert_refused("a GIF needs several steps");
    assert_has(&home().run("render -o no/such/map.png").stderr, "no/such/map.png");
}

#[test]
fn the_copied_command_reopens_the_view() {
    let home = home();
    let first =
        Session::start(&home, [200, 44], &[BINARY, "green", "my points.csv", "--crs", "utm"], true);
    first.wait_for("POINTER");
    // Rotate, zoom and pan, and then copy the command with `C`.
    first.send("]]+llkC");
    let screen = first.wait_for("clipboard");
    let line = screen
        .contents()
        .lines()
        .find_map(|line| {
            Some(line.split_once("│ mapglass ")?.1.trim_end_matches([' ', '│']).to_owned())
        })
        .unwrap();
    let second = Session::start(&home, [200, 44], &["sh", "-c", &format!("{BINARY} {line}")], true);
    second.wait_for("<script>");
    for label in ["centre", "zoom", "bearing", "world CS"] {
        second.wait_for_row(label, &sidebar(&screen, label).unwrap());
    }
    for label in ["lat", "lon"] {
        first.hover([30, 5]);
        second.hover([30, 5]);
        second.wait_for_row(label, &sidebar(&first.screen(), label).unwrap());
    }
}

#[test]
#[ignore = "needs zsh, fish and man"]
fn completions_parse_in_their_shells_and_the_man_page_has_every_command() {
    let home = Home::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = home.run(&format!("completions {shell}")).ok();
        assert_has(&script, "bearing");
        home.pipe(script.as_bytes(), shell, &["-n"]).ok();
    }
    let page = home.pipe(home.run("man").ok().as_bytes(), "man", &["-l", "-"]).ok();
    for part in ["--bearing", "--center-world", "--add", "KEYS"] {
        assert_has(&page, part);
    }
}
