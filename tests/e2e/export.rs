use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::session::{Session, sidebar};
use crate::support::tiles::{self, GREEN};

fn home() -> Home {
    let home = Home::new();
    home.write("green/0/0/0.png", tiles::flat(GREEN));
    home.write("green/metadata.json", r#"{"attribution":"A &amp; B"}"#);
    home.write("my points.csv", "name,lat,lon\n<script>x</script>,-40.5,-130.5\n");
    home
}

fn export(home: &Home, name: &str) -> Vec<u8> {
    assert_eq!(
        home.run_words(&[
            "render",
            "green",
            "my points.csv",
            "--size",
            "60x10",
            "--zoom",
            "9",
            "-o",
            name
        ])
        .ok(),
        ""
    );
    std::fs::read(home.path(name)).unwrap()
}

#[test]
fn each_format_has_the_map_the_names_and_the_credit() {
    let home = home();
    let page = String::from_utf8(export(&home, "map.html")).unwrap();
    ["&lt;script&gt;x", "A &amp; B", "#00c800"].iter().for_each(|part| assert_has(&page, part));
    assert!(!page.contains("<script") && !page.contains("http"));

    let text = String::from_utf8(export(&home, "map.txt")).unwrap();
    assert!(text.contains("<script>x") && text.ends_with("\nA & B\n") && !text.contains('\x1b'));

    let picture = image::load_from_memory(&export(&home, "map.png")).unwrap().into_rgb8();
    let inked = |rows: std::ops::Range<u32>, paper| {
        picture
            .enumerate_pixels()
            .filter(|(_, y, pixel)| rows.contains(y) && pixel.0 != paper)
            .count()
    };
    assert_eq!((picture.dimensions(), inked(0..60, GREEN)), ((480, 176), 0));
    assert!(inked(80..96, GREEN) > 300 && inked(160..176, [255; 3]) > 50);
}

#[test]
fn a_wrong_ending_or_folder_is_named() {
    home().run("render -o map.gif").assert_refused(".png, .html or .txt");
    assert_has(&home().run("render -o no/such/map.png").stderr, "no/such/map.png");
}

#[test]
fn the_copied_command_reopens_the_view() {
    let home = home();
    let first =
        Session::start(&home, [200, 44], &[BINARY, "green", "my points.csv", "--crs", "utm"], true);
    first.wait_for("POINTER");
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
        [&first, &second].iter().for_each(|session| session.hover([30, 5]));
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
    ["--bearing", "--center-world", "--add", "KEYS"]
        .iter()
        .for_each(|part| assert_has(&page, part));
}
