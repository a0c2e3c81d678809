//! The manual says what is so.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::picture::screen_of;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The fenced blocks of this language in the README and the manual.
fn blocks(language: &str) -> Vec<String> {
    let pages = files_under(&Path::new(ROOT).join("docs"))
        .into_iter()
        .chain([Path::new(ROOT).join("README.md")]);
    let in_page = |page| {
        let (text, fence) = (fs::read_to_string(page).unwrap(), format!("```{language}\n"));
        text.split(&fence)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    pages.flat_map(in_page).collect()
}

#[test]
fn every_command_runs_and_prints_what_the_docs_show() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let home = Home::new().with("PATH", &path);
    home.write("stops.csv", "name,lat,lon\nBig Ben,51.5007,-0.1246\n");
    home.write(
        "track.gpx",
        r#"<gpx><wpt lat="51.505" lon="-0.11"><name>Thames walk</name></wpt>
        <rte><rtept lat="51.5" lon="-0.12"/><rtept lat="51.51" lon="-0.1"/></rte></gpx>"#,
    );
    let text = format!("\n{}", blocks("console").concat());
    let examples: Vec<_> = text.split("\n$ ").skip(1).collect();
    assert!(examples.len() > 10);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let printed = home.pipe(b"", "sh", &["-c", command]).ok();
        let printed = printed.replace(&home.path(""), "/home/you/");
        if shown.trim().is_empty() {
            assert_picture(&home, command, &printed);
        } else {
            assert!(is_as_shown(&printed, shown), "{command}\n{printed}");
        }
    }
}

/// A line of `…` in the docs stands for any number of lines.
fn is_as_shown(printed: &str, shown: &str) -> bool {
    fn matches(printed: &[&str], shown: &[&str]) -> bool {
        match shown {
            [] => printed.is_empty(),
            ["…", rest @ ..] => (0..=printed.len()).any(|skip| matches(&printed[skip..], rest)),
            [line, rest @ ..] => printed.first() == Some(line) && matches(&printed[1..], rest),
        }
    }
    let [printed, shown] =
        [printed, shown].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    matches(&printed, &shown)
}

/// The docs cannot show a picture as text, so what each must hold is listed here.
fn assert_picture(home: &Home, command: &str, printed: &str) {
    let labels: &[&str] = match command {
        "mapglass render track.gpx stops.csv" => &["Big Ben", "Thames walk"],
        "cat stops.csv | mapglass render" => &["Big Ben"],
        "mapglass render Iceland --source builtin --size 60x20" => &["Reykjavík", "Natural Earth"],
        "mapglass render --crs EPSG:3031 --grid graticule --source builtin" => &["90°W", "30°E"],
        "mapglass render Iceland --source builtin -o iceland.png" => {
            let picture = image::open(home.path("iceland.png")).unwrap().into_rgb8();
            let [sea, land] = [[10, 10], [320, 240]].map(|[x, y]| picture[(x, y)].0);
            assert!(sea[2] > sea[1] && land[1] > land[2], "no island: {sea:?} and {land:?}");
            return;
        }
        _ => panic!("show the output of `{command}` in the docs, or list here what it draws"),
    };
    let text = screen_of(printed, [80, 24]).contents();
    labels.iter().for_each(|label| assert_has(&text, label));
}

#[test]
fn the_example_config_and_theme_are_accepted() {
    for example in blocks("toml") {
        let home = Home::new();
        let is_theme = example.starts_with("base");
        home.write(if is_theme { "theme.toml" } else { crate::config::CONFIG }, example);
        home.run(if is_theme { "render --theme theme.toml" } else { "sources" }).ok();
    }
}
